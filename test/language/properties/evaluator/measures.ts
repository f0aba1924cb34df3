import { evaluate, inOrder, literal, selects } from './expressions.js';
import { mixesCurrencies } from './money.js';
import { join, sharedPaths, type Context, type Joined } from './paths.js';
import { covariance, percentile, regression } from './statistics.js';
import { compare, mean, names, present, ratio, sorted, sum, uniqueBy, whole } from './values.js';
import { textOf } from './wire.js';

const bits = (combine: (a: bigint, b: bigint) => bigint) => (values: any[]) =>
  whole(values.map((value) => BigInt(value.toFixed())).reduce(combine));

function percentiles(values: any[], { percentile: fractions = 0.5, continuous = true }: any) {
  const at = (fraction: number) => percentile(values, fraction, continuous);
  return Array.isArray(fractions) ? fractions.map(at) : at(fractions);
}

function stddev(values: any[], { sample }: any) {
  const variance = covariance(values, values, sample);
  return variance === null ? null : Math.sqrt(variance);
}

/** Each gets at least one value, and no null. */
const OVER_VALUES: Record<string, (values: any[], spec: any) => unknown> = {
  sum,
  average: mean,
  minimum: (values) => sorted(values)[0],
  maximum: (values) => sorted(values).at(-1),
  percentile: percentiles,
  median: percentiles,
  stddev,
  variance: (values, { sample }) => covariance(values, values, sample),
  string_agg: (values, { delimiter = ',' }) => values.map(textOf).join(delimiter),
  bit_and: bits((a, b) => a & b),
  bit_or: bits((a, b) => a | b),
  bit_xor: bits((a, b) => a ^ b),
  bool_and: (values) => values.every(Boolean),
  bool_or: (values) => values.some(Boolean),
};

const ALIASES = { avg: 'average', min: 'minimum', max: 'maximum' };

function argumentsOf({ field, fields, y, x, condition }: any): any[] {
  return condition
    ? [condition]
    : [field, ...names(fields), y, x].filter(Boolean).map((path) => ({ field: path }));
}

/**
 * A group's joined rows. On a timeline, `counts` says whether a measure has a row in this bucket.
 */
export interface Group {
  rows: Joined[];
  counts?: (row: Joined) => boolean;
}

/** Each combination of the root and the rows on the measure's own paths, once, by primary key. */
export function measuredRows(spec: any, group: Group, context: Context): Joined[] {
  const own = argumentsOf(spec).flatMap((argument) => sharedPaths(argument, context));
  const rows = join(group.rows, own, context)
    .filter((joined) => own.every((path) => joined[path]))
    .filter((joined) => group.counts?.(joined) ?? true)
    .filter((joined) => selects(spec.filter, joined, { ...context, pinned: own }));
  const idsOf = (joined: Joined) => ['', ...own].map((path) => joined[path]!.id);
  return uniqueBy(rows, idsOf).sort((a, b) => compare(idsOf(a), idsOf(b)));
}

/** The rows behind a result. A count of a field's values leaves out those where it is null. */
export function countedRows(spec: any, group: Group, context: Context): Joined[] {
  const { type, field } = spec;
  return measuredRows(spec, group, context).filter(
    (joined) =>
      !['count', 'distinct'].includes(type) ||
      !field ||
      evaluate({ field }, joined, context) !== null,
  );
}

function result(spec: any, measured: Joined[], context: Context): unknown {
  const type = ALIASES[spec.type] ?? spec.type;
  const rows = inOrder(measured, names(spec.ordering), context);
  const args = argumentsOf(spec);
  if (args.length === 0) return whole(rows.length);

  const tuples = rows.map((joined) => args.map((argument) => evaluate(argument, joined, context)));
  if (type === 'first' || type === 'last') return tuples.at(type === 'first' ? 0 : -1)?.[0] ?? null;
  if (spec.y) {
    const pairs = tuples.filter((pair) => !pair.includes(null));
    return regression(
      type,
      pairs.map(([y]) => y),
      pairs.map(([, x]) => x),
      spec.sample,
    );
  }
  let values = spec.fields ? tuples : tuples.map(([value]) => value);
  if (spec.distinct || type === 'distinct') values = uniqueBy(values, (value) => value);
  if (type.endsWith('_agg') && !spec.ordering) values = sorted(values);
  if (type === 'array_agg' || type === 'jsonb_agg') return values.length ? values : null;

  values = present(values);
  if (type === 'count' || type === 'distinct') return whole(values.length);
  return values.length ? OVER_VALUES[type](values, spec) : null;
}

/** The columns that a measure gives for one group's joined rows. */
export function measure(
  name: string,
  spec: any,
  group: Group,
  context: Context,
): Record<string, unknown> {
  const fallback = literal(spec.default ?? null);
  const rows = measuredRows(spec, group, context);
  const isMixed = (path?: string) => path && mixesCurrencies(spec.type, path, rows, context);
  if ([spec.field, spec.y, spec.x].some(isMixed)) return { [name]: null };
  if (spec.type !== 'percent') return { [name]: result(spec, rows, context) ?? fallback };

  const passing = { type: 'and', data: [spec.filter, spec.additional_filter] };
  const [numerator, denominator] = [
    measuredRows({ ...spec, filter: passing }, group, context),
    rows,
  ].map((counted) => result({ ...spec, type: 'count' }, counted, context));
  return {
    [name]: ratio(numerator, denominator) ?? fallback,
    [`${name}_numerator`]: numerator,
    [`${name}_denominator`]: denominator,
  };
}
