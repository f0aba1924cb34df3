import { partOf, truncate } from './calendar.js';
import { holds, selects } from './filters.js';
import { call, isFunction } from './functions.js';
import { afresh, follow, route, segmentsOf, type Context, type Joined } from './paths.js';
import { LOOKUPS } from './tables.js';
import { directed, Exact, Json, names, nullsLast, present, sorted, sum, whole } from './values.js';

/** Gives the value of a path. With `lookup`, a path that ends at a relation means its lookup instead of its key. */
export type Reader = (path: string, lookup?: boolean) => any;

export function withSuffixes(value: any, suffixes: string[], context: Context): any {
  const [suffix, ...rest] = suffixes;
  if (value === null || suffix === undefined) return value;
  if (value instanceof Json) {
    const inner = (value.value as any)[suffix] ?? null;
    return withSuffixes(inner === null ? null : new Json(inner), rest, context);
  }
  if (suffix === 'trunc')
    return withSuffixes(truncate(value, rest[0], context), rest.slice(1), context);
  return withSuffixes(
    isFunction(suffix) ? call(suffix, [value], context) : partOf(value, suffix, context),
    rest,
    context,
  );
}

export function valueAt(path: string, joined: Joined, context: Context, lookup = false): any {
  const [first, ...suffixes] = segmentsOf(path);
  if (first in context.annotations) {
    return withSuffixes(evaluate(context.annotations[first], joined, context), suffixes, context);
  }
  const { relations, table, rest } = route(context.table, path);
  if (rest[0] === 'count') {
    const count = follow(joined, relations.slice(0, -1)).flatMap(
      (row) => row[relations.at(-1)!],
    ).length;
    return withSuffixes(whole(count), rest.slice(1), context);
  }
  const [row] = follow(joined, relations);
  if (!row) return null;
  if (rest.length === 0) return lookup && LOOKUPS[table] ? LOOKUPS[table](row) : row.id;
  return withSuffixes(row[rest[0] === 'pk' ? 'id' : rest[0]], rest.slice(1), context);
}

export const literal = (value: unknown) => (typeof value === 'number' ? new Exact(value) : value);

export function evaluate(expression: any, joined: Joined, context: Context): any {
  if (expression === null || typeof expression !== 'object') return literal(expression);
  if (expression.type) return holds(expression, joined, context);
  if (expression.from) return relatedValue(expression, joined, context);
  if (expression.call) {
    const args = (expression.args ?? []).map((arg) => evaluate(arg, joined, context));
    return call(expression.call, args, context);
  }
  return valueAt(
    expression.kind ? `${expression.field}.trunc.${expression.kind}` : expression.field,
    joined,
    context,
  );
}

export function inOrder(rows: Joined[], ordering: string[], context: Context): Joined[] {
  const byTerm = (a: Joined, b: Joined, [path, descending]: [string, boolean]) =>
    nullsLast(valueAt(path, a, context), valueAt(path, b, context), descending);
  return rows.toSorted((a, b) =>
    ordering.reduce((order, term) => order || byTerm(a, b, directed(term)), 0),
  );
}

/** The rows behind a relation, each as the root of a context of its own. */
export function rowsBehind(path: string, joined: Joined, context: Context): [Joined[], Context] {
  const { relations, table } = route(context.table, path);
  const onTheWay = context.pinned.filter((pinned) => pinned !== relations.join('.'));
  const rows = follow(afresh(joined, onTheWay), relations).map((row) => ({ '': row }));
  return [rows, { ...context, table, annotations: {}, pinned: [] }];
}

function relatedValue(
  { from, field = 'pk', filter, aggregate, ordering }: any,
  joined: Joined,
  outer: Context,
) {
  const [all, context] = rowsBehind(from, joined, outer);
  const rows = inOrder(
    all.filter((row) => selects(filter, row, context)),
    names(ordering),
    context,
  );
  const values = rows.map((row) => valueAt(field, row, context));
  if (!aggregate) return values[0] ?? null;
  const known = sorted(present(values));
  if (aggregate === 'count') return whole(known.length);
  return aggregate === 'sum' ? sum(known) : (known.at(aggregate === 'minimum' ? 0 : -1) ?? null);
}
