import { QueryError } from '../errors.js';
import { enforce } from '../limits.js';
import { call } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { TEXT } from '../model/types.js';
import { childrenOf } from '../model/walk.js';
import { atLeast, atMost, calculate } from './arithmetic.js';
import type { FunctionContext } from './context.js';
import * as convert from './conversions.js';

/** What a replacement that comes from a field is taken to be long. */
const UNKNOWN_LENGTH = 100;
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

/** How many times longer than its fields a text can get. */
function growthOf(value: Expr): number {
  const inner =
    childrenOf(value).reduce(
      (sum, child) => sum + (child.kind === 'literal' ? 0 : growthOf(child)),
      0,
    ) || 1;
  if (value.kind !== 'call' || value.name !== 'replace') return inner;
  const replacement = value.args[2];
  return (
    inner *
    (replacement.kind === 'literal'
      ? Math.max(1, String(replacement.value).length / Math.max(1, lengthOf(value.args[1])))
      : UNKNOWN_LENGTH)
  );
}

const lengthOf = (value: Expr): number =>
  value.kind === 'literal' ? String(value.value).length : 1;

export function replace(args: readonly Expr[], context: FunctionContext, at: string): Expr {
  const replaced = call('replace', TEXT, ...texts(args, context, at));
  // First the size, which bounds the walk that works out the growth.
  enforce(context.limits, 'expressionSize', replaced.size, at);
  enforce(context.limits, 'expressionSize', growthOf(replaced), at);
  return replaced;
}
