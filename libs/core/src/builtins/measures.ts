import { invalidRequest, invalidValue, quote } from '../errors.js';
import { call, int, isPresent, literal, test, when } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import * as types from '../model/types.js';
import {
  MeasureResult,
  type MeasuredRows,
  type MeasureRule,
  type MeasureArgs,
} from '../resolve/measure-args.js';
import { plainDigits } from '../values/numbers.js';
import type { FieldType } from '../wire/index.js';
import type { MeasureSetting, MeasureShape } from '../wire/schemas.js';
import { ratio } from '../functions/arithmetic.js';
import { checkOrder } from '../functions/codecs.js';
import * as convert from '../functions/conversions.js';

const { DECIMAL, DURATION, FLOAT, INTEGER, JSON_VALUE, TEXT } = types;

/** An entry in a table of measures. */
export type Measure = Omit<MeasureRule, 'settings'> & MeasureShape;

export const OF_A_FIELD: readonly MeasureSetting[] = ['field', 'filter', 'distinct'];
const AMOUNTS: readonly FieldType[] = [...types.NUMBERS, 'duration', 'json'];
const MOST_FRACTIONS = 100;

export const countOf = (rows: MeasuredRows, ...values: Expr[]): Expr =>
  rows.aggregate('count', INTEGER, values);
const sumOf = (rows: MeasuredRows, amount: Expr): Expr =>
  rows.aggregate('sum', amount.type, [amount]);
export const averageOf = (rows: MeasuredRows, amount: Expr): Expr =>
  ratio(sumOf(rows, amount), countOf(rows, amount));

/** Picks one of a field's values by their order, in a form that every database can put in order. */
function inOrder(value: Expr, pick: (sortable: Expr) => Expr): Expr {
  switch (value.type.kind) {
    case 'enum':
      return convert.memberAt(pick(convert.positionOf(value)), value.type);
    case 'boolean':
      return test('=', pick(convert.flagAsInteger(value)), int(1));
    case 'uuid':
      return pick(call('to_text', { ...TEXT, codec: value.type.codec }, value));
    case 'json': {
      const facets = [call('json_number', DECIMAL, value), call('json_string', TEXT, value)];
      const picked = facets.map((facet) => call('to_json', JSON_VALUE, pick(facet)));
      return call('coalesce', JSON_VALUE, ...picked);
    }
    default:
      return pick(value);
  }
}

export function extremeOf(rows: MeasuredRows, name: 'min' | 'max', value: Expr): Expr {
  checkOrder(value);
  return inOrder(value, (sortable) =>
    rows.aggregate(name, sortable.type, [sortable], { distinct: false }),
  );
}

export function ofField(
  kinds: readonly FieldType[],
  build: (rows: MeasuredRows, value: Expr, input: MeasureArgs) => Expr,
  ...more: MeasureSetting[]
): Measure {
  return {
    types: kinds,
    settings: [...OF_A_FIELD, ...more],
    needs: ['field'],
    build: async (input) => build(await input.rowsOf(input.value), input.value, input),
  };
}

function ofAmount(build: (rows: MeasuredRows, amount: Expr) => Expr): Measure {
  return ofField(AMOUNTS, (rows, value, input) =>
    build(rows, convert.asAmount(value, input.place('field'))),
  );
}

function readFraction(value: unknown, at: string): Expr {
  const fraction = Number(plainDigits(value));
  if (fraction >= 0 && fraction <= 1) return literal(FLOAT, String(fraction));
  throw invalidValue(`A percentile is a fraction from 0 to 1, not ${quote(value)}.`, at);
}

function percentileOf(rows: MeasuredRows, value: Expr, fraction: Expr, input: MeasureArgs): Expr {
  if (input.parsed.continuous === false) {
    return inOrder(value, (sortable) =>
      rows.aggregate('percentile_disc', sortable.type, [sortable, fraction]),
    );
  }
  const amount = convert.asAmount(value, input.place('field'));
  const float = convert.toFloat(amount);
  const interpolated = rows.aggregate('percentile_cont', FLOAT, [float, fraction]);
  return amount.type.kind === 'duration' ? convert.toWhole(interpolated, DURATION) : interpolated;
}

const median = (rows: MeasuredRows, value: Expr, input: MeasureArgs): Expr =>
  percentileOf(rows, value, literal(FLOAT, '0.5'), input);

function percentiles(rows: MeasuredRows, value: Expr, input: MeasureArgs): Expr {
  const [given, at] = [input.settings.percentile, input.place('percentile')];
  if (!Array.isArray(given)) return percentileOf(rows, value, readFraction(given, at), input);
  if (!given.length || given.length > MOST_FRACTIONS) {
    throw invalidValue(`A list of percentiles holds 1 to ${MOST_FRACTIONS} fractions.`, at);
  }
  const each = given.map((fraction) =>
    percentileOf(rows, value, readFraction(fraction, at), input),
  );
  const cells = each.map((one) => call('export', TEXT, one));
  return when(isPresent(each[0]), call('pack', { kind: 'list', element: each[0].type }, ...cells));
}

async function percent(input: MeasureArgs): Promise<MeasureResult> {
  const rows = await input.rowsOf();
  const numerator = countOf(rows.where(await input.condition('additional_filter')));
  const denominator = countOf(rows);
  return new MeasureResult(ratio(numerator, denominator), { numerator, denominator });
}

function ofTruth(name: 'min' | 'max'): Measure {
  return {
    types: ['boolean', 'json'],
    settings: [...OF_A_FIELD, 'condition'],
    needs: [],
    async build(input) {
      if (input.has('field') && input.has('condition'))
        throw invalidRequest('Give a field or a condition, not both.');
      const flag = input.has('condition')
        ? test('is_true', await input.condition('condition'))
        : convert.asBoolean(input.value, input.place('field'));
      return extremeOf(await input.rowsOf(flag), name, flag);
    },
  };
}

function ofBits(name: 'bit_and' | 'bit_or' | 'bit_xor'): Measure {
  return ofField(['integer'], (rows, value, input) => {
    const bits = convert.asInteger(value, input.place('field'));
    return rows.aggregate(name, bits.type, [bits]);
  });
}

const average = ofAmount(averageOf);
const minimum = ofField(types.ORDERED, (rows, value) => extremeOf(rows, 'min', value));
const maximum = ofField(types.ORDERED, (rows, value) => extremeOf(rows, 'max', value));

export const MEASURES: Record<string, Measure> = {
  count: {
    settings: OF_A_FIELD,
    needs: [],
    async build(input) {
      if (input.has('field') && input.parsed.distinct) return MEASURES.distinct.build(input);
      const values = input.has('field') ? [input.value] : [];
      return countOf(await input.rowsOf(...values), ...values);
    },
  },
  distinct: ofField([...types.ORDERED, 'array'], (rows, value, input) => {
    if (value.type.kind === 'opaque')
      throw convert.mismatch(value, 'values that can be told apart', input.place('field'));
    return rows.aggregate('count', INTEGER, [value], { distinct: true });
  }),
  sum: ofAmount(sumOf),
  average,
  avg: average,
  minimum,
  min: minimum,
  maximum,
  max: maximum,
  percentile: {
    ...ofField(types.ORDERED, percentiles, 'percentile', 'continuous'),
    needs: ['field', 'percentile'],
  },
  median: ofField(types.ORDERED, median, 'continuous'),
  percent: {
    types: [],
    settings: ['additional_filter', 'filter'],
    needs: ['additional_filter'],
    build: percent,
  },
  bit_and: ofBits('bit_and'),
  bit_or: ofBits('bit_or'),
  bit_xor: ofBits('bit_xor'),
  bool_and: ofTruth('min'),
  bool_or: ofTruth('max'),
};
