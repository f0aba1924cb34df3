import { isTrue } from '../model/build.js';
import type { AggregationQuery } from '../model/query.js';
import type { ResultRow } from './cells.js';
import type { DrillDown } from './drill-down.js';

/** Characters from which a result is too large to read or write in one go. */
const LARGE = 4_000_000;

/** On a timeline each measure has a tree, which takes this many bytes even with one condition. */
const LEAST_TIME_TREE = 120;

/** Whether a result, as JSON, is over four million characters. It stops counting there. */
export function isLarge(result: readonly ResultRow[]): boolean {
  let length = 0;
  return result.some((row) => {
    for (const name in row) length += name.length + (row[name]?.length ?? 0) + 6;
    return length > LARGE;
  });
}

/** The fewest bytes that a row takes as JSON: its names, and the filter that drill-down repeats. */
export function leastRowBytes(
  { keys, results, timeline }: AggregationQuery,
  drillDown?: DrillDown,
): number {
  const isPlaced = (node: { name: string }): boolean =>
    results.some((result) => result.isPlaced && result.name === node.name);
  let bytes = 0;
  // The shortest member is `"name":0,`.
  for (const { name } of [...keys, ...results]) bytes += Buffer.byteLength(name) + 5;
  const repeated = drillDown && [...drillDown.filters, drillDown.annotations ?? 0];
  const tree = repeated ? Buffer.byteLength(JSON.stringify(repeated, withBigInts)) : 0;
  if (!timeline || !drillDown) return bytes + tree;
  return bytes + drillDown.measures.filter(isPlaced).length * (tree + LEAST_TIME_TREE);
}

const withBigInts = (_: string, value: unknown): unknown =>
  typeof value === 'bigint' ? String(value) : value;

/** Whether every row that the statement counts towards `limits.rows` is a row of the answer. */
export const showsEveryRow = ({ page, having, stage }: AggregationQuery): boolean =>
  !page && !stage && isTrue(having);
