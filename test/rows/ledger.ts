import { Controller, Injectable } from '@nestjs/common';
import { AggregationRoute, defineResource, RowsRoute } from 'nestjs-complex-filter';
import { entityOf, via } from '../schemas/table.js';
import { type AppSetup, startApp } from '../support/index.js';

const to = (target: string) => ({ type: 'many-to-one', target, joinColumn: true });

const Shop = entityOf('Shop', { name: 'text' });
const Vault = entityOf('Vault', { code: 'text' });
const Entry = entityOf(
  'Entry',
  {
    amount: 'numeric',
    big: 'bigint',
    ratio: 'float8',
    note: 'text',
    headers: 'text',
    secret: 'text',
    isPaid: 'boolean',
    day: 'date',
    bookedAt: 'timestamptz',
    clock: 'time',
    took: 'interval',
    meta: 'jsonb',
    zip: via('int', (held) => String(held).padStart(5, '0'), Number),
    coins: via(
      'int',
      (held) => held / 1e8,
      (shown) => Math.round(shown * 1e8),
    ),
  },
  { relations: { shop: to('Shop'), vault: to('Vault') } },
);

/** Texts that a spreadsheet or XML would like to change. They are the notes of the ids from 101. */
export const NOTES = [
  '=1+1',
  '+1',
  '-1.5',
  '@SUM(A1)',
  '007',
  '2024-01-02',
  'TRUE',
  '  two  blanks ',
  'one\ntwo',
  'a\tb',
  '<b>&amp; "x" ]]>',
  '_x0041_',
  '_x005F_x0041_x0042_',
  '_x41_',
  'Łódź 😀',
];
/** XML can hold these only in the workbook's own spelling. They follow the others. */
export const CONTROLS = ['a\u0001b\u001f', '_x0041\u0001', 'a\r\nb', '\uffff'];
/** The note of the id 200. An emoji stands where its first cell is full. */
export const LONG_NOTE = `${'a'.repeat(32_748)}😀${'b'.repeat(40_000)}`;

const ROWS = `
  INSERT INTO shop VALUES (1, 'North');
  INSERT INTO vault VALUES (1, 'v');
  INSERT INTO entry (id, amount, big, ratio, note, headers, "isPaid", day, "bookedAt", clock, took,
      meta, zip, "shopId", "vaultId") VALUES
    (1, -1234.5, 123456789012345, 1.5e-7, '1.5', 'labels', true, '2024-02-29',
      '2024-06-30 22:30:15Z', '18:00', '36 hours', '{"price": 2.5, "v": "1.5"}', 12345, 1, 1),
    (2, 0.00000012, 9007199254740993, 'NaN', 'a;b', 'x', false, '1900-02-28',
      '1899-12-31 12:00Z', '00:00', '-1 hour', '[1.5]', 501, NULL, NULL),
    (3, 12345678901234567.89, NULL, NULL, '', NULL, NULL, 'infinity',
      '9999-12-31 23:59:59.9999Z', NULL, NULL, NULL, NULL, NULL, NULL),
    (4, 1e21, 0, 0.25, NULL, NULL, NULL, '1900-03-01',
      '2024-01-01 00:00Z', NULL, '0.5 seconds', NULL, NULL, 1, NULL);
  UPDATE entry SET coins = 3`;

@Injectable()
class Closed {
  canActivate = () => false;
}

@Controller('own')
@RowsRoute(Entry)
@AggregationRoute(Entry, { mapRow: (row) => ({ ...row, halfValue: Number(row.value) / 2 }) })
class OwnController {}

/** An application on PostgreSQL, with a column of each type and the values at their edges. */
export function startLedger(setup: AppSetup = {}) {
  const resources = [
    defineResource(Entry, {
      exclude: ['secret'],
      measures: { turnover: { type: 'sum', field: 'amount' } },
      labels: {
        amount: { label: 'Betrag' },
        big: { label: 'Betrag' },
        note: { label: '=Note; long' },
        shop: { label: 'Filiale' },
        secret: { label: 'Hidden' },
        turnover: { label: 'Umsatz' },
      },
    }),
    defineResource(Shop, { labels: { name: { label: 'Ort' } } }),
    defineResource(Vault, { guards: [Closed], labels: { id: { label: 'Hidden' } } }),
  ];
  return startApp({
    ...setup,
    entities: [Entry, Shop, Vault],
    controllers: [OwnController],
    options: { resources, ...setup.options },
    async seed(dataSource) {
      await dataSource.query(ROWS);
      const notes = [...NOTES, ...CONTROLS].map((note, index) => ({ id: 101 + index, note }));
      await dataSource.manager.insert(Entry, [...notes, { id: 200, note: LONG_NOTE }]);
    },
  });
}
