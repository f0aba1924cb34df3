import { enforce, limitExceeded, type Limits } from '../limits.js';
import type { Bucket } from '../model/expr.js';
import type { AggregationQuery } from '../model/query.js';
import { bucketNumber } from '../values/bucket-numbers.js';
import { copyOf } from '../params/shape.js';
import type { AggregationAnswer, AnswerRow } from '../wire/index.js';
import { CELLS, type ResultRow } from './cells.js';
import { type DrillDown, drillDownFilter, type Group } from './drill-down.js';
import { measureFilters } from './measure-filters.js';
import { leastValueBytes } from './size.js';
import { type Interruption, mapInSlices } from './slices.js';
import { decode, type Style } from './values.js';

export interface Answer {
  /**
   * The names of the keys and results in their order, which an object cannot keep for names like
   * `2024`.
   */
  readonly columns: readonly string[];
  readonly rows: AnswerRow[];
  readonly grouped: boolean;
  /** The rows of all pages, if a page was asked for. */
  readonly rowCount?: number;
}

/** One object without keys, a list with them, and a page of that list if one was asked for. */
export function dataOf({ grouped, rows, rowCount }: Answer): AggregationAnswer {
  if (rowCount !== undefined) return { count: rowCount, results: rows };
  return grouped ? rows : rows[0];
}

export interface Presentation {
  readonly style: Style;
  readonly limits: Limits;
  readonly drillDown?: DrillDown;
  /** `limits.rows`, or fewer if no more can fit in `limits.answerBytes`. */
  readonly mostRows: number;
  /** The fewest bytes that a row takes beside its values. */
  readonly rowBytes: number;
}

export async function present(
  query: AggregationQuery,
  result: readonly ResultRow[],
  presentation: Presentation,
  interruption?: Interruption,
): Promise<Answer> {
  const { limits, mostRows, rowBytes } = presentation;
  const rows = result.filter((row) => row[CELLS.placeholder] !== '1');
  if (result[0]?.[CELLS.tooMuchSpread] === '1') throw limitExceeded(limits, 'spreadRows');
  if (rows.length > mostRows || result[0]?.[CELLS.tooManyRows] === '1') {
    throw limitExceeded(limits, mostRows < limits.rows ? 'answerBytes' : 'rows');
  }
  if (result[0]?.[CELLS.tooManyBytes] === '1') throw limitExceeded(limits, 'answerBytes');
  if (result[0]?.[CELLS.tooMuchText] === '1') throw limitExceeded(limits, 'answerText');
  enforce(limits, 'answerText', Number(result[0]?.[CELLS.textLength] ?? 0));
  enforce(limits, 'answerBytes', rows.length * rowBytes + leastValueBytes(query, rows));
  const names = [...query.keys, ...query.results].map(({ name }) => name);
  const blank = blankRow(names);
  const fill = (row: ResultRow): AnswerRow => fillRow({ ...blank }, query, row, presentation);
  return {
    columns: names.concat(query.totals.length ? ['_total'] : []),
    rows: await mapInSlices(rows, fill, interruption),
    grouped: query.keys.length > 0,
    rowCount: query.page && Number(result[0]?.[CELLS.rowCount] ?? 0),
  };
}

/**
 * A row of nulls to copy and fill in. Copies share one layout, which saves most of their memory.
 * And as each name is already there, assigning to `__proto__` sets it like any other.
 */
export function blankRow(names: readonly string[]): AnswerRow {
  return JSON.parse(`{${names.map((name) => `${JSON.stringify(name)}:null`).join()}}`) as AnswerRow;
}

function fillRow(
  shown: AnswerRow,
  query: AggregationQuery,
  row: ResultRow,
  { style, drillDown }: Presentation,
): AnswerRow {
  const { keys, results, top, totals, timeline } = query;
  const inOther = top && row[CELLS.other] === '1' ? top.keys : [];
  const values = keys.map((key, i) =>
    inOther.includes(i) ? top?.otherLabel : decode(row[CELLS.key(i)], key.value.type, style),
  );
  keys.forEach((key, i) => (shown[key.name] = values[i]));
  results.forEach(({ name, value, emptyList }, i) => {
    shown[name] = decode(row[CELLS.result(i)], value.type, style) ?? copyOf(emptyList) ?? null;
  });
  const level = row[CELLS.totalLevel];
  const isKept = (index: number): boolean => !level || totals[Number(level)].includes(index);
  if (level) shown._total = keys.filter((_, i) => !isKept(i)).map((key) => key.name);
  if (drillDown) {
    const ranked = inOther.map((i) => keys[i]);
    const element = { kind: 'tuple', items: ranked.map((key) => key.value.type) } as const;
    const except = decode(`[${row[CELLS.notOther] ?? ''}]`, { kind: 'list', element }, style);
    const group: Group = {
      values: keys.flatMap((key, i) =>
        isKept(i) && !inOther.includes(i) && !(timeline && i === 0)
          ? { key, value: values[i] }
          : [],
      ),
      other: ranked.length ? { keys: ranked, except: except as unknown[][] } : undefined,
    };
    if (ranked.length) shown._other = ranked[0].name;
    if (!timeline) shown._filter = drillDownFilter(group, drillDown);
    const start = timeline && row[CELLS.key(0)];
    const bucket = start ? bucketNumber(BigInt(start), keys[0].bucket as Bucket) : undefined;
    const trees = measureFilters(query, bucket, group, drillDown);
    if (trees) shown._filters = trees;
  }
  return shown;
}
