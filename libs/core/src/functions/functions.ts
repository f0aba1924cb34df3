import { didYouMean, entryOf, invalidRequest, invalidValue, QueryError, quote } from '../errors.js';
import { enforce } from '../limits.js';
import {
  call,
  int,
  isNullLiteral,
  NULL,
  nullOf,
  sizeOf,
  test,
  text,
  when,
} from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { INTEGER, isOneOf, ORDERED, TEXT } from '../model/types.js';
import * as arithmetic from './arithmetic.js';
import { cast } from './casts.js';
import type { FunctionContext } from './context.js';
import * as convert from './conversions.js';
import { inSeconds } from './date-parts.js';
import { concatenated, replaced } from './growth.js';
import { substring, textForms, texts } from './text.js';
import { unify, widest } from './unify.js';

interface FunctionRule {
  readonly arity: readonly [least: number, most: number];
  build(args: readonly Expr[], context: FunctionContext, at: string): Expr;
}

/** As many as every database's functions take. */
const MANY = 100;
const MOST_DIGITS = 30;

function binary(
  build: (a: Expr, b: Expr, context: FunctionContext, at: string) => Expr,
): FunctionRule {
  return { arity: [2, 2], build: ([a, b], context, at) => build(a, b, context, at) };
}

function ofText(name: 'lower' | 'upper' | 'trim' | 'length', type = TEXT): FunctionRule {
  return {
    arity: [1, 1],
    build: (args, context, at) => call(name, type, ...texts(args, context, at)),
  };
}

function toWholeNumber(name: 'floor' | 'ceil'): FunctionRule {
  return {
    arity: [1, 1],
    build([value], _, at) {
      const number = convert.asNumber(value, at);
      return number.type.kind === 'integer' ? number : call(name, widest([number]), number);
    },
  };
}

function extreme(name: 'greatest' | 'least'): FunctionRule {
  return {
    arity: [2, MANY],
    build(args, context, at) {
      const values = unify(args, context, at);
      const [{ type }] = values;
      if (!isOneOf(type, ORDERED)) throw convert.mismatch(values[0], 'values with an order', at);
      if (type.kind === 'enum')
        return convert.memberAt(call(name, INTEGER, ...values.map(convert.positionOf)), type);
      const comparable =
        type.kind === 'json' ? values.map((value) => convert.asNumber(value, at)) : values;
      return call(name, comparable[0].type, ...comparable);
    },
  };
}

function round([value, places = int(0)]: readonly Expr[], _: FunctionContext, at: string): Expr {
  const digits = convert.asInteger(places, at);
  if (digits.kind === 'literal' && Math.abs(Number(digits.value)) > MOST_DIGITS) {
    throw invalidValue(`A number can be rounded to at most ${MOST_DIGITS} digits.`, at);
  }
  const bounded =
    digits.kind === 'literal'
      ? digits
      : when(
          test('>', digits, int(MOST_DIGITS)),
          int(MOST_DIGITS),
          arithmetic.atLeast(digits, -MOST_DIGITS),
        );
  return arithmetic.round(convert.asNumber(value, at), bounded);
}

function ofPeers(name: 'coalesce' | 'nullif', most: number): FunctionRule {
  return {
    arity: [2, most],
    build(args, context, at) {
      const values = unify(args, context, at);
      if (!isOneOf(values[0].type, name === 'nullif' ? ORDERED : [...ORDERED, 'array']))
        throw convert.mismatch(values[0], 'a plain value', at);
      return call(name, values[0].type, ...values);
    },
  };
}

/** The functions of expressions. Those that take one argument are also suffixes of paths. */
const FUNCTIONS: Record<string, FunctionRule> = {
  coalesce: ofPeers('coalesce', MANY),
  nullif: ofPeers('nullif', 2),
  greatest: extreme('greatest'),
  least: extreme('least'),
  if: {
    arity: [2, 3],
    build([condition, then, otherwise = NULL], context, at) {
      const branches = unify([then, otherwise], context, at);
      return when(convert.asBoolean(condition, at), branches[0], branches[1]);
    },
  },

  concat: {
    arity: [1, MANY],
    build: (args, context, at) => concatenated(text(''), ...textForms(args, context, at)),
  },
  concat_ws: {
    arity: [2, MANY],
    build: (args, context, at) =>
      concatenated(...(textForms(args, context, at) as [Expr, ...Expr[]])),
  },
  lower: ofText('lower'),
  upper: ofText('upper'),
  trim: ofText('trim'),
  length: ofText('length', INTEGER),
  substr: { arity: [2, 3], build: substring },
  replace: { arity: [3, 3], build: (args, context, at) => replaced(...texts(args, context, at)) },

  add: binary(arithmetic.add),
  subtract: binary(arithmetic.subtract),
  multiply: binary(arithmetic.multiply),
  divide: binary(arithmetic.divide),
  mod: binary(arithmetic.mod),
  bin: binary(arithmetic.bin),
  round: { arity: [1, 2], build: round },
  floor: toWholeNumber('floor'),
  ceil: toWholeNumber('ceil'),
  abs: {
    arity: [1, 1],
    build([value], _, at) {
      const amount = convert.asAmount(value, at);
      return call('abs', amount.type, amount);
    },
  },
  seconds: {
    arity: [1, 1],
    build([value], _, at) {
      if (!isOneOf(value.type, ['duration', 'null']))
        throw convert.mismatch(value, 'a duration', at);
      return inSeconds(isNullLiteral(value) ? nullOf(INTEGER) : value);
    },
  },

  cast: binary(cast),
  now: { arity: [0, 0], build: (_, context) => context.now() },
};

export const oneArgumentFunctions = Object.keys(FUNCTIONS).filter(
  (name) => name !== 'concat' && FUNCTIONS[name].arity[0] === 1,
);

export function applyFunction(
  name: string,
  args: readonly Expr[],
  context: FunctionContext,
  at: string,
): Expr {
  const rule = entryOf(FUNCTIONS, name);
  if (!rule) {
    throw new QueryError(
      'unknown_function',
      `There is no function ${quote(name)}.${didYouMean(name, Object.keys(FUNCTIONS))}`,
      `${at}.call`,
    );
  }
  const [least, most] = rule.arity;
  if (args.length < least || args.length > most) {
    const expected = least === most ? least : `${least} to ${most}`;
    throw invalidRequest(`${name} takes ${expected} arguments, not ${args.length}.`, `${at}.args`);
  }
  // Some functions walk their arguments, which must then be known to be small.
  enforce(context.limits, 'expressionSize', sizeOf(args), at);
  return rule.build(args, context, at);
}
