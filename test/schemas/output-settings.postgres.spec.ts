import fc from 'fast-check';
import { walk } from './pages.js';
import { useTable } from './table.js';

const SETTINGS = [
  ['extra_float_digits = 1'],
  ['extra_float_digits = 0', "DateStyle = 'SQL, DMY'", 'IntervalStyle = sql_standard'],
  ['extra_float_digits = -15', 'DateStyle = German', 'IntervalStyle = iso_8601'],
].map((settings, i) => [...settings, `bytea_output = ${i ? 'escape' : 'hex'}`]);

const call = (name: string, ...args: unknown[]) => ({ call: name, args });
const [double, single] = [{ field: 'double' }, { field: 'single' }];

describe.each(SETTINGS.map((settings) => [settings.join('; '), settings] as const))(
  'a session with %s',
  (_, settings) => {
    /** One connection, so that every statement has the settings. */
    const tableOf = (columns: Parameters<typeof useTable>[0]['columns'], ...statements: string[]) =>
      useTable({
        columns,
        connection: { poolSize: 1 },
        statements: [...statements, ...settings.map((setting) => `SET ${setting}`)],
      });

    describe('and values that differ in their last digit', () => {
      const DOUBLES = [0.3, 0.30000000000000004, 0.3000000000000001];
      const SINGLES = [0.1, 1234567, 1234567.1];
      const table = tableOf(
        {
          ...{ double: 'float8', single: 'real', doubles: { type: 'float8', array: true } },
          ...{ doc: 'jsonb', day: 'date', days: { type: 'date', array: true } },
          ...{ at: 'timestamptz', span: 'interval' },
        },
        ...DOUBLES.map(
          (value, i) =>
            `INSERT INTO item VALUES (${i + 1}, ${value}, ${SINGLES[i]}, '{${value}}',
              '[${DOUBLES[1]}]', '2024-0${i + 1}-0${9 - i}', '{2024-0${i + 1}-0${9 - i}}',
              '2024-03-0${i + 1} 00:00:00.000001Z', '-1 day +${i} microseconds')`,
        ),
      );
      const listed = async (value: object) => {
        const aggregations = { list: { type: 'array_agg', field: 'value', ordering: 'id' } };
        return (await table.aggregate({ annotations: { value }, aggregations })).list;
      };

      it.each(['double', 'single', 'doubles', 'day', 'days', 'at', 'span'])(
        'pages by %s',
        async (order) => expect(await walk(table.app(), order)).toEqual([1, 2, 3]),
      );

      it.each<[string, unknown[]]>([
        ['double', DOUBLES],
        ['single', SINGLES],
        ['day', ['2024-01-09', '2024-02-08', '2024-03-07']],
        ['at', [1, 2, 3].map((day) => `2024-03-0${day}T00:00:00.000001Z`)],
        ['span', ['-P1DT00H00M00S', '-P0DT23H59M59.999999S', '-P0DT23H59M59.999998S']],
      ])('drills down by %s', async (key, values) => {
        expect(await table.groups(key)).toEqual(values.map((value, i) => [value, [i + 1]]));
      });

      it('converts them by all their digits', async () => {
        expect(await listed({ field: 'doubles' })).toEqual(DOUBLES.map((value) => [value]));
        expect(await listed(call('cast', double, 'text'))).toEqual(DOUBLES.map(String));
        expect(await listed(call('cast', single, 'decimal'))).toEqual(SINGLES);
        expect(await listed(call('mod', double, 0.1))).toEqual([0, 4e-17, 1e-16]);
      });

      it('finds them in lists', async () => {
        expect(await table.matching('doubles', 'has', DOUBLES[1])).toEqual([2]);
        expect(await table.matching('doubles', 'has', double)).toEqual([1, 2, 3]);
        expect(await table.matching('doubles', 'has', single)).toEqual([]);
        expect(await table.matching('doc', 'has', double)).toEqual([2]);
      });

      it('calculates with them over windows', async () => {
        const rows = await table.aggregate({
          group_by: 'day__trunc__month',
          aggregations: {
            top: { type: 'maximum', field: 'double' },
            soFar: { type: 'running_total', of: 'top' },
            text: { type: 'formula', expression: call('cast', { field: 'soFar' }, 'text') },
          },
        });
        // The sums of the decimals, as the nearest doubles.
        const sums = ['0.3', '0.60000000000000004', '0.90000000000000014'].map(Number);
        expect(rows.map(({ soFar, text }) => [soFar, text])).toEqual(
          sums.map((sum) => [sum, String(sum)]),
        );
      });

      it('reads a cursor from a session with other settings', async () => {
        const { post, dataSource } = table.app();
        for (const order_by of ['doubles', 'days']) {
          const ask = (page: object) =>
            post('/aggregation/item/rows', { select: 'id', order_by, page });
          const after = (await ask({ size: 2 })).body.next;
          await dataSource.query("SET DateStyle = 'ISO, MDY'");
          const { body } = await ask({ after });
          for (const setting of settings) await dataSource.query(`SET ${setting}`);
          expect(body.results).toEqual([{ id: 3 }]);
        }
      });
    });

    describe('and floats of every size', () => {
      const sample = (arbitrary: fc.Arbitrary<number>, ...more: number[]) => [
        ...[NaN, Infinity, -Infinity, 0, ...more],
        ...fc.sample(arbitrary, { numRuns: 500, seed: 1, unbiased: true }),
      ];
      // The last of each lies halfway between two floats.
      const doubles = sample(fc.double({ min: 1e-307 }), -Number.MAX_VALUE, 1.797e308, 1e23);
      const singles = sample(fc.float({ min: 2 ** -126 }), -3.4028235e38, 33554448, 2.15e9);
      const table = tableOf(
        { double: 'float8', single: 'real', double_text: 'text', single_text: 'text' },
        `INSERT INTO item VALUES ${doubles.map((each, i) => `(${i}, '${each}', '${singles[i]}')`)}`,
        'SET extra_float_digits = 1',
        'UPDATE item SET double_text = double::text::numeric, single_text = single',
      );

      it('gives the digits that PostgreSQL prints by default', async () => {
        const fields = ['double', 'spelled', 'double_text', 'single', 'single_text'];
        const { rows } = await table.aggregate({
          annotations: { spelled: call('cast', double, 'text') },
          aggregations: { rows: { type: 'array_agg', fields, ordering: 'id' } },
        });
        expect(rows.map(([value]) => Number(value))).toEqual(doubles);
        expect(rows.map((row) => [row[1], Number(row[3])])).toEqual(
          rows.map((row) => [row[2], Number(row[4])]),
        );
      });
    });

    describe('and a key of bytes', () => {
      // In the escape format, the second would read as the hexadecimal of one byte.
      const KEYS = ["'\\x00ff'", "'0x12'", "'0x13'", "'a\\\\b'"];
      const table = tableOf(
        { id: { type: 'bytea', primary: true, nullable: false }, n: 'int' },
        `INSERT INTO item VALUES ${KEYS.map((key, i) => `(${key}, ${i})`)}`,
      );

      it('pages by it', async () => {
        const seen: number[] = [];
        for (let after: string | undefined; after !== null && seen.length < 9;) {
          const request = { select: 'n', page: { size: 1, after } };
          const { body } = await table.app().post('/aggregation/item/rows', request);
          seen.push(body.results[0].n);
          after = body.next;
        }
        expect(seen).toEqual([0, 1, 2, 3]);
      });
    });
  },
);
