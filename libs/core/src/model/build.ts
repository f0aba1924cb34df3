import { ask, canonical, derive, type Given, Param, reveal } from '../params/param.js';
import type { ColumnRef, Expr, KeyRef, Literal, Not, Path, Some } from './expr.js';
import { toManyPaths } from './paths.js';
import type { PrimitiveName } from './primitives.js';
import type { Column, Link } from './schema.js';
import { BOOLEAN, INTEGER, TEXT, UNTYPED, type ValueType } from './types.js';

export function sizeOf(parts: readonly Expr[]): number {
  let size = 1;
  for (const part of parts) size += part.size;
  return size;
}

/** `value` may be a parameter, but not one that stands for null or for a boolean. */
export function literal(type: ValueType, value: unknown): Literal {
  if (value instanceof Param) return parameter(type, canonical(value));
  return { kind: 'literal', type, size: 1, value };
}

/** A literal that is never taken for another of the same value, so no plan depends on that. */
export const loneLiteral = (type: ValueType, value: unknown): Literal =>
  value instanceof Param ? parameter(type, value) : literal(type, value);

function parameter(type: ValueType, param: Param): Literal {
  return {
    kind: 'literal',
    type,
    size: 1,
    param,
    get value() {
      return reveal(param);
    },
  };
}

/** A literal's value in the form that `derive`, `ask` and a statement's `bind` take. */
export const givenOf = <T = string>(of: Literal): Given<T> => (of.param ?? of.value) as Given<T>;

/** The literal that `read` makes of a value. Only its type is asked of a parameter. */
export function literalFrom<T>(given: Given<T>, read: (value: T) => Literal): Literal {
  const made = derive(given, read);
  if (!(made instanceof Param)) return made;
  const type = ask(made, (one) => one.type);
  const value = derive(made, (one) => one.value);
  const steers = ask(value, (one) => one === null || typeof one === 'boolean');
  return literal(type, steers ? reveal(value) : value);
}

export const nullOf = (type: ValueType): Literal => literal(type, null);
export const text = (value: string): Literal => literal(TEXT, value);
export const int = (value: number | bigint): Literal => ({
  ...literal(INTEGER, String(value)),
  constant: true,
});
export const arrayOf = (element: ValueType, values: Given<readonly unknown[]>): Literal =>
  literal({ kind: 'array', element }, values);

export const TRUE = literal(BOOLEAN, true);
export const FALSE = literal(BOOLEAN, false);
export const NULL = nullOf(UNTYPED);

export const isNullLiteral = (expr: Expr): boolean =>
  expr.kind === 'literal' && givenOf<unknown>(expr) === null;
export const isTrue = (expr: Expr): boolean =>
  expr.kind === 'literal' && givenOf<unknown>(expr) === true;
/** Whether a condition is known to select nothing. */
export const isFalse = (expr: Expr): boolean =>
  expr.kind === 'literal' && !expr.param && (expr.value === false || expr.value === null);

export function column(path: Path, of: Column): ColumnRef {
  return { kind: 'column', type: of.type, size: 1, path, column: of };
}

/** A column that is null exactly when there is no row at the end of a path. */
export const presenceOf = (path: Path): Expr => column(path, witnessOf(path[path.length - 1].link));

/** A column that is not null in any row that a hop leads to. */
export const witnessOf = (link: Link): Column => (link.list ? link.to.key[0] : link.on[0][1]);

export const keyRef = (index: number, type: ValueType): KeyRef => ({
  kind: 'key',
  type,
  size: 1,
  index,
});

export function call(name: PrimitiveName, type: ValueType, ...args: readonly Expr[]): Expr {
  return { kind: 'call', type, size: sizeOf(args), name, args };
}

/**
 * The same value under another type that is held in the same way, such as a duration and its
 * microseconds.
 */
export function retype(expr: Expr, type: ValueType): Expr {
  if (expr.type === type) return expr;
  return expr.kind === 'literal' && expr.param ? parameter(type, expr.param) : { ...expr, type };
}

export const test = (name: PrimitiveName, ...args: readonly Expr[]): Expr =>
  call(name, BOOLEAN, ...args);

/** The operands of an `and` or an `or`; anything else is its own only operand. */
export function operandsOf(name: 'and' | 'or', condition: Expr): readonly Expr[] {
  return condition.kind === 'call' && condition.name === name ? condition.args : [condition];
}

/**
 * A part that names a to-many relation is never dropped: it says which rows a measure of the whole
 * is taken over.
 */
const mayDrop = (parts: readonly Expr[]): boolean => !toManyPaths(parts).length;

/** Drops the operands that make no difference, and merges nested groups of the same kind. */
function group(
  name: 'and' | 'or',
  conditions: readonly Expr[],
  [neutral, decisive]: readonly Literal[],
): Expr {
  const operands: Expr[] = [];
  for (const condition of conditions) {
    if (condition.kind !== 'literal') operands.push(...operandsOf(name, condition));
    else if (isTrue(condition) !== isTrue(decisive)) continue;
    else if (mayDrop(conditions)) return decisive;
    else operands.push(condition);
  }
  return operands.length > 1 ? test(name, ...operands) : (operands[0] ?? neutral);
}

export const and = (conditions: readonly Expr[]): Expr => group('and', conditions, [TRUE, FALSE]);
export const or = (conditions: readonly Expr[]): Expr => group('or', conditions, [FALSE, TRUE]);

export function not(operand: Expr, shared: readonly Path[] = []): Not | Literal {
  if (operand.kind === 'literal') return isTrue(operand) ? FALSE : TRUE;
  return { kind: 'not', type: BOOLEAN, size: operand.size + 1, shared, operand };
}

export function some(path: Path, where: Expr): Some | Literal {
  return isFalse(where)
    ? FALSE
    : { kind: 'some', type: BOOLEAN, size: where.size + 1, from: [], path, where };
}

/** `operand` as it is in the row where the nearest quantifier or related value stands. */
export function outer(operand: Expr): Expr {
  if (operand.kind === 'literal') return operand;
  return { kind: 'outer', type: operand.type, size: operand.size + 1, operand };
}

export function isNull(value: Expr): Expr {
  if (value.kind === 'literal') return isNullLiteral(value) ? TRUE : FALSE;
  return test('is_null', value);
}

/** Unlike `not`, this is about the same related rows as its surroundings. */
export function isNotTrue(condition: Expr): Expr {
  return condition.kind === 'literal' ? not(condition) : test('is_not_true', condition);
}

/** A condition on a value that no row passes. */
export const never = (value: Expr): Expr => and([FALSE, isNull(value)]);

export const isPresent = (value: Expr): Expr => isNotTrue(isNull(value));

export function when(condition: Expr, then: Expr, otherwise: Expr = nullOf(then.type)): Expr {
  if (condition.kind === 'literal' && mayDrop([isTrue(condition) ? otherwise : then]))
    return isTrue(condition) ? then : retype(otherwise, then.type);
  return call('if', then.type, condition, then, otherwise);
}
