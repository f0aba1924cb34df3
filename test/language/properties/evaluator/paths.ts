import type { Calendar } from './calendar.js';
import { RELATIONS, type Row } from './tables.js';
import { Json } from './values.js';

/** A row of an answer, by column. */
export type Line = Record<string, any>;

/** The rows of a request's last stage, and which of their columns are keys. */
export interface Answer {
  keys: string[];
  lines: Line[];
}

/** Gives a path's value. With `lookup`, a path that ends at a relation means its lookup. */
export type Reader = (path: string, lookup?: boolean) => any;

/** What a path is read against. */
export interface Context extends Calendar {
  /** A table's name, `STAGE` or `ITEM`. */
  table: string;
  user?: number;
  annotations: Record<string, any>;
  /** In a measure's filter: the to-many paths that mean the measured row, even under a negation. */
  pinned: string[];
  /** In a later stage: the columns of the answer before it. */
  columns?: string[];
  /** In a quantifier, a related value or a nested query: reads the row where it stands. */
  outer?: Reader;
  /** On another resource than the request's: a measure's `paths`. */
  paths?: Record<string, string>;
  /** The rows that exist, by table. */
  tables: Record<string, Row[]>;
  /** Answers a nested `query` about one row. */
  ask(query: any, outer?: Reader): Answer;
}

/** The table of a later stage, whose rows are `{id, line}`. */
export const STAGE = 'stage';
/** The table of a JSON list's items, whose rows are `{id, item}`. */
export const ITEM = 'item';

/** One joined row: the root under `''`, and a row or null for each to-many path. */
export type Joined = Record<string, Row | null>;

/** A correlated query reads the same paths for each pair of rows, so they are parsed once. */
function remembered<A extends string[], R>(parse: (...args: A) => R): (...args: A) => Readonly<R> {
  const known = new Map<string, R>();
  return (...args) => {
    const key = args.join();
    if (!known.has(key)) known.set(key, parse(...args));
    return known.get(key)!;
  };
}

/** A quoted segment keeps its quotes, so that it is never taken for a word of the language. */
export const segmentsOf = remembered((path: string) =>
  [...path.matchAll(/("[^"]*"|.+?)(?:\.|__|$)/gs)].map(([, segment]) => segment),
);
export const samePath = (a: string, b: string) => segmentsOf(a).join() === segmentsOf(b).join();

const stepsOf = (path: string) =>
  segmentsOf(path).flatMap((name) => (name.endsWith('_id') ? [name.slice(0, -3), 'pk'] : name));

/** The path as another resource reads it: with its longest beginning that `paths` has replaced. */
export function mapped(path: string, { paths }: Context): string {
  if (!paths) return path;
  const steps = stepsOf(path);
  for (let length = steps.length; length > 0; length--) {
    const start = steps.slice(0, length).join();
    const from = Object.keys(paths).find((each) => stepsOf(each).join() === start);
    if (from) return [paths[from], ...steps.slice(length)].join('.');
  }
  return path;
}

/** Splits a path into the relations that it starts with, and the rest. */
export const route = remembered((table: string, path: string) => {
  const rest = stepsOf(path);
  const relations: string[] = [];
  const toMany: string[] = [];
  while (RELATIONS[table]?.[rest[0]]) {
    const { target, many } = RELATIONS[table][rest[0]];
    relations.push(rest.shift()!);
    if (many) toMany.push(relations.join('.'));
    table = target;
  }
  // A list's items are one more to-many relation, whose name is the way to the list.
  while (rest.includes('each')) {
    relations.push(rest.splice(0, rest.indexOf('each') + 1).join('.'));
    toMany.push(relations.join('.'));
    table = ITEM;
  }
  return { relations, toMany, table, rest };
});

export function jsonAt(json: Json | null, keys: string[]): Json | null {
  const found = keys.reduce<any>((value, key) => value?.[key.replace(/^"|"$/g, '')], json?.value);
  return found === undefined || found === null ? null : new Json(found);
}

/** The items of a JSON list, as rows. Any other value has none. */
export const itemsOf = (list: Json | null): Row[] =>
  Array.isArray(list?.value)
    ? list.value.map((item, id) => ({ id, item: jsonAt(new Json(item), []) }))
    : [];

function related(row: Row, relation: string): Row[] {
  const segments = [...segmentsOf(relation)];
  if (segments.pop() !== 'each') return row[relation];
  return itemsOf(jsonAt('item' in row ? row.item : row[segments.shift()!], segments));
}

/** The rows at the end of the relations. A path that is joined leads to its joined row alone. */
export function follow(joined: Joined, relations: string[]): Row[] {
  if (relations.length === 0) return [joined['']!];
  const bound = joined[relations.join('.')];
  if (bound !== undefined) return bound ? [bound] : [];
  return follow(joined, relations.slice(0, -1)).flatMap((row) => related(row, relations.at(-1)!));
}

/** LEFT JOINs each path that is not joined yet. A path comes after its prefixes. */
export function join(rows: Joined[], paths: string[], { table }: Context): Joined[] {
  for (const path of new Set(paths)) {
    const { relations } = route(table, path);
    rows = rows.flatMap((joined) => {
      const found = follow(joined, relations);
      return (found.length ? found : [null]).map((row) => ({ ...joined, [path]: row }));
    });
  }
  return rows;
}

/** The root alone, for a node that has related rows of its own. */
export const afresh = (joined: Joined, keep: string[]): Joined =>
  Object.fromEntries(['', ...keep].map((path) => [path, joined[path]]));

export const NEGATIONS = { '!=': '=', '!': '*', not_in: 'in', not_me: 'me' };

/** The to-many paths that an expression or a tree shares with the rest of the request. */
export function sharedPaths(node: any, context: Context): string[] {
  const inAll = (nodes: any[]) => nodes.flatMap((each) => sharedPaths(each, context));
  if (node?.call) return inAll(node.args ?? []);
  if (node?.type === 'and' || node?.type === 'or') return inAll(node.data);
  if (node?.type === 'with') return sharedPaths(node.data.filter, annotated(context, node.data));
  if (node?.type === 'operator') {
    const { attribute, operator, value } = node.data ?? node.operator;
    return operator in NEGATIONS || attribute.includes('___')
      ? []
      : inAll([{ field: attribute }, value]);
  }
  if (!node?.field || node.from || context.table === STAGE) return [];

  const path = mapped(node.field, context);
  const [first] = segmentsOf(path);
  if (first in context.annotations) return sharedPaths(context.annotations[first], context);
  const { toMany, relations, rest } = route(context.table, path);
  return rest[0] === 'count' ? toMany.filter((each) => each !== relations.join('.')) : toMany;
}

export const annotated = (context: Context, { annotations }: any): Context => ({
  ...context,
  annotations: { ...context.annotations, ...annotations },
});

/** The column of an answer that a path starts with, and the suffixes after it. */
export function columnOf(path: string, columns: string[]): [string, string[]] {
  if (columns.includes(path)) return [path, []];
  const segments = segmentsOf(path);
  for (let length = segments.length; length > 0; length--) {
    const column = columns.find((name) => samePath(name, segments.slice(0, length).join('.')));
    if (column) return [column, segments.slice(length)];
  }
  throw new Error(`The answer has no column ${path}.`);
}
