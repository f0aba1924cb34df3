import { useTable } from './table.js';

describe.each([0, 30])(
  'a session with odd settings, and div_precision_increment = %d',
  (digits) => {
    const table = useTable({
      columns: { price: { type: 'decimal', precision: 10, scale: 2 }, day: 'date' },
      // One connection, so that every statement has the settings.
      connection: { poolSize: 1 },
      statements: [
        `INSERT INTO item VALUES (1, 0, '2024-01-01'), (2, 0.5, '2024-01-07'),
        (4, 1.5, '2024-01-08')`,
        `SET div_precision_increment = ${digits}, lc_time_names = 'ar_SA', default_week_format = 6`,
      ],
    });

    it('has the same quotients and weeks', async () => {
      expect(await table.measure('average', 'price')).toBe(2 / 3);
      expect(await table.measure('average', 'id')).toBe(7 / 3);
      expect(await table.groups('day__week')).toEqual([
        [1, [1, 2]],
        [2, [4]],
      ]);
    });

    it('gives all rows under sql_select_limit', async () => {
      const { dataSource, post } = table.app();
      await dataSource.query('SET sql_select_limit = 1');
      const { body } = await post('/aggregation/item/rows', { select: 'id', count: true });
      await dataSource.query('SET sql_select_limit = DEFAULT');
      expect(body).toMatchObject({ results: [{ id: 1 }, { id: 2 }, { id: 4 }], count: 3 });
    });
  },
);
