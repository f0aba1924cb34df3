import { follow, route, type Context, type Joined } from './paths.js';

/** Whether the path leads to amounts of money, and these rows hold them in several currencies. */
export function mixesCurrencies(path: string, rows: Joined[], context: Context): boolean {
  if (context.columns) return false;
  const { relations, rest } = route(context.table, path);
  const owners = rows.flatMap((joined) => follow(joined, relations));
  return new Set(owners.map((row) => row.currencies?.[rest.join('.')])).size > 1;
}
