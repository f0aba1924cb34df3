// Where DuckDB by itself would give another value than PostgreSQL. The answer is always the
// database's. Each case also says whether the copy gives it, so that none passes by giving way.
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { where } from '../schemas/queries.js';
import { startStore, type StoreApp } from './shop.js';

const nullable = true;

@Entity('sample')
class Sample {
  @PrimaryGeneratedColumn() id!: number;
  @Column('numeric', { nullable }) bare!: string;
  @Column('numeric', { nullable, precision: 12, scale: 2 }) money!: string;
  @Column('numeric', { nullable, precision: 60, scale: 10 }) wide!: string;
  @Column('int8', { nullable }) big!: string;
  @Column('float8', { nullable }) float!: number;
  @Column('float4', { nullable }) single!: number;
  @Column('timestamptz', { nullable }) at!: Date;
  @Column('date', { nullable }) day!: string;
  @Column('text', { nullable }) text!: string;
  @Column({ type: 'text', nullable, collation: 'C' }) bytewise!: string;
  @Column({ type: 'text', nullable, collation: 'und-x-icu' }) worded!: string;
  @Column('char', { nullable, length: 3 }) padded!: string;
  @Column('jsonb', { nullable }) data!: unknown;
  @Column('json', { nullable }) verbatim!: unknown;
}

let app: StoreApp;
beforeAll(async () => {
  app = await startStore({ entities: [Sample] });
  await app.install();
});
afterAll(() => app.close());

const of = (type: string, field: unknown, more = {}) => ({
  aggregations: { value: { type, field, ...more } },
});
const by = (group_by: string, more = {}) => ({ ...of('count', undefined), group_by, ...more });
const byValueOf = (expression: unknown) => by('key', { annotations: { key: expression } });
const call = (name: string, ...args: unknown[]) => ({ call: name, args });

const binned = (field: string, width: number) => byValueOf(call('bin', { field }, width));

const USED = /^used$/;
const ODD = /has a value that only the database can hold/;
const EDGES = '0.3 0.29999999999999993 0.30000000000000004 0.7 -0.3 -0.7 -1e-90 1e-90 0'.split(' ');
const WORDS = ['b', 'B', 'a', 'A', 'ä', 'Z', '_x', 'a b', 'ab', '10', '9', 'é', '😀', '\uffee'];

type Case = [title: string, column: string, values: string[], request: object, outcome: RegExp];

// prettier-ignore
const CASES: Case[] = [
  ['a bare numeric keeps its decimals', 'bare', ['0.123456789012', '1.5'], of('sum', 'bare'), USED],
  ['a bare numeric with 30 decimals', 'bare', [`0.${'1'.repeat(30)}`], of('sum', 'bare'), ODD],
  ['a decimal of 45 digits', 'wide', ['9'.repeat(45), '1'], of('sum', 'wide'), ODD],
  ['a sum past 38 digits', 'wide', Array(200).fill('9'.repeat(27)), of('sum', 'wide'), /only the database|failed/],
  ['a decimal that is NaN', 'money', ['NaN', '1'], of('count', 'money'), ODD],
  ['another column beside a NaN', 'money', ['NaN', '1'], of('count', 'id'), USED],
  ['an average of decimals', 'money', ['0.10', '0.20', '0.40'], of('average', 'money'), USED],
  ['a quotient of decimals', 'money', ['0.30', '0.70'], byValueOf(call('divide', { field: 'money' }, 0.1)), USED],
  ['a sum past 64 bits', 'big', Array(3).fill('9223372036854775807'), of('sum', 'big'), USED],
  ['a float that overflows', 'float', ['1e308', '1e308'], of('sum', 'float'), /^error/],
  ['a product that overflows', 'float', ['1e99'], byValueOf(call('multiply', ...Array(4).fill({ field: 'float' }))), /^error/],
  ['a product that is very large', 'float', ['1e99'], byValueOf(call('multiply', { field: 'float' }, { field: 'float' })), /very large/],
  ['an infinite float', 'float', ['Infinity', '1'], by('float'), ODD],
  ['a float as a text', 'float', ['1', '0.1', '-2.5', '1e15'], byValueOf(call('concat', { field: 'float' }, '')), USED],
  ['a float of 32 bits', 'single', ['0.1', '16777216'], by('single'), USED],
  ['floats at the edges of bins', 'float', EDGES, binned('float', 0.1), USED],
  ['bins of a negative width', 'float', EDGES, binned('float', -0.1), USED],
  ['bins of floats of 32 bits', 'single', ['0.3', '0.7', '-0.7'], binned('single', 0.1), USED],
  ['bins of decimals', 'money', ['0.30', '-0.31', '0.79'], binned('money', 0.125), USED],
  ['the bin of a very large float', 'float', ['1e20'], binned('float', 0.3), /float this large/],
  ['bins of a third', 'float', EDGES, binned('float', 1 / 3), /of this width/],
  ['microseconds', 'at', ['2024-01-01 00:00:00.000001Z', '2024-01-01 00:00:00.000002Z', '9000-01-01 00:00:00.000001Z'], of('distinct', 'at'), USED],
  ['times before 1970', 'at', ['1969-12-31 23:59:59.999999Z', '0001-01-01Z'], by('at__trunc__day'), USED],
  ['an infinite time', 'at', ['infinity', '2024-01-01Z'], of('count', 'at'), ODD],
  ['a date before the year 1', 'day', ['0044-03-15 BC'], of('count', 'day'), ODD],
  ['the hour that occurs twice', 'at', ['2024-10-27 00:30Z', '2024-10-27 01:30Z', '1916-05-01Z'], by('at__trunc__hour', { timezone: 'Europe/Berlin' }), USED],
  ['a local time in another century', 'at', ['1800-01-01Z'], by('at__trunc__day', { timezone: 'Europe/Berlin' }), /another century/],
  ['the order of the default collation', 'text', WORDS, by('text'), USED],
  ['the order of bytes', 'bytewise', WORDS, by('bytewise'), USED],
  ['the order of a language', 'worded', WORDS, by('worded'), USED],
  ['the greatest text of a language', 'worded', WORDS, of('max', 'worded'), USED],
  ['a range of texts of a language', 'worded', WORDS, by('worded', { filters: where('worded', '<', 'B') }), USED],
  ['a tie in a top N of a language', 'worded', WORDS, by('worded', { limit: { limit: 4, show_other: true } }), USED],
  ['capitals', 'worded', ['é', 'a'], byValueOf(call('upper', { field: 'worded' })), USED],
  ['the capital of ß', 'worded', ['straße'], byValueOf(call('upper', { field: 'worded' })), /case of a letter/],
  ['capitals without a locale', 'bytewise', ['é'], byValueOf(call('upper', { field: 'bytewise' })), /case of a letter/],
  ['a search in any case', 'text', ['ABC', 'xabcx', 'ab', 'a%c'], by('text', { filters: where('text', '*', 'aBc') }), USED],
  ['a part from a negative start', 'text', ['abcdef'], byValueOf(call('substr', { field: 'text' }, -2, 5)), /^used$|^error/],
  ['a byte order mark', 'text', ['\ufeffa'], by('text'), /byte order mark/],
  ['quotes and backslashes', 'text', [`a'b`, 'a"b', 'a\\b', 'a\nb', '', 'null'], by('text'), USED],
  ['a padded text', 'padded', ['a', 'a '], by('padded'), /cannot hold exactly/],
  ['values in JSON', 'data', ['{"a": 1.5}', '{"a": "x"}', '{"a": null}', '{"a": [1]}'], by('data.a'), USED],
  ['equal numbers in JSON', 'data', ['{"a": 1.0}', '{"a": 1}'], of('distinct', 'data.a'), ODD],
  ['JSON that is kept as text', 'verbatim', ['{"a": "\\u00e9"}'], by('verbatim.a'), USED],
  ['NUL in JSON', 'verbatim', ['{"a": "\\u0000"}'], by('verbatim.a'), ODD],
];

async function fill(column: string, values: string[]): Promise<void> {
  await app.sql('DELETE FROM sample');
  const rows = values.map((_, i) => `($${i + 1})`);
  await app.dataSource.query(`INSERT INTO sample (${column}) VALUES ${rows}`, values);
}

it.each(CASES)('%s', async (_, column, values, request, outcome) => {
  await fill(column, values);
  // Once as the log brings the values, and once more when the copy has had time to make room.
  await app.compare(request, { resource: 'sample' });
  await app.store.ready();
  expect(await app.compare(request, { resource: 'sample' })).toMatch(outcome);
});

it('a column is used again once its odd value is gone', async () => {
  await fill('float', ['NaN', '1', '2']);
  expect(await app.compare(of('count', 'float'), { resource: 'sample' })).toMatch(ODD);
  await app.sql(`DELETE FROM sample WHERE float = 'NaN'`);
  expect(await app.compare(of('sum', 'float'), { resource: 'sample' })).toBe('used');
});
