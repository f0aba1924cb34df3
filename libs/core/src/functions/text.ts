import { invalidValue } from '../errors.js';
import { call, givenOf } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { TEXT } from '../model/types.js';
import { ask } from '../params/param.js';
import { atLeast, atMost, calculate } from './arithmetic.js';
import type { FunctionContext } from './context.js';
import * as convert from './conversions.js';

/** No database holds a longer text, and some take only 32 bits for a position. */
const LONGEST_TEXT = 2 ** 30 - 1;

export const texts = (args: readonly Expr[], context: FunctionContext, at: string): Expr[] =>
  args.map((arg) => convert.asText(arg, context.calendar, at));
export const textForms = (args: readonly Expr[], context: FunctionContext, at: string): Expr[] =>
  args.map((arg) => convert.textForm(arg, context.calendar, at));

/** Most positions are constants, which need none of the checks below. */
const isInRange = (position: Expr): boolean =>
  position.kind === 'literal' && ask(givenOf(position), (n) => +n >= 1 && +n <= LONGEST_TEXT);

/** Positions before the first count towards the length, as in standard SQL. */
export function substring(
  [value, from, length]: readonly Expr[],
  context: FunctionContext,
  at: string,
): Expr {
  const [whole] = texts([value], context, at);
  const first = convert.asInteger(from, at);
  const count = length && convert.asInteger(length, at);
  if (count?.kind === 'literal' && Number(count.value) < 0)
    throw invalidValue('A length cannot be negative.', at);
  const positions = count ? [first, count] : [first];
  if (positions.every(isInRange)) return call('substr', TEXT, whole, ...positions);

  const start = atMost(first, LONGEST_TEXT);
  if (!count) return call('substr', TEXT, whole, atLeast(start, 1));
  const skipped = calculate('subtract', atLeast(start, 1), start);
  const taken = atMost(atLeast(calculate('subtract', count, skipped), 0), LONGEST_TEXT);
  return call('substr', TEXT, whole, atLeast(start, 1), taken);
}
