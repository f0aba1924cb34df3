import type { Calendar } from './calendar.js';
import { RELATIONS, type Row } from './tables.js';

/** What a path is read against. */
export interface Context extends Calendar {
  table: string;
  user?: number;
  annotations: Record<string, any>;
  /** In a measure's filter: the to-many paths that mean the row being measured, even under a negation. */
  pinned: string[];
}

/** One joined row: the root under `''`, and a row or null for each to-many path. */
export type Joined = Record<string, Row | null>;

export const segmentsOf = (path: string) => path.split(/\.|__/);
export const samePath = (a: string, b: string) => segmentsOf(a).join() === segmentsOf(b).join();

/** Splits a path into the relations that it starts with, and the rest. */
export function route(table: string, path: string) {
  const rest = segmentsOf(path).flatMap((name) =>
    name.endsWith('_id') ? [name.slice(0, -3), 'pk'] : name,
  );
  const relations: string[] = [];
  const toMany: string[] = [];
  while (RELATIONS[table][rest[0]]) {
    const { target, many } = RELATIONS[table][rest[0]];
    relations.push(rest.shift()!);
    if (many) toMany.push(relations.join('.'));
    table = target;
  }
  return { relations, toMany, table, rest };
}

/** The rows at the end of the relations. A path that `joined` has a row for leads to that row alone. */
export function follow(joined: Joined, relations: string[]): Row[] {
  if (relations.length === 0) return [joined['']!];
  const bound = joined[relations.join('.')];
  if (bound !== undefined) return bound ? [bound] : [];
  return follow(joined, relations.slice(0, -1)).flatMap((row) => row[relations.at(-1)!]);
}

/** LEFT JOINs each path that is not joined yet. A path comes after its prefixes. */
export function join(rows: Joined[], paths: string[]): Joined[] {
  for (const path of new Set(paths)) {
    rows = rows.flatMap((joined) => {
      const related = follow(joined, path.split('.'));
      return (related.length ? related : [null]).map((row) => ({ ...joined, [path]: row }));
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
  if (node?.type === 'with') return inAll([node.data.filter]);
  if (node?.type === 'operator') {
    const { attribute, operator, value } = node.data ?? node.operator;
    return operator in NEGATIONS || attribute.includes('___')
      ? []
      : inAll([{ field: attribute }, value]);
  }
  if (!node?.field || node.from) return [];

  const [first] = segmentsOf(node.field);
  if (first in context.annotations) return sharedPaths(context.annotations[first], context);
  const { toMany, relations, rest } = route(context.table, node.field);
  return rest[0] === 'count' ? toMany.filter((path) => path !== relations.join('.')) : toMany;
}
