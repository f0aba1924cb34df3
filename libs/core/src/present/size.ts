import { givenOf, isTrue } from '../model/build.js';
import type { AggregationQuery, Result } from '../model/query.js';
import { contains } from '../model/walk.js';
import { ask } from '../params/param.js';
import { CELLS, type ResultRow } from './cells.js';
import { type DrillDown, withOwnTrees } from './drill-down.js';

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
  let bytes = 0;
  // The shortest member is `"name":0,`, and a text has quotes in the place of that digit.
  for (const { name } of [...keys, ...results]) bytes += Buffer.byteLength(name) + 5;
  if (!drillDown) return bytes;
  const tree = bytesOf([...drillDown.filters, drillDown.annotations ?? 0]);
  for (const [{ filterTree, source }] of withOwnTrees(drillDown.measures, results, !!timeline)) {
    const own = bytesOf([filterTree ?? 0, Object.fromEntries(source?.paths ?? [])]);
    bytes += tree + own + (timeline ? LEAST_TIME_TREE : 0);
  }
  return timeline ? bytes : bytes + tree;
}

const bytesOf = (value: unknown): number => Buffer.byteLength(JSON.stringify(value, withBigInts));

/**
 * The fewest bytes that the long values in a result's rows take in the answer, as JSON or as CSV:
 * its texts, and what is put in only later, which is the label of Other and the defaults of lists.
 */
export function leastValueBytes(
  { keys, results, top }: AggregationQuery,
  rows: readonly ResultRow[],
): number {
  const label = Buffer.byteLength(top?.otherLabel ?? '') * (top?.keys.length ?? 0);
  const columns = [
    ...keys.map(({ value }, i) => ({ cell: CELLS.key(i), type: value.type, ifNull: 0 })),
    ...results.map(({ value, emptyList }, i) => ({
      cell: CELLS.result(i),
      type: value.type,
      // `leastRowBytes` has counted one byte of each value.
      ifNull: Math.max(0, leastLength(emptyList) - 1),
    })),
  ];
  let bytes = 0;
  for (const { cell, type, ifNull } of columns) {
    // A transformer may shorten a text, and so may the decoding of any other type.
    const isVerbatim = type.kind === 'text' && !type.codec;
    if (!isVerbatim && !ifNull) continue;
    for (const { [cell]: text } of rows) {
      bytes += typeof text !== 'string' ? ifNull : isVerbatim ? text.length : 0;
    }
  }
  return bytes + (label && label * rows.filter((row) => row[CELLS.other] === '1').length);
}

/** The fewest characters that a measure's default takes in a row that only fills a gap. */
export function defaultLength({ value, emptyList }: Result): number {
  if (contains(value, ({ kind }) => kind === 'window')) return 0;
  if (value.kind !== 'call' || value.name !== 'coalesce') return leastLength(emptyList);
  const [measure, given] = value.args;
  const fallback = given?.kind === 'call' && given.name === 'to_json' ? given.args[0] : given;
  const isText = fallback?.kind === 'literal' && fallback.type.kind === 'text';
  const isPlain = measure.kind === 'aggregate' && !value.type.codec;
  return isText && isPlain ? ask(givenOf<unknown>(fallback), leastLength) : 0;
}

function leastLength(value: unknown): number {
  if (value === undefined || value === null) return 0;
  return typeof value === 'string' ? [...value].length : JSON.stringify(value, withBigInts).length;
}

const withBigInts = (_: string, value: unknown): unknown =>
  typeof value === 'bigint' ? String(value) : value;

/** Whether every row that the statement counts towards `limits.rows` is a row of the answer. */
export const showsEveryRow = ({ page, having, stage }: AggregationQuery): boolean =>
  !page && !stage && isTrue(having);
