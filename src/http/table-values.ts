// How every kind of file reads the values of an answer.
import { type AnswerRow, doubleDigits, ExactNumber, type TypeKind } from '@lib/core';

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/;
/** A GET gives a duration as its seconds. */
const MAY_BE_DIGITS = new Set<TypeKind | undefined>(['integer', 'decimal', 'float', 'duration']);

/** A row from `mapRow` may lack a column, which may have the name of an object's method. */
export const valueIn = (row: AnswerRow, name: string): unknown =>
  Object.hasOwn(row, name) ? row[name] : undefined;

/** What JSON would show for an object of the application's, such as a `Date`. */
export function plainOf(value: unknown): unknown {
  const own = value as { toJSON?: () => unknown } | null | undefined;
  return typeof own?.toJSON === 'function' ? own.toJSON() : value;
}

/**
 * The text of a value that is a number, with an exponent only in a float. Digits are a number only
 * in a column of numbers, so a postcode or a version stays text.
 */
export function numberIn(value: unknown, kind?: TypeKind): string | undefined {
  switch (typeof value) {
    case 'number':
      return Number.isFinite(value) ? spelled(`${value}`, kind) : undefined;
    case 'bigint':
      return `${value}`;
    case 'string':
      return MAY_BE_DIGITS.has(kind) && NUMBER.test(value) ? spelled(value, kind) : undefined;
    default: {
      if (value instanceof ExactNumber) return value.digits;
      const plain = plainOf(value);
      return typeof plain === 'string' ? numberIn(plain, kind) : undefined;
    }
  }
}

const spelled = (number: string, kind?: TypeKind): string =>
  kind === 'float' || !number.includes('e') ? number : (doubleDigits(number) ?? number);
