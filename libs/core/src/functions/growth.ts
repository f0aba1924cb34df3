import { call, int, test } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { type Growth, INTEGER, isOneOf, TEXT, type ValueType } from '../model/types.js';
import { childrenOf } from '../model/walk.js';

// `replace` and `concat` make a text longer, and nested in each other they multiply: a title can
// become gigabytes inside the database, before any limit on the answer applies. So each text has
// a bound on its length. Where that bound is large, the database works out the length first, and
// fails rather than build the text.

/** Characters in one built text. */
const LONGEST_BUILT = 1_000_000;
/** A text within this bound is built without a check, as nearly all are. */
const HARMLESS: Growth = { factor: 32, fixed: 2_000 };

const DATA: Growth = { factor: 1, fixed: 0 };
/** A number, a date or the like, as text. */
const SHORT: Growth = { factor: 0, fixed: 40 };

const isHarmless = ({ factor, fixed }: Growth): boolean =>
  factor <= HARMLESS.factor && fixed <= HARMLESS.fixed;

function merge(growths: readonly Growth[], combine: (a: number, b: number) => number): Growth {
  return {
    factor: growths.map(({ factor }) => factor).reduce((a, b) => combine(a, b), 0),
    fixed: growths.map(({ fixed }) => fixed).reduce((a, b) => combine(a, b), 0),
  };
}

const scaled = ({ factor, fixed }: Growth, by: number): Growth => ({
  factor: factor && factor * by,
  fixed: fixed && fixed * by,
});

const lengthOfLiteral = (value: Expr): number | undefined =>
  value.kind === 'literal'
    ? String((value.value as string | number | null) ?? '').length
    : undefined;

function growthOf(value: Expr): Growth {
  if (!isOneOf(value.type, ['text', 'json', 'array', 'opaque'])) return SHORT;
  switch (value.kind) {
    case 'literal':
      return { factor: 0, fixed: lengthOfLiteral(value) as number };
    case 'call':
      return growthOfCall(value.name, value.args);
    case 'related':
      return growthOf(value.value);
    case 'outer':
    case 'window':
      return growthOf(value.operand);
    case 'query':
      return growthOf(value.query.results[0].value);
    case 'aggregate':
      // A list is as long as a whole table, so that whatever lengthens it needs a check.
      return value.name === 'join'
        ? HARMLESS
        : merge([DATA, ...value.args.map(growthOf)], Math.max);
    default:
      return value.type.growth ?? merge([DATA, ...childrenOf(value).map(growthOf)], Math.max);
  }
}

function growthOfCall(name: string, args: readonly Expr[]): Growth {
  if (name === 'unless_too_long') return { factor: 0, fixed: LONGEST_BUILT };
  if (name === 'replace') return scaled(growthOf(args[0]), stretchOf(args));
  if (name !== 'concat_ws') return merge(args.map(growthOf), Math.max);
  const [separator, ...parts] = args.map(growthOf);
  return merge([scaled(separator, parts.length - 1), ...parts], (a, b) => a + b);
}

/** How many characters one character can become. A field's length is not known here. */
function stretchOf([, old, replacement]: readonly Expr[]): number {
  const { factor, fixed } = growthOf(replacement);
  return factor ? Infinity : Math.max(1, fixed / (lengthOfLiteral(old) || 1));
}

const lengthOf = (text: Expr): Expr =>
  call('coalesce', INTEGER, call('length', INTEGER, text), int(0));
const product = (a: Expr, b: Expr): Expr => call('times', INTEGER, a, b);
const unlessTooLong = (isTooLong: Expr, text: Expr): Expr =>
  call('unless_too_long', TEXT, isTooLong, text);

/** The check takes the worst case, in which the whole text is made of `old`. */
export function replaced(...args: readonly Expr[]): Expr {
  const built = call('replace', TEXT, ...args);
  if (stretchOf(args) === 1 || isHarmless(growthOf(built))) return built;
  const [whole, old, replacement] = args.map(lengthOf);
  const room = product(int(LONGEST_BUILT), call('greatest', INTEGER, old, int(1)));
  return unlessTooLong(test('>', product(whole, replacement), room), built);
}

export function concatenated(separator: Expr, ...parts: readonly Expr[]): Expr {
  const built = call('concat_ws', TEXT, separator, ...parts);
  if (parts.length === 1 || isHarmless(growthOf(built))) return built;
  const length = parts
    .map(lengthOf)
    .reduce((a, b) => call('plus', INTEGER, a, b), product(lengthOf(separator), int(parts.length)));
  return unlessTooLong(test('>', length, int(LONGEST_BUILT)), built);
}

/** A list holds an item for every row, so an item that has been lengthened must stay short. */
export function asItem(value: Expr): Expr {
  if (value.type.kind !== 'text' || isHarmless(growthOf(value))) return value;
  return unlessTooLong(test('>', lengthOf(value), int(HARMLESS.fixed)), value);
}

/** The type of a key or a column that stands for `value`, which keeps its bound. */
export function typeStandingFor(value: Expr): ValueType {
  return value.type.kind === 'text' ? { ...value.type, growth: growthOf(value) } : value.type;
}
