import { QueryError } from '../errors.js';
import { column } from '../model/build.js';
import type { Path } from '../model/expr.js';
import { NO_NAMES, type ResolveContext } from './context.js';
import { itemOf, toManyHops } from './items.js';
import { resolveValue } from './path.js';
import { contextBehind, resolveRelation } from './traversal.js';

/** The rows that a quantifier or a related value ranges over. */
export interface Range {
  readonly path: Path;
  /** The context of what is said about them. Asking for it takes the right to read their fields. */
  enter(around: ResolveContext, at: string): Promise<ResolveContext>;
}

/** Resolves a path of relations, or one that leads to a JSON list. */
export async function resolveRange(
  path: string,
  context: ResolveContext,
  at: string,
): Promise<Range> {
  try {
    const traversal = await resolveRelation(path, context, at);
    return {
      path: traversal.path,
      enter: (around, place) => contextBehind(traversal, around, place),
    };
  } catch (error) {
    if (!isNoRelation(error)) throw error;
    const list = await resolveValue(path, context, at).catch((other: unknown) => {
      throw isNoRelation(other) ? error : other;
    });
    if (list.type.kind !== 'json') throw error;
    const item = itemOf(list, context, at);
    const row = {
      place: { around: context.row.place },
      names: NO_NAMES,
      hops: context.row.hops + toManyHops(item.path),
      outer: context.row,
      item: column([], item.column),
      identity: item.path[item.path.length - 1].link.to.key.map((key) => column([], key)),
    };
    return { path: item.path, enter: (around) => Promise.resolve({ ...around, row }) };
  }
}

const isNoRelation = (error: unknown): boolean =>
  error instanceof QueryError && ['type_mismatch', 'unknown_field'].includes(error.code);
