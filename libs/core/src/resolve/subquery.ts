import { QueryError, quote, unknownField } from '../errors.js';
import { column } from '../model/build.js';
import type { Expr, Path } from '../model/expr.js';
import { isOneOf } from '../model/types.js';
import type { ResolveContext, RowContext } from './context.js';
import { itemOf, toManyHops } from './items.js';
import { resolveValue } from './path.js';
import { contextBehind, resolveRelation } from './traversal.js';

/** The rows that a quantifier or a related value ranges over. */
export interface Range {
  readonly path: Path;
  /** The context of what is said about them. Asking for it takes the right to read their fields. */
  enter(around: ResolveContext, at: string): Promise<ResolveContext>;
}

/** Resolves a path of relations, or one that leads to an array or a JSON list. */
export async function resolveRange(
  path: string,
  context: ResolveContext,
  at: string,
): Promise<Range> {
  const missed = context.row.paths?.entryBehind(path);
  if (missed !== undefined) {
    throw unknownField(`${quote(missed)} cannot be mapped in here. Map all of ${quote(path)}.`, at);
  }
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
    if (!isOneOf(list.type, ['json', 'array'])) throw error;
    return itemsRange(list, context, at);
  }
}

/** Among a list's items, `each` is the item itself, and any other path is of its JSON keys. */
function itemsRange(list: Expr, context: ResolveContext, at: string): Range {
  const { path, column: item } = itemOf(list, context, at);
  const value = column([], item);
  const row: RowContext = {
    place: { around: context.row.place },
    names: {
      find: (name) => (name === 'each' ? () => Promise.resolve({ value }) : undefined),
      all: () => ['each'],
    },
    hops: context.row.hops + toManyHops(path),
    outer: context.row,
    item: value.type.kind === 'json' ? value : undefined,
    identity: path[path.length - 1].link.to.key.map((key) => column([], key)),
  };
  return { path, enter: (around) => Promise.resolve({ ...around, row }) };
}

const isNoRelation = (error: unknown): boolean =>
  error instanceof QueryError && ['type_mismatch', 'unknown_field'].includes(error.code);
