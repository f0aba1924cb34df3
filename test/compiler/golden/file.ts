import { readFileSync, writeFileSync } from 'node:fs';
import type { FilterService } from 'nestjs-complex-filter';
import type { DataSource } from 'typeorm';

export type Titled<T> = [title: string, value: T][];

/** With UPDATE_GOLDEN=1 it writes the file anew. */
export function expectFile(name: string, entries: Titled<string>) {
  const file = `test/compiler/golden/${name}`;
  const text = entries.map(([title, each]) => `-- ${title}\n${each}\n`).join('\n');
  if (process.env.UPDATE_GOLDEN) writeFileSync(file, text);
  expect(text).toBe(readFileSync(file, 'utf8'));
}

/** The statement of a list route that selects ids. */
export async function listSql(
  filters: FilterService,
  db: DataSource,
  entity: any,
  [filter, ordering]: any,
) {
  const builder = db.createQueryBuilder(entity, 't').select('t.id', 'id');
  await filters.apply(builder, filter, { ordering });
  // TypeORM 0.3 does not quote these names in the order.
  const [sql] = builder.getQueryAndParameters();
  return sql.replace(/["`](cf_order_\d+)["`]/g, '$1');
}
