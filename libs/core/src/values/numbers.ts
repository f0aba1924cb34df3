import Big from 'big.js';

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,9})?$/i;
const LONGEST = 400;
const LARGEST_EXPONENT = 307;
const INT64 = 2n ** 63n;

/** A JSON number whose digits a double would change. */
export class ExactNumber {
  constructor(readonly digits: string) {}

  toJSON(): string {
    return this.digits;
  }
}

function numberIn(value: unknown): Big | undefined {
  const given = value instanceof ExactNumber ? value.digits : value;
  if (typeof given !== 'string' && typeof given !== 'number' && typeof given !== 'bigint')
    return undefined;
  const spelled = String(given).trim();
  if (spelled.length > LONGEST || !NUMBER.test(spelled)) return undefined;
  return new Big(spelled.replace(/^\+/, ''));
}

/**
 * A number as plain decimal text, or undefined if it is none, or is beyond what a double's exponent
 * can hold.
 */
export function plainDigits(value: unknown): string | undefined {
  if (Number.isSafeInteger(value)) return String(value);
  const number = numberIn(value);
  return number && Math.abs(number.e) <= LARGEST_EXPONENT ? number.toFixed() : undefined;
}

/** The same, but up to the very largest and the very smallest double. */
export function doubleDigits(value: unknown): string | undefined {
  const number = numberIn(value);
  const double = Number(number);
  return Number.isFinite(double) && (double || number?.eq(0)) ? number?.toFixed() : undefined;
}

export function isInt64(digits: string): boolean {
  return (
    !digits.includes('.') &&
    (digits.length < 19 || (BigInt(digits) < INT64 && BigInt(digits) > -INT64))
  );
}

/** Whether the shortest text of the nearest double is the same number. */
export function survivesDouble(digits: string): boolean {
  if (digits.length <= 15 && !digits.includes('e') && !digits.includes('E')) return true;
  const double = Number(digits);
  return Number.isFinite(double) && new Big(digits).eq(double);
}

/** Whether a JSON parser may already have changed the digits of this id or amount. */
export function mayBeRounded(value: unknown): boolean {
  return (
    typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER && Math.abs(value) < 1e20
  );
}

/** Whether a value is a number, but as large as `bound`, or too small for a double. */
export function isOutOfRange(value: unknown, bound: number): boolean {
  const given = value instanceof ExactNumber ? value.digits : value;
  if (typeof given !== 'number' && (typeof given !== 'string' || !NUMBER.test(given))) return false;
  return plainDigits(given) === undefined || Math.abs(Number(given)) >= bound;
}
