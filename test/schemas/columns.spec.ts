import { defineResource } from 'nestjs-complex-filter';
import {
  Column,
  type DataSource,
  Entity,
  JoinColumn,
  ManyToOne,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  type ValueTransformer,
} from 'typeorm';
import { columnTypes, databaseKind, startApp, type TestApp } from '../support/index.js';
import { COUNT, queries, where } from './queries.js';

enum Size {
  Small = 'small',
  Large = 'large',
}

enum Level {
  Off = 0,
  Low = 2,
  High = 10,
}

const transformer = (
  to: (value: any) => unknown,
  from: (value: any) => unknown,
): ValueTransformer => ({
  to: (value) => (value === undefined || value === null ? value : to(value)),
  from: (value) => (value === null ? value : from(value)),
});

class Moment {
  constructor(readonly date: Date) {}
  valueOf = () => this.date.getTime();
}

const inCents = transformer(
  (euros) => Math.round(euros * 100),
  (cents) => cents / 100,
);
const prefixed = transformer(
  (code) => `x-${code}`,
  (stored) => stored.slice(2),
);
const shouted = transformer(
  (code) => code.toLowerCase(),
  (stored) => stored.toUpperCase(),
);
const asMoment = transformer(
  (moment) => moment.date,
  (date) => new Moment(date),
);

@Entity('account')
class Account {
  @PrimaryColumn('bigint') id!: string;
  @Column() name!: string;
}

@Entity('maker')
class Maker {
  @PrimaryGeneratedColumn('uuid') id!: string;
}

@Entity('part')
class Part {
  @PrimaryColumn() id!: number;
  @Column({ ...columnTypes.label }) name!: string;
  @Column('simple-enum', { enum: Size }) size!: Size;
  @Column('simple-enum', { enum: Level }) level!: Level;
  @Column('simple-array', { nullable: true }) labels!: string[] | null;
  @Column('simple-json', { nullable: true }) specs!: object | null;
  @Column('time') opens!: string;
  @Column() active!: boolean;
  @Column('decimal', { precision: 10, scale: 2, transformer: transformer(String, parseFloat) })
  weight!: number;
  @Column({ transformer: inCents }) price!: number;
  @Column({ transformer: [shouted, prefixed] }) code!: string;
  @Column({ ...columnTypes.instant, transformer: asMoment }) made!: Moment;
  @Column() millis!: number;
  @Column(databaseKind === 'postgres' ? 'bytea' : 'blob', { nullable: true }) photo!: Buffer;
  @ManyToOne(() => Maker) maker!: Maker;
  @ManyToOne(() => Account) @JoinColumn({ name: 'account_id' }) account!: Account;
}

@Entity('word')
class Word {
  @PrimaryColumn() id!: number;
  @Column({ ...columnTypes.label }) text!: string;
}

const MAKERS = ['0a000000-0000-4000-8000-00000000000a', '0b000000-0000-4000-8000-00000000000b'];
const WORDS = Array.from({ length: 1500 }, (_, id) => ({
  id,
  text: String(id).padStart(900, '0'),
}));

async function seed({ manager }: DataSource) {
  await manager.query(
    "INSERT INTO account (id, name) VALUES (9007199254740992, 'even'), (9007199254740993, 'odd')",
  );
  await manager.query(`INSERT INTO maker (id) VALUES ('${MAKERS[0]}'), ('${MAKERS[1]}')`);
  const columns = {
    id: [1, 2, 3],
    name: ['Ångström ΣΊΣΥΦΟΣ', 'Привет 😀', ''],
    size: [Size.Small, Size.Large, Size.Large],
    level: [Level.Off, Level.High, Level.Low],
    labels: [['red', 'dark red'], ['dark red'], null],
    specs: [{ volts: 12, plug: { kind: 'C' } }, { volts: 230 }, null],
    opens: ['09:30:00', '17:00:00', '09:30:00'],
    active: [false, true, true],
    weight: [0.1, 0.2, 0],
    price: [1.5, 20, 20],
    code: ['AB', 'AB', 'CD'],
    made: ['2024-01-31T23:00:00Z', '2024-02-01T01:00:00Z', '2024-02-02T00:00:00Z'].map(
      (at) => new Moment(new Date(at)),
    ),
    millis: [1500, 60_000, 0],
    maker: [MAKERS[0], MAKERS[1], MAKERS[1]].map((id) => ({ id })),
  };
  const part = (row: number) =>
    Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[row]]));
  await manager.insert(Part, [0, 1, 2].map(part));
  await manager.query(
    'UPDATE part SET account_id = CASE id WHEN 1 THEN 9007199254740992 ELSE 9007199254740993 END',
  );
  await manager
    .createQueryBuilder()
    .insert()
    .into(Word)
    .values(WORDS)
    .updateEntity(false)
    .execute();
}

let app: TestApp;
let parts: ReturnType<typeof queries>;
beforeAll(async () => {
  const resources = [
    Account,
    Maker,
    defineResource(Part, { durations: { millis: 'milliseconds' } }),
  ];
  // PGlite lacks the extension that TypeORM would use for uuids.
  const connection = { uuidExtension: 'pgcrypto', installExtensions: false };
  app = await startApp({
    connection,
    entities: [Account, Maker, Part, Word],
    seed,
    options: { resources },
    nest: { rawBody: true },
  });
  parts = queries(app, Part);
});
afterAll(() => app.close());

it.each<[string, string, unknown, number[]]>([
  ['maker', '=', MAKERS[0].toUpperCase(), [1]],
  ['maker.id', 'in', MAKERS, [1, 2, 3]],
  ['account', '=', '9007199254740993', [2, 3]],
  ['account.id', '<', '9007199254740993', [1]],
  ['account', 'in', ['9007199254740992'], [1]],
  ['size', '=', 'large', [2, 3]],
  ['level', '=', 2, [3]],
  ['level', 'in', [10, '0'], [1, 2]],
  ['labels', 'has', 'red', [1]],
  ['labels', 'has_any', ['dark red', 'blue'], [1, 2]],
  ['labels', 'has_all', ['dark red', 'red'], [1]],
  ['specs.volts', '>', 100, [2]],
  ['specs.plug.kind', '=', 'C', [1]],
  ['opens', '=', '09:30', [1, 3]],
  ['opens', '>', '12:00', [2]],
  ['weight', '=', 0.1, [1]],
  ['price', '=', 1.5, [1]],
  ['price', '>', 2, [2, 3]],
  ['code', 'in', ['CD'], [3]],
  ['made', '<', '2024-02-01', [1]],
  ['millis', '>', 'PT1.5S', [2]],
])('filters by %s %s %j', async (field, operator, value, expected) => {
  expect(await parts.matching(field, operator, value)).toEqual(expected);
});

// prettier-ignore
it.each<[string, unknown[][]]>([
  ['maker', [[MAKERS[0], 1], [MAKERS[1], 2]]],
  ['account', [[9007199254740992, 1], ['9007199254740993', 2]]],
  ['size', [['small', 1], ['large', 2]]],
  ['level', [[0, 1], [2, 1], [10, 1]]],
  ['labels', [[['dark red'], 1], [['red', 'dark red'], 1], [null, 1]]],
  ['specs.volts', [[12, 1], [230, 1], [null, 1]]],
  ['opens', [['09:30:00', 2], ['17:00:00', 1]]],
  ['active', [[false, 1], [true, 2]]],
  ['price', [[1.5, 1], [20, 2]]],
  ['code', [['AB', 2], ['CD', 1]]],
  ['made__trunc__month', [['2024-01-01T00:00:00Z', 1], ['2024-02-01T00:00:00Z', 2]]],
])('groups by %s', async (key, expected) => {
  expect(await parts.groups(key)).toEqual(expected);
});

it.each<[string, string, unknown]>([
  ['sum', 'account.id', '27021597764222978'],
  ['max', 'account', '9007199254740993'],
  ['sum', 'weight', 0.3],
  ['max', 'price', 20],
  ['max', 'opens', '17:00:00'],
  ['sum', 'millis', 'P0DT00H01M01.500000S'],
  ['array_agg', 'code', ['AB', 'AB', 'CD']],
  ['max', 'name__length', 16],
])('measures the %s of %s', async (type, field, expected) => {
  expect(await parts.measure(type, field)).toEqual(expected);
});

it('refuses to add up numbers that a transformer changes', async () => {
  await expect(parts.measure('sum', 'price')).rejects.toMatchObject({ code: 'type_mismatch' });
});

it('leaves out a column of a type that it cannot handle', async () => {
  await expect(parts.matching('photo', '=', null)).rejects.toMatchObject({ code: 'unknown_field' });
});

it.each<[string, unknown, number[]]>([
  ['weight', 0, [3]],
  ['level', 0, [1]],
  ['active', false, [1]],
  ['name', '', [3]],
])('takes %s = %j for a filter', async (field, value, expected) => {
  expect(await parts.matching(field, '=', value)).toEqual(expected);
});

it.each<[string, string, number[]]>([
  ['size', 'ARG', [2, 3]],
  ['level', '1', [2]],
  ['maker.id', '0B00', [2, 3]],
  ['account.id', '993', [2, 3]],
  ['name', 'ÅNGSTRÖM', [1]],
  ['name', 'σίσυφ', [1]],
  ['name', 'пРИВЕТ 😀', [2]],
  ['name', 'angstrom', []],
])('searches the text of %s for %j', async (field, text, expected) => {
  expect(await parts.matching(field, '*', text)).toEqual(expected);
});

it.each([
  ['maker', 'not-a-uuid'],
  ['size', 'medium'],
  ['level', 3],
  ['opens', '25:61'],
  ['code', 7],
])('refuses %s = %j before any statement', async (field, value) => {
  app.clearStatements();
  const { status, body } = await app.post('/aggregation/part', {
    ...COUNT,
    filters: where(field, '=', value),
  });
  expect([status, body.code, app.statements]).toEqual([400, 'invalid_value', []]);
});

it('keeps the digits of a JSON number past 2^53, given the raw body', async () => {
  const request = JSON.stringify({ ...COUNT, filters: where('account', '=', 0) });
  const { body } = await app.post(
    '/aggregation/part',
    request.replace('"value":0', '"value":9007199254740993'),
  );
  expect(body).toEqual({ n: 2 });
});

it('never cuts a list short', async () => {
  const texts = WORDS.map(({ text }) => text);
  const words = queries(app, Word);
  expect((await words.measure('array_agg', 'text')).join()).toBe(texts.join());
  expect(await words.measure('string_agg', 'text')).toBe(texts.join());
});
