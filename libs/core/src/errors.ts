import { closest, distance } from 'fastest-levenshtein';
import { ExactNumber } from './values/numbers.js';
import type { ErrorCode } from './wire/index.js';

const QUOTED_LENGTH = 80;

/**
 * A request that cannot be answered. Its message goes to the client, so it names only what the
 * client may know.
 *
 * @example
 * throw new QueryError('invalid_value', 'A radius cannot be negative.');
 */
export class QueryError extends Error {
  override readonly name = 'QueryError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** Where in the request the cause is, such as `filters.data[1].data.attribute`. */
    readonly path?: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

const withCode = (code: ErrorCode) => (message: string, at?: string) =>
  new QueryError(code, message, at);

export const invalidRequest = withCode('invalid_request');
export const invalidValue = withCode('invalid_value');
export const typeMismatch = withCode('type_mismatch');
export const unknownField = withCode('unknown_field');
export const unsupported = withCode('unsupported');

/** A mistake of the application's, which no client can mend. */
export class SetupError extends Error {
  override readonly name = 'SetupError';

  constructor(resource: string, problem: string) {
    super(`Resource '${resource}': ${problem}`);
  }
}

/** Gives an error the place where it arose, unless it has one. */
export function locate(error: unknown, at: string): unknown {
  return error instanceof QueryError && error.path === undefined
    ? new QueryError(error.code, error.message, at)
    : error;
}

/**
 * Places an error of a stage or a nested query in the whole request: under `then`, the path
 * `group_by[0]` becomes `then.group_by[0]`.
 */
export function placeUnder(error: unknown, at: string): unknown {
  if (!(error instanceof QueryError)) return error;
  const path = error.path === undefined ? at : `${at}.${error.path}`;
  return new QueryError(error.code, error.message, path, { cause: error.cause });
}

/** A client's value as it appears in a message: short, and never walked into. */
export function quote(value: unknown): string {
  if (typeof value === 'string')
    return `'${value.length > QUOTED_LENGTH ? `${value.slice(0, QUOTED_LENGTH)}…` : value}'`;
  if (value instanceof ExactNumber) return quote(value.digits).slice(1, -1);
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Letter case and separators aside, since `groupBy` is as close to `group_by` as can be. */
const bare = (name: string): string => name.toLowerCase().replace(/(?<=\w)[_-](?=\w)/g, '');

/** A slip of the hand: a wrong letter in three, or two letters that changed places. */
function isClose(name: string, other: string): boolean {
  const edits = distance(name, other);
  const isShuffled = [...name].sort().join('') === [...other].sort().join('');
  return edits <= Math.min(name.length, other.length + 1) / 3 || (edits === 2 && isShuffled);
}

/** The known name that was most likely meant, if any is close. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  if (name.length > QUOTED_LENGTH) return undefined;
  const typed = bare(name);
  const close = [...known].filter(
    (one) => one.length <= QUOTED_LENGTH && isClose(typed, bare(one)),
  );
  return close.length ? closest(name, close) : undefined;
}

export function didYouMean(name: string, known: Iterable<string>): string {
  const meant = nearest(name, known);
  return meant === undefined ? '' : ` Did you mean ${quote(meant)}?`;
}

/** Reads a table by a client's name, which may be `constructor` or `__proto__`. */
export function entryOf<T>(table: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}
