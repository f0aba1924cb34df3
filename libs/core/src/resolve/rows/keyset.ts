import {
  and,
  FALSE,
  isFalse,
  isNull,
  isPresent,
  literal,
  literalFrom,
  or,
  test,
  TRUE,
} from '../../model/build.js';
import type { Expr, Literal, Sort } from '../../model/expr.js';
import { type Beyond, mayBeNull } from '../../model/rows.js';
import { DECIMAL, type TypeKind, type ValueType } from '../../model/types.js';
import { ask, derive, type Given, reveal } from '../../params/param.js';
import { badCursor, type Position } from '../../values/cursor.js';
import { extreme, isExtreme, mayBeExtreme } from '../../values/extremes.js';
import { doubleDigits, isInt64, plainDigits } from '../../values/numbers.js';
import { formatDate } from '../../values/time.js';

/**
 * The condition for the rows after a position, or before it. In the order `-cost, id`, the rows
 * after the one with the cost 50 and the id 7 are those where
 *
 *     cost <= 50 AND (cost < 50 OR id > 7), or cost IS NULL
 *
 * The database compares as it sorts, so this also holds under a collation that ignores case.
 */
export function beyond(
  order: readonly Sort[],
  position: Given<Position>,
  side: 'after' | 'before',
): Beyond {
  const at = `page.${side}`;
  if (!order.length || ask(position, ({ values }) => values.length) !== order.length)
    throw badCursor(at);
  const inclusive = ask(position, (read) => read.inclusive);
  const isForwards = side === 'after';

  function from(index: number): Beyond {
    const { by, descending } = order[index];
    const amongTies = index + 1 < order.length ? either(from(index + 1)) : inclusive ? TRUE : FALSE;
    const text = derive(position, ({ values }) => values[index]);
    // Nulls come last in both directions: every value is before them, and none after them.
    if (ask(text, (read) => read === null)) {
      const amongNulls = and([isNull(by), amongTies]);
      return { amongValues: isForwards ? FALSE : isPresent(by), amongNulls };
    }
    const value = valueOf(text as Given<string>, by.type, at);
    const relation = descending === isForwards ? '<' : '>';
    const past = test(relation, by, value);
    // An index can start its scan from this form, and not from `past OR (equal AND …)`.
    const reached = and([test(`${relation}=`, by, value), or([past, amongTies])]);
    return {
      amongValues: isFalse(amongTies) ? past : reached,
      amongNulls: isForwards && mayBeNull(by) ? isNull(by) : FALSE,
    };
  }
  return from(0);
}

const either = ({ amongValues, amongNulls }: Beyond): Expr => or([amongValues, amongNulls]);

const isWhole = (text: string): boolean => /^-?\d+$/.test(text) && isInt64(text);
const whole = (text: string): string | undefined => (isWhole(text) ? text : undefined);

/** From what the primitive `export` gives to what a literal holds. The other types are text. */
const READERS: Partial<Record<TypeKind, (text: string) => unknown>> = {
  integer: plainDigits,
  decimal: doubleDigits,
  float: doubleDigits,
  boolean: (text) => text !== '0' && text !== 'false',
  date: (days) => (/^-?\d{1,7}$/.test(days) ? formatDate(Number(days)) : undefined),
  instant: (micros) => (/^-?\d{1,18}$/.test(micros) ? micros : undefined),
  time: whole,
  duration: whole,
  // Bytes come as hexadecimal digits. Anything else is left for the database to read.
  opaque: (text) => (/^0x[\da-f]*$/i.test(text) ? Buffer.from(text.slice(2), 'hex') : text),
};

function valueOf(text: Given<string>, type: ValueType, at: string): Expr {
  if (mayBeExtreme(type) && ask(text, (read) => isExtreme(read, type))) {
    return extreme(reveal(text), type);
  }
  return literalFrom(type.kind === 'opaque' ? reveal(text) : text, (read) =>
    literalOf(read, type, at),
  );
}

function literalOf(text: string, type: ValueType, at: string): Literal {
  const read = READERS[type.kind];
  const value = read ? read(text) : text;
  if (value === undefined) throw badCursor(at);
  // An unsigned column holds integers past the range of a signed one.
  const isWide = type.kind === 'integer' && !isWhole(value as string);
  return literal(isWide ? DECIMAL : type, value);
}
