import {
  type Aggregate,
  contains,
  type Expr,
  fingerprint,
  isTrue,
  once,
  type Path,
  pathId,
  TRUE,
} from '@lib/core';
import { isFallible } from '../rows/values.js';
import { distinctValuesOf } from './stream.js';

/** One pass over the rows, for measures that can share it. */
export interface Scan {
  readonly grain: readonly Path[];
  /** The measures' common filter, where it has to stand in WHERE. */
  readonly only: Expr;
  /** Whether it keeps one row for each value. */
  readonly distinct: boolean;
  /** Whether it also keeps the root rows that lack the grain's rows, so that it yields every group. */
  readonly complete: boolean;
  readonly measures: readonly Aggregate[];
}

/** Every database can do these with DISTINCT. */
const takesDistinct = ({ name }: Aggregate): boolean => name === 'count' || name === 'sum';

/** We cannot put a filter inside the application's SQL, and a filter may be there to keep a cast from failing. */
function needsOwnRows(measure: Aggregate): boolean {
  if (measure.distinct && !takesDistinct(measure)) return true;
  if (measure.name === 'custom') return measure.grain.length > 0 || !isTrue(measure.filter);
  return !isTrue(measure.filter) && measure.args.some((arg) => contains(arg, isFallible));
}

/** Measures of different grains get a scan each, so that the rows of one never multiply those of another. */
export function scansFor(measures: readonly Aggregate[], isGrouped: boolean): Scan[] {
  const bySignature = new Map<string, Scan & { measures: Aggregate[]; isShared: boolean }>();
  for (const measure of measures) {
    const { grain, filter, order } = measure;
    const isShared = !needsOwnRows(measure);
    const [only, distinct] = [
      isShared ? TRUE : filter,
      measure.distinct && !takesDistinct(measure),
    ];
    const values = distinct
      ? [
          distinctValuesOf(measure).map(fingerprint),
          order.map((sort) => fingerprint(sort.by) + sort.descending),
        ]
      : [];
    const signature = [grain.map(pathId).sort(), isShared || fingerprint(only), ...values].join(
      ';',
    );
    once(bySignature, signature, () => ({
      grain,
      only,
      distinct,
      isShared,
      complete: false,
      measures: [],
    })).measures.push(measure);
  }
  const scans = [...bySignature.values()];
  if (!isGrouped && scans.length) return scans;
  const [narrowest] = scans
    .filter((scan) => scan.isShared)
    .sort((a, b) => a.grain.length - b.grain.length);
  const complete: Scan = {
    ...(narrowest ?? { grain: [], only: TRUE, distinct: false, measures: [] }),
    complete: true,
  };
  return [complete, ...scans.filter((scan) => scan !== narrowest)];
}
