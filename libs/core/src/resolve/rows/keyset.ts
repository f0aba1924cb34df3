import { and, FALSE, isNull, isPresent, literal, or, test, TRUE } from '../../model/build.js';
import type { Expr, Literal, Sort } from '../../model/expr.js';
import { BOOLEAN, type TypeKind, type ValueType } from '../../model/types.js';
import { badCursor, type Position } from '../../values/cursor.js';
import { isInt64, plainDigits } from '../../values/numbers.js';
import { formatDate } from '../../values/time.js';
import { mayBeNull } from './order.js';

/**
 * The condition for the rows after a position, or before it. In the order `-cost, id`, the rows
 * after the one with the cost 50 and the id 7 are those where
 *
 *     (cost < 50 OR cost IS NULL) OR (cost = 50 AND id > 7)
 *
 * The database compares as it sorts, so this also holds under a collation that ignores case.
 */
export function beyond(
  order: readonly Sort[],
  { values, inclusive }: Position,
  side: 'after' | 'before',
): Expr {
  const at = `page.${side}`;
  if (values.length !== order.length) throw badCursor(at);
  const steps = order.map(({ by, descending }, i) => {
    const text = values[i];
    // Nulls come last in both directions: none is before a value, and nothing is after them.
    if (text === null) return { past: side === 'after' ? FALSE : isPresent(by), level: isNull(by) };
    const value = literalOf(text, by.type, at);
    const relation = descending === (side === 'after') ? '<' : '>';
    const nulls = side === 'after' && mayBeNull(by) ? isNull(by) : FALSE;
    return {
      past: or([test(relation, by, value), nulls]),
      level: test('=', by, value),
      reached: or([test(`${relation}=`, by, value), nulls]),
    };
  });
  const exact = steps.reduceRight<Expr>(
    (rest, { past, level }) => or([past, and([level, rest])]),
    inclusive ? TRUE : FALSE,
  );
  // An index cannot start its scan from an OR. It can from this, which says nothing new.
  return steps.length > 1 ? and([steps[0].reached ?? TRUE, exact]) : exact;
}

const NOT_FINITE = ['NaN', 'Infinity', '-Infinity'];
const isWhole = (text: string): boolean => /^-?\d+$/.test(text) && isInt64(text);
const whole = (text: string): string | undefined => (isWhole(text) ? text : undefined);
const number = (text: string): string | undefined =>
  NOT_FINITE.includes(text) ? text : plainDigits(text);

/** From what the primitive `export` gives to what a literal holds. The other types are text. */
const READERS: Partial<Record<TypeKind, (text: string) => unknown>> = {
  integer: plainDigits,
  decimal: number,
  float: number,
  boolean: (text) => text !== '0' && text !== 'false',
  date: (days) => (/^-?\d{1,7}$/.test(days) ? formatDate(Number(days)) : undefined),
  instant: (micros) => (micros.length < 19 ? whole(micros) : undefined),
  time: whole,
  duration: whole,
};

function literalOf(text: string, type: ValueType, at: string): Literal {
  const read = READERS[type.kind];
  const value = read ? read(text) : text;
  if (value === undefined || text.includes('\0')) throw badCursor(at);
  // An unsigned column holds integers past the range of a signed one.
  const isWide = type.kind === 'integer' && !isWhole(value as string);
  return literal(isWide ? { kind: 'decimal' } : typeof value === 'boolean' ? BOOLEAN : type, value);
}
