import type { AnswerRow } from '@lib/core';
import type { KeyColumn } from '../model/plan.js';
import { keyText } from './format.js';

export interface Series {
  label: string;
  isOther: boolean;
  /** One for each label of the axis. */
  rows(): (AnswerRow | undefined)[];
}

/** An answer's rows as a grid: one key along the axis, and a series for each combination of the others. */
export interface Grid {
  axis: KeyColumn;
  splitBy: KeyColumn[];
  labels: string[];
  series: Series[];
}

/** Tells the Other group from a real one of that name, and null from the text "null". */
const identity = (row: AnswerRow, keys: KeyColumn[]) =>
  JSON.stringify(keys.map(({ name }) => [row[name], row._other === name]));

const distinct = (rows: AnswerRow[], keys: KeyColumn[]) =>
  new Map(rows.map((row) => [identity(row, keys), row]));

export function gridOf(rows: AnswerRow[], keys: KeyColumn[]): Grid {
  const axis = keys.find((key) => key.bucket) ?? keys[0];
  const splitBy = keys.filter((key) => key !== axis);
  const points = [...distinct(rows, [axis])];
  if (axis.bucket) points.sort(([, a], [, b]) => timeOf(a[axis.name]) - timeOf(b[axis.name]));

  const cells = new Map(rows.map((row) => [identity(row, splitBy) + identity(row, [axis]), row]));
  const series = [...distinct(rows, splitBy)].map(([id, row]) => ({
    label: splitBy.map((key) => keyText(row, key)).join(' · '),
    isOther: splitBy.some(({ name }) => row._other === name),
    rows: () => points.map(([point]) => cells.get(id + point)),
  }));
  return { axis, splitBy, labels: points.map(([, row]) => keyText(row, axis)), series };
}

const timeOf = (bucket: unknown) => (bucket === null ? Infinity : Date.parse(bucket as string));
