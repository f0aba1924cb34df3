import type { SqlExpr } from '../../ast/expr.js';
import type { AggregateWriter, Dialect, Primitive } from '../dialect.js';
import { quote } from '../postgres/quoting.js';
import {
  aggregateFn,
  filterClause,
  STANDARD_AGGREGATES,
  STANDARD_WINDOWS,
} from '../standard/aggregates.js';
import { chain, operator, STANDARD_PRIMITIVES } from '../standard/primitives.js';
import { documents, ITEMS } from './documents.js';
import { cast, type Facts, refuse } from './facts.js';
import { asMembership } from './membership.js';
import { exactly, nearestFloat, numbers } from './numbers.js';
import { operandsOf } from './origins.js';
import { fitTogether, OF_FLOAT, scalesBy } from './scales.js';
import { Texts } from './text.js';
import { times } from './time.js';
import { literal, values } from './values.js';

export * from './facts.js';
export { TYPES } from './values.js';

/** The values that DuckDB gives one type by itself: a union's branches, and the sides of an IN. */
function meetingIn(expr: SqlExpr): readonly SqlExpr[] {
  if (expr.kind === 'output-column') return operandsOf(expr);
  const isIn = expr.kind === 'subquery' && expr.operand;
  return isIn ? [expr.operand, expr.statement.select.columns[0]] : [];
}

/** DuckDB, as it has to be spoken to answer like the PostgreSQL that the facts are from. */
export function dialectFor(facts: Facts): Dialect {
  const scaleOf = scalesBy(facts);
  const texts = new Texts(facts);
  const ofNumbers = numbers(scaleOf);

  const ordering =
    (symbol: string): Primitive =>
    (args, call, context) =>
      chain(
        symbol,
        args.map((arg) => texts.sortKey(arg, call.args, context)),
      );

  const outermost =
    (primitive: Primitive): Primitive =>
    (args, call, context) =>
      texts.sortAlike(call.args) ? primitive(args, call, context) : refuse('the order of texts');

  const extreme =
    (name: 'min' | 'max'): AggregateWriter =>
    (parts, context) => {
      const [value] = parts.args;
      const key = texts.sortKey(value, parts.aggregate.args, context);
      if (key === value) return STANDARD_AGGREGATES[name](parts, context);
      return `ARG_${name.toUpperCase()}(${value}, ${key})${filterClause(parts.filter)}`;
    };

  const ofBits =
    (name: string): AggregateWriter =>
    ({ args: [bits], filter }) =>
      `${name}(${cast(bits, 'BIGINT')})${filterClause(filter)}`;

  return {
    name: 'duckdb',
    quote,
    statement: (sql) => sql.numbered(),
    explain: (text) => `EXPLAIN ${text}`,
    literal,
    // PostgreSQL has converted each value on its way into the copy.
    read: (sql) => sql,
    store: (sql) => sql,
    sortKey: (sql, value, context) => texts.sortKey(sql, [value], context),
    vet(expr) {
      if (expr.kind === 'fragment' && !expr.isDialects) refuse("the application's own SQL");
      if (!fitTogether(meetingIn(expr).map(scaleOf))) refuse('decimals of two scales');
      if (expr.kind === 'window' && expr.name === 'max' && !texts.sortAlike(operandsOf(expr))) {
        refuse('the order of texts');
      }
    },
    respell: asMembership,
    hasNullsLast: true,
    joinsOnSame: true,
    plansNamedOnce: true,
    // A fence keeps an error away from hidden rows. Here an error only lets the database answer.
    noLimit: '',

    primitives: {
      ...STANDARD_PRIMITIVES,
      ...ofNumbers,
      ...texts.primitives,
      ...times(facts),
      ...documents(scaleOf),
      ...values(scaleOf),
      '=': operator('='),
      '<': ordering('<'),
      '<=': ordering('<='),
      '>': ordering('>'),
      '>=': ordering('>='),
      same: operator('IS NOT DISTINCT FROM'),
      greatest: outermost(ofNumbers.greatest),
      least: outermost(ofNumbers.least),
    },

    // DuckDB's own discrete percentile rounds its position in another way.
    aggregates: {
      ...STANDARD_AGGREGATES,
      min: extreme('min'),
      max: extreme('max'),
      any: aggregateFn('ANY_VALUE'),
      first: ({ args: [value], order, filter }) => `FIRST(${value}${order})${filterClause(filter)}`,
      percentile_cont: aggregateFn('QUANTILE_CONT'),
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
      // As on PostgreSQL, floats are added as decimals, so that 0.1 + 0.2 - 0.3 leaves nothing.
      sum: (operand, over, { kind }) =>
        kind === 'float'
          ? nearestFloat(`SUM(${exactly(operand)}) ${over}`, OF_FLOAT.digits)
          : `SUM(${operand}) ${over}`,
    },
  };
}
