import { sortsOf } from '../functions/conversions.js';
import { QueryError, quote } from '../errors.js';
import { column, keyRef } from '../model/build.js';
import type { Expr, Path, Sort } from '../model/expr.js';
import { toManyPaths } from '../model/paths.js';
import type { Key, Ordering } from '../model/query.js';
import { collect, pathId } from '../model/walk.js';
import { splitDirection } from '../parse/shape.js';
import type { AnswerShape } from './answer-shape.js';
import type { ResolveContext } from './context.js';
import { resolveValue } from './path.js';

/**
 * Resolves an ordering of rows. A term may cross only the to-many relations in `grain`, or a row
 * would have many places.
 */
export async function resolveOrdering(
  terms: readonly string[],
  grain: readonly Path[],
  context: ResolveContext,
  at: string,
): Promise<Sort[]> {
  const own = new Set(grain.map(pathId));
  const sorts: Sort[] = [];
  for (const { name, descending } of terms.map(splitDirection)) {
    const value = context.resolution.spend(await resolveValue(name, context, at), at);
    if (toManyPaths([value]).some((path) => !own.has(pathId(path)))) {
      throw new QueryError(
        'invalid_request',
        `${quote(name)} has many values for one row, so it cannot order them.`,
        at,
      );
    }
    sorts.push(...sortsOf(value, descending, at));
  }
  return sorts;
}

/** Settles ties: by the primary key of the row, and then by those of its rows along `grain`. */
export function byIdentity(grain: readonly Path[], { row }: ResolveContext, at: string): Sort[] {
  const own = row.identity ?? row.resource?.table.key.map((key) => column([], key)) ?? [];
  const related = grain.flatMap((path) =>
    path[path.length - 1].link.to.key.map((key) => column(path, key)),
  );
  return [...own, ...related].flatMap((by) =>
    by.type.kind === 'opaque' ? { by, descending: false } : sortsOf(by, false, at),
  );
}

/** A term of `order_by`: a key, a result, or a result on the rows grouped by one key alone. */
export interface OrderTerm {
  readonly descending: boolean;
  readonly key?: number;
  readonly result?: string;
  readonly value: Expr;
}

export async function resolveOrderTerm(term: string, answer: AnswerShape): Promise<OrderTerm> {
  const spelledOut = answer.names.includes(term) && !answer.names.includes(term.slice(1));
  const { name, descending } = spelledOut
    ? { name: term, descending: false }
    : splitDirection(term);
  const value = await answer.result(name);
  if (value) return { descending, result: name, value };
  const key = answer.findKey(name);
  if (key >= 0) return { descending, key, value: groupOf(answer.keys, key) };
  for (const result of answer.names.slice(answer.keys.length)) {
    const separator = ['__', '.'].find((candidate) => name.endsWith(candidate + result));
    const alone = separator ? answer.findKey(name.slice(0, -(separator + result).length)) : -1;
    if (alone < 0) continue;
    return {
      descending,
      key: alone,
      result,
      value: aboutKeys((await answer.result(result)) as Expr, [alone], 'order_by'),
    };
  }
  throw answer.unknown(name, 'order_by');
}

const groupOf = (keys: readonly Key[], index: number): Expr =>
  keyRef(index, keys[index].group.type);

export const sortsByKey = (keys: readonly Key[], index: number, descending = false): Sort[] =>
  sortsOf(groupOf(keys, index), descending, 'group_by');

export function orderingsOf(
  { key, result, value, descending }: OrderTerm,
  keys: readonly Key[],
): Ordering[] {
  const sorts = sortsOf(value, descending, 'order_by');
  if (key === undefined || result === undefined) return sorts;
  return [...sorts.map((sort) => ({ ...sort, alone: key })), ...sortsByKey(keys, key)];
}

/** Refuses a column that has no value on the rows grouped by these keys alone. */
export function aboutKeys(value: Expr, keys: readonly number[], at: string): Expr {
  const windows = collect([value], 'window').flatMap(({ within, range }) =>
    range ? [...within, range.key] : within,
  );
  const used = [...collect([value], 'key').map(({ index }) => index), ...windows];
  if (used.every((index) => keys.includes(index))) return value;
  throw new QueryError(
    'invalid_request',
    'This column depends on other keys, so it cannot rank the values of one.',
    at,
  );
}
