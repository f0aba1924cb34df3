// A time without a zone, which means the wall clock of `storedTimezone`.
import {
  Column,
  DeleteDateColumn,
  Entity,
  Index,
  ManyToOne,
  PrimaryGeneratedColumn,
} from 'typeorm';
import { where } from '../schemas/queries.js';
import { diceFor, insertion, isServable, request, SCALE, write } from './generators.js';
import { DAILY, INSERT, Shop, type ShopApp, startShop, SUMS } from './shop.js';

@Entity('sale')
class WallSale {
  @PrimaryGeneratedColumn() id!: number;
  @Index('sale_at') @Column('timestamp', { nullable: true }) at!: Date | null;
  @ManyToOne(() => Shop, { onDelete: 'CASCADE' }) shop!: Shop | null;
  @Column('text', { nullable: true }) state!: string | null;
  @Column('numeric', { nullable: true }) amount!: string | null;
  @Column('int', { nullable: true }) items!: number | null;
  @Column('float8', { nullable: true }) weight!: number | null;
  @Column('timestamp', { nullable: true }) paidAt!: Date | null;
  @DeleteDateColumn({ type: 'timestamptz' }) deletedAt!: Date | null;
}

let shop: ShopApp;
afterEach(() => shop.close());

async function start(storedTimezone: string | undefined, sale?: object) {
  shop = await startShop({ entity: WallSale, sale, options: { storedTimezone } });
  await shop.reset();
}

// The generated rows lie around these zones' clock changes, and also in the hours that they skip.
it.each([
  ['UTC', 'SELECT'],
  ['Europe/Berlin', 'SELECT'],
  ['America/St_Johns', 'DROP INDEX sale_at'],
  ['America/Sao_Paulo', 'SELECT'],
  ['Pacific/Apia', 'SELECT'],
  ['-12:00', 'SELECT'],
])(
  'random requests have the answers of the scan, when it is stored in %s',
  async (zone, change) => {
    const dice = diceFor(zone.length + 40);
    await start(zone);
    await shop.sql(`${change}; ${insertion(dice, 1200, 1200)}`);
    await shop.rollups.install();
    for (let round = 0; round < 16 * SCALE; round++) {
      await shop.sql(write(dice));
      if (dice.chance(20)) await shop.rollups.fold();
      const asked = { ...request(dice), ...(dice.chance(25) && { timezone: zone }) };
      await (isServable(asked, zone) ? shop.expectServed(undefined, [asked]) : shop.compare(asked));
    }
  },
  60_000 * Math.max(1, SCALE),
);

it("is served in the driver's zone, with no option set", async () => {
  await start(undefined);
  await shop.sql(`TRUNCATE sale; ${INSERT} VALUES
    ('2024-02-01 13:44', 1, 'new', 1, 1, 1, NULL), ('2024-02-01 13:45', 1, 'new', 2, 1, 1, NULL)`);
  await shop.rollups.install();
  // The tests run in Pacific/Chatham, which is 13:45 ahead of UTC in summer.
  const asked: any = { aggregations: { total: SUMS.total }, group_by: 'at__trunc__month' };
  expect(await shop.compare(asked)).toBe(true);
  const rows: any = await shop.service.aggregate(WallSale, asked);
  expect(rows.map(({ total }: any) => total)).toEqual([1, 2]);
});

it('gives its extremes, and what is computed from it, across a clock change', async () => {
  const wait = { call: 'subtract', args: [{ field: 'paidAt' }, { field: 'at' }] };
  await start('Europe/Berlin', {
    computed: { wait, hour: { field: 'at__hour' } },
    rollups: { daily: { ...DAILY, keys: ['hour'], values: ['at', 'wait'] } },
  });
  await shop.sql('TRUNCATE sale');
  expect(await shop.rollups.install()).toMatchObject([{ ok: true }]);
  // The clocks skipped 02:30, which is read as 03:30, and so comes after 03:10.
  await shop.sql(`INSERT INTO sale (at, "paidAt") VALUES ('2024-03-31 02:30', NULL),
    ('2024-03-31 03:10', NULL), ('2024-03-31 01:00', '2024-03-31 04:00')`);
  const asked: any = {
    aggregations: { last: { type: 'max', field: 'at' }, wait: { type: 'sum', field: 'wait' } },
    filters: where('at', '>=', '2024-03-31'),
  };
  await shop.expectServed(undefined, [asked, { ...asked, group_by: 'hour' }]);
  expect(await shop.service.aggregate(WallSale, asked)).toEqual({
    last: expect.stringMatching(/^2024-03-31T01:30:00/),
    wait: 'P0DT02H00M00S',
  });
  // In another zone the hour is another value.
  expect(await shop.compare({ ...asked, group_by: 'hour', timezone: 'Asia/Tokyo' })).toBe(false);

  // New rules for the zone would make this function give another sum.
  await shop.sql(`CREATE OR REPLACE FUNCTION rollup_sale_daily_zones() RETURNS int8
    LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RETURN 1; END'`);
  const { rollups } = await shop.service.explain(WallSale, asked);
  expect(rollups).toMatchObject([{ used: false, reason: expect.stringMatching(/time zone/) }]);
});
