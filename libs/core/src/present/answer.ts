import { enforce, limitExceeded, type Limits } from '../limits.js';
import type { AggregationQuery } from '../model/query.js';
import type { AggregationAnswer, AnswerRow } from '../wire/index.js';
import { CELLS, type ResultRow } from './cells.js';
import { type DrillDown, drillDownFilter, type Group } from './drill-down.js';
import { type Interruption, mapInSlices } from './slices.js';
import { decode, type Style } from './values.js';

export interface Answer {
  /** The names of the keys and results in their order, which an object cannot keep for names like `2024`. */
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
}

export async function present(
  query: AggregationQuery,
  result: readonly ResultRow[],
  presentation: Presentation,
  interruption?: Interruption,
): Promise<Answer> {
  const { limits, mostRows } = presentation;
  if (result.length > mostRows || result.some((row) => row[CELLS.tooManyRows] === '1')) {
    throw limitExceeded(limits, mostRows < limits.rows ? 'answerBytes' : 'rows');
  }
  enforce(limits, 'answerText', Number(result[0]?.[CELLS.textLength] ?? 0));
  const names = [...query.keys, ...query.results].map(({ name }) => name);
  const blank = blankRow(names);
  const fill = (row: ResultRow): AnswerRow => fillRow({ ...blank }, query, row, presentation);
  return {
    columns: names.concat(query.totals.length ? ['_total'] : []),
    rows: await mapInSlices(result, fill, interruption),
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
  { keys, results, top }: AggregationQuery,
  row: ResultRow,
  { style, drillDown }: Presentation,
): AnswerRow {
  const other = row[CELLS.other] === '1' ? top?.keys[0] : undefined;
  const kept = Number(row[CELLS.keptKeys] ?? keys.length);
  const values = keys.map((key, i) =>
    i === other ? top?.otherLabel : decode(row[CELLS.key(i)], key.value.type, style),
  );
  keys.forEach((key, i) => (shown[key.name] = values[i]));
  results.forEach(({ name, value, emptyList }, i) => {
    shown[name] = decode(row[CELLS.result(i)], value.type, style) ?? emptyList ?? null;
  });
  if (kept < keys.length) shown._total = keys.slice(kept).map((key) => key.name);
  if (drillDown) {
    const group: Group = keys.slice(0, kept).map((key, i) => {
      if (i !== other) return { key, value: values[i] };
      const element = { kind: 'tuple', items: [key.value.type], single: true } as const;
      return {
        key,
        except: decode(
          `[${row[CELLS.notOther] ?? ''}]`,
          { kind: 'list', element },
          style,
        ) as unknown[],
      };
    });
    if (other !== undefined) shown._other = keys[other].name;
    shown._filter = drillDownFilter(group, drillDown);
  }
  return shown;
}
