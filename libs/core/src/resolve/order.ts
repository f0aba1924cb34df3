import { sortsOf } from '../functions/conversions.js';
import { invalidRequest, quote, typeMismatch } from '../errors.js';
import { column, keyRef } from '../model/build.js';
import type { Expr, Path, Sort } from '../model/expr.js';
import { toManyPaths } from '../model/paths.js';
import type { Key, Ordering } from '../model/query.js';
import type { Page } from '../model/types.js';
import { collect, pathId } from '../model/walk.js';
import { derive, type Given } from '../params/param.js';
import { splitDirection } from '../parse/shape.js';
import type { AnswerShape } from './answer-shape.js';
import type { ResolveContext } from './context.js';
import { resolveValue } from './path.js';

/** A term of an ordering of rows. */
export interface RowTerm {
  readonly path: string;
  readonly value: Expr;
  readonly sorts: readonly Sort[];
}

/**
 * Resolves an ordering of rows. A term may cross only the to-many relations in `grain`, or a row
 * would have many places.
 */
export async function resolveRowTerms(
  spelled: readonly string[],
  grain: readonly Path[],
  context: ResolveContext,
  at: string,
): Promise<RowTerm[]> {
  const own = new Set(grain.map(pathId));
  const terms: RowTerm[] = [];
  for (const { name: path, descending } of spelled.map(splitDirection)) {
    const value = context.resolution.spend(await resolveValue(path, context, at), at);
    if (toManyPaths([value]).some((crossed) => !own.has(pathId(crossed)))) {
      const message = `${quote(path)} has many values for one row, so it cannot order them.`;
      throw typeMismatch(message, at);
    }
    terms.push({ path, value, sorts: sortsOf(value, descending, at) });
  }
  return terms;
}

export async function resolveOrdering(
  ...args: Parameters<typeof resolveRowTerms>
): Promise<Sort[]> {
  return (await resolveRowTerms(...args)).flatMap(({ sorts }) => sorts);
}

/** Sorts by the parts of a key, also those that a client could not sort by. */
export const ascending = (parts: readonly Expr[], at: string): Sort[] =>
  parts.flatMap((by) =>
    by.type.kind === 'opaque' ? { by, descending: false } : sortsOf(by, false, at),
  );

/** How many rows or groups come before a page. A page far past the last is empty like any. */
export const offsetOf = ({ number, size }: Page): Given<number> =>
  derive(number, (each) => Math.min((each - 1) * size, Number.MAX_SAFE_INTEGER));

/** Settles ties: by the primary key of the row, and then by those of its rows along `grain`. */
export function byIdentity(grain: readonly Path[], { row }: ResolveContext, at: string): Sort[] {
  const own = row.identity ?? row.resource?.table.key.map((key) => column([], key)) ?? [];
  const related = grain.flatMap((path) =>
    path[path.length - 1].link.to.key.map((key) => column(path, key)),
  );
  return ascending([...own, ...related], at);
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
  const message = 'This column depends on other keys, so it cannot rank the values of one.';
  throw invalidRequest(message, at);
}
