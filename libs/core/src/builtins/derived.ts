import { invalidValue, QueryError, quote } from '../errors.js';
import { call, isPresent, keyRef, when } from '../model/build.js';
import type { Expr, Window } from '../model/expr.js';
import { INTEGER, isOneOf, ORDERED, type ValueType } from '../model/types.js';
import { resolveExpression } from '../resolve/tree.js';
import type { MeasureArgs } from '../resolve/measure-args.js';
import { resolveValue } from '../resolve/path.js';
import { ratio, subtract } from '../functions/arithmetic.js';
import { asAmount, mismatch, sortsOf } from '../functions/conversions.js';
import type { Measure } from './measures.js';

type Range = NonNullable<Window['range']>;

function window(
  name: Window['name'],
  type: ValueType,
  operand: Expr,
  within: readonly number[],
  range?: Range,
): Window {
  return { kind: 'window', type, size: operand.size + 1, name, operand, within, range };
}

function derived(
  settings: Measure['settings'],
  build: (of: Expr, input: MeasureArgs) => Expr,
): Measure {
  return {
    derived: true,
    types: [],
    settings: ['of', ...settings],
    needs: ['of'],
    async build(input) {
      const at = input.place('of');
      const of = await resolveValue(input.required('of'), input.answer.context, at);
      if (!isOneOf(of.type, ORDERED)) throw mismatch(of, 'a single value', at);
      return build(of, input);
    },
  };
}

const amountOf = (of: Expr, input: MeasureArgs): Expr => asAmount(of, input.place('of'));

/** A window over the row's peers: those that share its keys `within`. */
function amongPeers(name: Window['name'], type: ValueType, of: Expr, input: MeasureArgs): Expr {
  const { over } = input.settings;
  if (over !== undefined && over !== 'all') {
    throw invalidValue(`over is 'all', not ${quote(over)}.`, input.place('over'));
  }
  const within = input.answer.keyIndexes(input.parsed.within ?? [], input.place('within'));
  return { ...window(name, type, of, within), ...(over && { overAll: true }) };
}

/**
 * The limit on rows also limits `periods`: no series is longer, and a wider window would only
 * strain the database.
 */
function periodsOf(input: MeasureArgs): number {
  const [periods, at] = [input.settings.periods ?? 1, input.place('periods')];
  const { rows } = input.context.resolution.limits;
  if (typeof periods !== 'number' || !Number.isInteger(periods) || periods < 1) {
    throw invalidValue(`periods is a whole number from 1 to ${rows}, not ${quote(periods)}.`, at);
  }
  if (periods > rows)
    throw new QueryError(
      'limit_exceeded',
      `More than ${rows} periods. The option limits.rows sets this limit.`,
      at,
    );
  return periods;
}

/** A window along the row's series. It is null where the time key is. */
function alongSeries(
  name: Window['name'],
  of: Expr,
  input: MeasureArgs,
  range: Omit<Range, 'key'>,
): Expr {
  const key = input.answer.timeKey(input.at);
  const series = input.answer.keys.map((_, index) => index).filter((index) => index !== key);
  return when(
    isPresent(keyRef(key, INTEGER)),
    window(name, name === 'count' ? INTEGER : of.type, of, series, { key, ...range }),
  );
}

function previous(of: Expr, input: MeasureArgs): Expr {
  const periods = periodsOf(input);
  return alongSeries('only', of, input, { back: periods, until: periods });
}

function movingAverage(of: Expr, input: MeasureArgs): Expr {
  const range = { back: periodsOf(input) - 1, until: 0 };
  const amount = amountOf(of, input);
  return ratio(
    alongSeries('sum', amount, input, range),
    alongSeries('count', amount, input, range),
  );
}

export const DERIVED: Record<string, Measure> = {
  formula: {
    derived: true,
    types: [],
    settings: ['expression'],
    needs: ['expression'],
    build: (input) => resolveExpression(input.required('expression'), input.answer.context),
  },
  share: derived(['within', 'over'], (of, input) => {
    const amount = amountOf(of, input);
    return ratio(amount, amongPeers('sum', amount.type, amount, input));
  }),
  rank: derived(['within', 'over'], (of, input) => {
    const [{ by }] = sortsOf(of, true, input.place('of'));
    return when(isPresent(by), amongPeers('rank', INTEGER, by, input));
  }),
  running_total: derived([], (of, input) =>
    alongSeries('sum', amountOf(of, input), input, { back: 'all', until: 0 }),
  ),
  moving_average: { ...derived(['periods'], movingAverage), needs: ['of', 'periods'] },
  previous: derived(['periods'], previous),
  change: derived(['periods'], (of, input) => {
    const amount = amountOf(of, input);
    const before = previous(amount, input);
    return ratio(
      subtract(amount, before, input.context.time, input.at),
      call('abs', before.type, before),
    );
  }),
};
