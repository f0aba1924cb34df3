import { QueryError } from '../errors.js';
import { call } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { TEXT } from '../model/types.js';
import { atLeast, atMost, calculate } from './arithmetic.js';
import type { FunctionContext } from './context.js';
import * as convert from './conversions.js';

/** No database holds a longer text, and some take only 32 bits for a position. */
const LONGEST_TEXT = 2 ** 30 - 1;

export const texts = (args: readonly Expr[], context: FunctionContext, at: string): Expr[] =>
  args.map((arg) => convert.asText(arg, context.calendar, at));
export const textForms = (args: readonly Expr[], context: FunctionContext, at: string): Expr[] =>
  args.map((arg) => convert.textForm(arg, context.calendar, at));

/** Positions before the first count towards the length, as in standard SQL. */
export function substring(
  [value, from, length]: readonly Expr[],
  context: FunctionContext,
  at: string,
): Expr {
  const [whole] = texts([value], context, at);
  const start = atMost(convert.asInteger(from, at), LONGEST_TEXT);
  if (!length) return call('substr', TEXT, whole, atLeast(start, 1));
  const count = convert.asInteger(length, at);
  if (count.kind === 'literal' && Number(count.value) < 0)
    throw new QueryError('invalid_value', 'A length cannot be negative.', at);
  const skipped = calculate('subtract', atLeast(start, 1), start);
  return call(
    'substr',
    TEXT,
    whole,
    atLeast(start, 1),
    atMost(atLeast(calculate('subtract', count, skipped), 0), LONGEST_TEXT),
  );
}
