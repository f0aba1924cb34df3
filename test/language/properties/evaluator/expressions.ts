// Expressions and filter trees, for one row. Each can hold the other, so they share a file.
import { parseInstant, partOf, shifted, truncate } from './calendar.js';
import { call, isFunction } from './functions.js';
import { mixesCurrencies } from './money.js';
import { fromOutside, satisfies } from './operators.js';
import {
  afresh,
  annotated,
  columnOf,
  follow,
  ITEM,
  itemsOf,
  join,
  jsonAt,
  mapped,
  NEGATIONS,
  route,
  segmentsOf,
  sharedPaths,
  STAGE,
  type Context,
  type Joined,
  type Reader,
} from './paths.js';
import { contains, partsOf } from './search.js';
import { LOOKUPS, RELATIONS, SEARCHED, type Row } from './tables.js';
import {
  directed,
  Exact,
  Json,
  mean,
  names,
  nullsLast,
  present,
  sorted,
  sum,
  uniqueBy,
  whole,
} from './values.js';

export function withSuffixes(value: any, suffixes: string[], context: Context): any {
  const [suffix, ...rest] = suffixes;
  if (value === null || suffix === undefined) return value;
  if (value instanceof Json) return jsonAt(value, suffixes);
  if (suffix === 'trunc')
    return withSuffixes(truncate(value, rest[0], context), rest.slice(1), context);
  return withSuffixes(
    isFunction(suffix) ? call(suffix, [value], context) : partOf(value, suffix, context),
    rest,
    context,
  );
}

export function valueAt(sent: string, joined: Joined, context: Context, lookup = false): any {
  const path = mapped(sent, context);
  const [first, ...suffixes] = segmentsOf(path);
  if (first in context.annotations) {
    return withSuffixes(evaluate(context.annotations[first], joined, context), suffixes, context);
  }
  if (context.table === STAGE) {
    const [column, rest] = columnOf(path, context.columns!);
    return withSuffixes(joined['']!.line[column], rest, context);
  }
  const { relations, table, rest } = route(context.table, path);
  if (rest[0] === 'count') {
    const count = follow(joined, relations.slice(0, -1)).flatMap(
      (row) => row[relations.at(-1)!],
    ).length;
    return withSuffixes(whole(count), rest.slice(1), context);
  }
  const [row] = follow(joined, relations);
  if (!row) {
    const isKey = rest.length === 0 || rest[0] === 'pk' || rest[0] === 'id';
    const [owner] = follow(joined, relations.slice(0, -1));
    const kept = (isKey && owner?.keptKeys?.[relations.at(-1)!]) || null;
    return withSuffixes(kept, rest.slice(1), context);
  }
  if (table === ITEM) return jsonAt(row.item, rest);
  if (rest.length === 0) return lookup && LOOKUPS[table] ? LOOKUPS[table](row) : row.id;
  return withSuffixes(row[rest[0] === 'pk' ? 'id' : rest[0]], rest.slice(1), context);
}

const readerOf =
  (joined: Joined, context: Context): Reader =>
  (path, lookup) =>
    valueAt(path, joined, context, lookup);

export const literal = (value: unknown) => (typeof value === 'number' ? new Exact(value) : value);

export function evaluate(expression: any, joined: Joined, context: Context): any {
  if (expression === null || typeof expression !== 'object') return literal(expression);
  if (expression.type) return holds(expression, joined, context);
  if (expression.from) return relatedValue(expression, joined, context);
  if (expression.outer || expression.query)
    return fromOutside(expression, readerOf(joined, context), context);
  if (expression.call) {
    const args = (expression.args ?? []).map((arg) => evaluate(arg, joined, context));
    return call(expression.call, args, context);
  }
  const { field, kind, shift } = expression;
  const value = valueAt(kind ? `${field}.trunc.${kind}` : field, joined, context);
  return shift && value ? shifted(value, shift, context.zone) : value;
}

export function inOrder(rows: Joined[], ordering: string[], context: Context): Joined[] {
  const byTerm = (a: Joined, b: Joined, [path, descending]: [string, boolean]) =>
    nullsLast(valueAt(path, a, context), valueAt(path, b, context), descending);
  return rows.toSorted((a, b) =>
    ordering.reduce((order, term) => order || byTerm(a, b, directed(term)), 0),
  );
}

/** The rows behind a relation or in a JSON list, each as the root of a context of its own. */
function rowsBehind(path: string, joined: Joined, context: Context): [Joined[], Context] {
  const { relations, table, rest } = route(context.table, mapped(path, context));
  const onTheWay = context.pinned.filter((pinned) => pinned !== relations.join('.'));
  const outer = readerOf(joined, context);
  const inner = { ...context, table, annotations: {}, pinned: [], paths: undefined, outer };
  const rows = follow(afresh(joined, onTheWay), relations).map((row) => ({ '': row }));
  if (rest.length === 0) return [rows, inner];

  const items = rows.flatMap((row) => itemsOf(valueAt(rest.join('.'), row, inner)));
  return [items.map((item) => ({ '': item })), { ...inner, table: ITEM }];
}

const OVER_RELATED: Record<string, (values: any[]) => unknown> = {
  count: (values) => whole(values.length),
  distinct: (values) => whole(uniqueBy(values, (value) => value).length),
  sum,
  average: mean,
  minimum: (values) => sorted(values)[0],
  maximum: (values) => sorted(values).at(-1),
};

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
  if (aggregate && mixesCurrencies(aggregate, field, rows, context)) return null;
  const values = rows.map((row) => valueAt(field, row, context));
  return (aggregate ? OVER_RELATED[aggregate](present(values)) : values[0]) ?? null;
}

/** A tree without conditions counts as not sent. */
export function isDropped(tree: any): boolean {
  if (tree?.type === 'search') return partsOf(tree.data).length === 0;
  if (tree?.type === 'and' || tree?.type === 'or') return tree.data.every(isDropped);
  return tree?.type === 'not' ? isDropped(tree.data) : !tree?.type;
}

/** Writes `Model___field` as a `some`, and a negating operator as a `not`. */
export function spelledOut(tree: any, table: string): any {
  if (tree.type !== 'operator') return tree;
  const data = tree.data ?? tree.operator;
  const [, path, model, field] =
    /^(?:(.+)(?:\.|__))?([A-Z][a-z]+)___(.+)$/.exec(data.attribute) ?? [];
  if (model) {
    const attribute =
      path ??
      Object.keys(RELATIONS[table]).find(
        (name) => RELATIONS[table][name].target === model.toLowerCase(),
      );
    return {
      type: 'some',
      data: { attribute, filter: { type: 'operator', data: { ...data, attribute: field } } },
    };
  }
  const operator = NEGATIONS[data.operator];
  return operator
    ? { type: 'not', data: { type: 'operator', data: { ...data, operator } } }
    : { type: 'operator', data };
}

function combine({ type, data }: any, test: (tree: any) => boolean): boolean {
  const sent = data.filter((each) => !isDropped(each));
  return type === 'and' ? sent.every(test) : sent.some(test);
}

/** Whether each part of the text is in one of the paths that the table is searched in. */
function isFound(text: string, row: Row, table: string): boolean {
  const texts = SEARCHED[table]?.flatMap((path) => {
    const { relations, rest } = route(table, path);
    return follow({ '': row }, relations).map((owner) => owner[rest[0]]);
  }) ?? [LOOKUPS[table](row)];
  return partsOf(text).every((part) => present(texts).some((each) => contains(each, part)));
}

/** Whether a row that is joined to all of the tree's shared paths passes. */
export function holds(tree: any, joined: Joined, context: Context): boolean {
  if (isDropped(tree)) return true;
  const { type, data } = spelledOut(tree, context.table);
  if (type === 'and' || type === 'or') return combine(tree, (each) => holds(each, joined, context));
  if (type === 'not') return !selects(data, afresh(joined, context.pinned), context);
  if (type === 'with') {
    const now = data.now ? parseInstant(data.now, 'UTC') : context.now;
    return holds(data.filter, joined, { ...annotated(context, data), now });
  }
  if (type === 'operator') return satisfies(data, readerOf(joined, context), context);
  if (type === 'search') return isFound(data, joined['']!, context.table);

  const [rows, inner] = rowsBehind(data.attribute, joined, context);
  const passes = (row: Joined) => selects(data.filter, row, inner);
  return type === 'every' ? rows.every(passes) : rows.some(passes) === (type === 'some');
}

/** Whether the row passes with any of the related rows that the tree joins to it. */
export function selects(tree: any, joined: Joined, context: Context): boolean {
  return join([joined], sharedPaths(tree, context), context).some((row) =>
    holds(tree, row, context),
  );
}

/** The same for a row of an answer, which has no relations. */
export function holdsForColumns(tree: any, valueOf: Reader, context: Context): boolean {
  if (isDropped(tree)) return true;
  const { type, data } = spelledOut(tree, context.table);
  const test = (each: any) => holdsForColumns(each, valueOf, context);
  if (type === 'operator') return satisfies(data, valueOf, context);
  return type === 'not' ? !test(data) : combine(tree, test);
}
