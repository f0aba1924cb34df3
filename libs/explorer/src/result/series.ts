import type { AnswerRow } from '@lib/core';
import { axisOf, type KeyColumn } from '../model/plan.js';
import { distinct, identity, type Summary } from '../model/summary.js';

export interface Series {
  label: string;
  isOther: boolean;
  /** One for each label of the axis. */
  rows(): (AnswerRow | undefined)[];
}

/** An answer as a grid: one key along the axis, and a series for each combination of the rest. */
export interface Grid {
  axis: KeyColumn;
  splitBy: KeyColumn[];
  labels: string[];
  series: Series[];
}

export function gridOf(summary: Summary): Grid {
  const { groups, plan } = summary;
  const axis = axisOf(plan.keys);
  const splitBy = plan.keys.filter((key) => key !== axis);
  const points = valuesOf(groups, [axis]);
  const cells = new Map(groups.map((row) => [identity(row, splitBy) + identity(row, [axis]), row]));
  const series = valuesOf(groups, splitBy).map(([id, row]) => ({
    label: splitBy.map((key) => summary.keyText(row, key)).join(' · '),
    isOther: splitBy.some(({ name }) => row._other === name),
    rows: () => points.map(([point]) => cells.get(id + point)),
  }));
  return { axis, splitBy, labels: points.map(([, row]) => summary.keyText(row, axis)), series };
}

/**
 * The combinations of these keys, each with a row that has it. An answer sorts a later key only
 * within the earlier ones, so the values of an ordered key are sorted anew. Other comes last.
 */
export function valuesOf(rows: AnswerRow[], keys: KeyColumn[]): [string, AnswerRow][] {
  const values = [...distinct(rows, keys)];
  if (keys.length === 0) return values;
  const [{ name, ordered }] = keys;
  const placeOf = (row: AnswerRow): number => {
    if (row._other === name) return Infinity;
    const value = ordered ? row[name] : 0;
    if (value === null) return Number.MAX_VALUE;
    return Number.isNaN(Number(value)) ? Date.parse(value as string) || 0 : Number(value);
  };
  return values.sort(([, a], [, b]) => placeOf(a) - placeOf(b) || 0);
}
