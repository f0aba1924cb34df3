import { unsupported, type ValueType } from '@lib/core';
import type { SqlExpr } from '../../ast/expr.js';
import { valueOf } from './primitives.js';

/** A key of digits is also a position in an array. */
export const isPosition = (key: string): boolean => /^(0|[1-9]\d{0,8})$/.test(key);

/** More keys that may be positions would make too many paths to try. */
const MOST_POSITIONS = 6;

/** Every JSON path that a list of keys can mean. At most one of them leads to a value. */
export function jsonPaths(keys: readonly SqlExpr[]): string[][] {
  const names = keys.map(valueOf<string>);
  if (names.filter(isPosition).length > MOST_POSITIONS) {
    throw unsupported(`Only PostgreSQL takes more than ${MOST_POSITIONS} numbers in a JSON path.`);
  }
  const member = (key: string): string => `.${JSON.stringify(key)}`;
  const steps = (key: string): string[] =>
    isPosition(key) ? [member(key), `[${key}]`] : [member(key)];
  return names.reduce(
    (paths, key) => paths.flatMap((path) => steps(key).map((step) => [...path, step])),
    [['$']],
  );
}

/** The values of a literal array as JSON texts. Those of the type `json` are that already. */
export function jsonItems(list: SqlExpr): string[] {
  const { kind } = list.type.element as ValueType;
  const isText = ['text', 'enum', 'uuid', 'date'].includes(kind);
  return valueOf<unknown[]>(list).map((value) => (isText ? JSON.stringify(value) : String(value)));
}
