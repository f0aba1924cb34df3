import { isOneOf, TEXTS } from '@lib/core';
import { dialectText } from '../../ast/build.js';
import type { SqlCall } from '../../ast/expr.js';
import type { AggregateWriter, Dialect, RenderContext, Primitive } from '../dialect.js';
import {
  aggregateFn,
  filterClause,
  STANDARD_AGGREGATES,
  STANDARD_WINDOWS,
} from '../standard/aggregates.js';
import { storedZone } from '../standard/columns.js';
import { comparisons } from '../standard/comparisons.js';
import {
  fn,
  isOfDecimals,
  operator,
  STANDARD_PRIMITIVES,
  isValue,
  paramOf,
  valueOf,
} from '../standard/primitives.js';
import { bin } from './bins.js';
import { distribute } from './citus/index.js';
import { read, store } from './columns.js';
import { DOCUMENTS, ITEMS } from './documents.js';
import { exactly } from './floats.js';
import { quote } from './quoting.js';
import { readRollup } from './rollups/read.js';
import { TEXT } from './text.js';
import { TIME } from './time.js';
import { cast, extreme, isOwnType, literal } from './values.js';

/**
 * Enums and uuids are types of their own, or columns of text. Mixed with other values, they are
 * text.
 */
const mixed = (args: readonly string[], call: SqlCall): string[] =>
  args.map((arg, i) => (isOwnType(call.args[i].type) ? cast(arg, 'TEXT') : arg));

const mixing =
  (primitive: Primitive): Primitive =>
  (args, call, context) =>
    primitive(mixed(args, call), call, context);

/**
 * Left without a type, a value takes that of the other side: citext, an enum, a uuid. Then indexes
 * serve.
 */
function operands(args: readonly string[], call: SqlCall, context: RenderContext): string[] {
  const [subject, other] = call.args;
  const takesType = isOneOf(subject.type, TEXTS) && isValue(other);
  return takesType ? [args[0], context.bind(paramOf(other))] : mixed(args, call);
}

/** Widens a 32-bit integer and leaves a sum, which is numeric, as it is. */
const widened = (number: string, { type }: SqlCall): string =>
  isOneOf(type, ['decimal', 'float']) ? number : `(${number} + INT8 '0')`;

const arithmetic =
  (symbol: string): Primitive =>
  ([a, b], call) =>
    `(${widened(a, call)} ${symbol} ${b})`;

const ofIntegers =
  (symbol: string): Primitive =>
  ([a, b]) =>
    `(${cast(a, 'INT8')} ${symbol} ${b})`;

const percentile =
  (name: string): AggregateWriter =>
  ({ args: [value, fraction], filter }) =>
    `${name}(${fraction}) WITHIN GROUP (ORDER BY ${value})${filterClause(filter)}`;

const ofBits =
  (name: string): AggregateWriter =>
  ({ args: [bits], filter }) =>
    `${name}(${cast(bits, 'INT8')})${filterClause(filter)}`;

export const postgres: Dialect = {
  name: 'postgres',
  quote,
  statement: (sql) => sql.numbered(),
  explain: (text) => `EXPLAIN (VERBOSE) ${text}`,
  literal,
  read,
  store,
  readRollup,
  distribute,
  series: (from, to) => dialectText(from.type, ['GENERATE_SERIES(', ', ', ')'], [from, to]),
  hasNullsLast: true,
  joinsOnSame: false,
  plansNamedOnce: true,
  noLimit: 'OFFSET 0',

  primitives: {
    ...STANDARD_PRIMITIVES,
    ...comparisons({
      operands,
      likeness: (column) =>
        storedZone(column) === 'UTC' ? 'exact' : storedZone(column) ? 'rough' : undefined,
    }),
    ...TEXT,
    ...TIME,
    ...DOCUMENTS,
    in(args, call, context) {
      const [value, list] = operands(args, call, context);
      return `(${value} = ANY(${list}))`;
    },
    extreme: (_, { args, type }, context) => extreme(valueOf(args[0]), type, context),
    same: mixing(operator('IS NOT DISTINCT FROM')),
    // No hash join takes IS NOT DISTINCT FROM, but arrays are equal also where both hold null.
    same_key: mixing((args, call) => {
      const isExact = isOneOf(call.args[0].type, ['integer', 'decimal']);
      const [a, b] = args.map((arg) => (isExact ? cast(arg, 'NUMERIC') : arg));
      return `(ARRAY[${a}] = ARRAY[${b}] AND (${a} IS NULL) = (${b} IS NULL))`;
    }),
    if: mixing(STANDARD_PRIMITIVES.if),
    // The planner shortens WHEN TRUE to a form that Citus cannot write out for its workers.
    switch: mixing((args, call) => {
      const isCompared = (i: number): boolean => i === 0 || i % 2 === 1;
      const isOfBoolean = call.args[0].type.kind === 'boolean';
      return STANDARD_PRIMITIVES.switch(
        args.map((arg, i) => (isOfBoolean && isCompared(i) ? cast(arg, 'INT4') : arg)),
      );
    }),
    coalesce: mixing(fn('COALESCE')),
    nullif: mixing(fn('NULLIF')),
    greatest: mixing(fn('GREATEST')),
    least: mixing(fn('LEAST')),

    add: arithmetic('+'),
    subtract: arithmetic('-'),
    multiply: arithmetic('*'),
    bin,
    abs: ([number], call) => `ABS(${widened(number, call)})`,
    divide([a, b], { args }) {
      return isOfDecimals(args)
        ? cast(`${a} * 1.${'0'.repeat(30)} / ${b}`, 'FLOAT8')
        : `(${cast(a, 'FLOAT8')} / ${cast(b, 'FLOAT8')})`;
    },
    round: ([number, digits]) => `ROUND(${cast(number, 'NUMERIC')}, ${cast(digits, 'INT4')})`,
    times: ofIntegers('*'),
    quotient: ofIntegers('/'),
    to_integer: ([value]) => cast(value, 'INT8'),
    to_decimal: ([value], { args }, context) =>
      args[0].type.kind === 'float' ? exactly(value, args[0], context) : cast(value, 'NUMERIC'),
    to_float: ([value]) => cast(value, 'FLOAT8'),
  },

  aggregates: {
    ...STANDARD_AGGREGATES,
    any(parts, context) {
      const [value] = parts.args;
      const hasMax = !isOneOf(parts.aggregate.type, ['boolean', 'uuid', 'json', 'opaque']);
      return hasMax
        ? STANDARD_AGGREGATES.any(parts, context)
        : `(ARRAY_AGG(${value}) FILTER (WHERE ${value} IS NOT NULL))[1]`;
    },
    percentile_cont: percentile('PERCENTILE_CONT'),
    percentile_disc: percentile('PERCENTILE_DISC'),
    co_moment: aggregateFn('REGR_SXY'),
    join: ({ args: [text, delimiter], order, filter }) =>
      `STRING_AGG(${text}, ${delimiter}${order})${filterClause(filter)}`,
    bit_and: ofBits('BIT_AND'),
    bit_or: ofBits('BIT_OR'),
    bit_xor: ofBits('BIT_XOR'),
  },

  items: ITEMS,

  windows: {
    ...STANDARD_WINDOWS,
    // A moving sum of floats is computed anew for each row. One of numerics is carried along.
    sum: (operand, over, { kind }) =>
      kind === 'float'
        ? cast(`SUM(${exactly(operand)}) ${over}`, 'FLOAT8')
        : `SUM(${operand}) ${over}`,
  },
};
