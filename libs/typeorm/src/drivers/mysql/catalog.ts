import type { DataSource } from 'typeorm';
import type { SystemCatalog } from '../driver.js';
import { inspect } from './quirks.js';

const VIEW_COLUMNS = `
  SELECT column_name AS name, CASE data_type WHEN 'enum' THEN 'text' ELSE data_type END AS type,
    character_maximum_length AS length
  FROM information_schema.columns WHERE table_name = ? AND table_schema = COALESCE(?, DATABASE())`;

const ROW_ESTIMATES = `
  SELECT table_name AS name, table_rows AS estimate
  FROM information_schema.tables
  WHERE table_schema = COALESCE(?, DATABASE()) AND table_rows IS NOT NULL`;

export const mysqlCatalog = (dataSource: DataSource): SystemCatalog => ({
  describe: (view) => dataSource.query(VIEW_COLUMNS, [view.at(-1), view.at(-2) ?? null]),
  inspect: (tables) => inspect(dataSource, tables),
  async estimateRows(tables) {
    const byDatabase = new Map<string | undefined, Map<string, number>>();
    for (const database of new Set(tables.map((table) => table.at(-2)))) {
      const rows = await dataSource.query<{ name: string; estimate: string }[]>(ROW_ESTIMATES, [
        database ?? null,
      ]);
      byDatabase.set(database, new Map(rows.map(({ name, estimate }) => [name, Number(estimate)])));
    }
    return tables.map((table) => byDatabase.get(table.at(-2))?.get(table[table.length - 1]));
  },
});
