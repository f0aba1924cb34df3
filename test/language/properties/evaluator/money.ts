import { follow, route, type Context, type Joined } from './paths.js';

/** These results mean the same whatever the currencies are. */
const UNAFFECTED = /^(count|distinct|regr_count|first|last|\w+_agg)$/;

/** Whether a result of this type would put the rows' amounts of several currencies together. */
export function mixesCurrencies(type: string, path: string, rows: Joined[], context: Context) {
  if (context.columns || UNAFFECTED.test(type)) return false;
  const { relations, rest } = route(context.table, path);
  const currencies = rows
    .flatMap((joined) => follow(joined, relations))
    .map((row) => row.currencies?.[rest.join('.')])
    .filter((currency) => currency !== undefined);
  return new Set(currencies).size > 1;
}
