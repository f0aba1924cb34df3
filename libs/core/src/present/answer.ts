import { enforce, limitExceeded, type Limits } from '../limits.js';
import type { AggregationQuery } from '../model/query.js';
import type { AnswerRow } from '../wire/index.js';
import { CELLS, type ResultRow } from './cells.js';
import { type DrillDown, drillDownFilter, type Group } from './drill-down.js';
import { decode, type Style } from './values.js';

export interface Answer {
  /** The names of the keys and results in their order, which an object cannot keep for names like `2024`. */
  readonly columns: readonly string[];
  readonly rows: AnswerRow[];
  readonly grouped: boolean;
  /** The rows of all pages, if a page was asked for. */
  readonly rowCount?: number;
}

export interface Presentation {
  readonly style: Style;
  readonly limits: Limits;
  readonly drillDown?: DrillDown;
}

export function present(
  query: AggregationQuery,
  result: readonly ResultRow[],
  presentation: Presentation,
): Answer {
  const { limits } = presentation;
  if (result.length > limits.rows || result.some((row) => row[CELLS.tooManyRows] === '1'))
    throw limitExceeded(limits, 'rows');
  enforce(limits, 'answerText', Number(result[0]?.[CELLS.textLength] ?? 0));
  return {
    columns: [...query.keys, ...query.results]
      .map(({ name }) => name)
      .concat(query.totals.length ? ['_total'] : []),
    rows: result.map((row) => presentRow(query, row, presentation)),
    grouped: query.keys.length > 0,
    rowCount: query.page && Number(result[0]?.[CELLS.rowCount] ?? 0),
  };
}

function presentRow(
  { keys, results, top }: AggregationQuery,
  row: ResultRow,
  { style, drillDown }: Presentation,
): AnswerRow {
  const other = row[CELLS.other] === '1' ? top?.keys[0] : undefined;
  const kept = Number(row[CELLS.keptKeys] ?? keys.length);
  const values = keys.map((key, i) =>
    i === other ? top?.otherLabel : decode(row[CELLS.key(i)], key.value.type, style),
  );
  const entries: [string, unknown][] = keys.map((key, i) => [key.name, values[i]]);
  results.forEach(({ name, value, emptyList }, i) => {
    entries.push([name, decode(row[CELLS.result(i)], value.type, style) ?? emptyList ?? null]);
  });
  if (kept < keys.length) entries.push(['_total', keys.slice(kept).map((key) => key.name)]);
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
    if (other !== undefined) entries.push(['_other', keys[other].name]);
    entries.push(['_filter', drillDownFilter(group, drillDown)]);
  }
  // Unlike an assignment, this makes `__proto__` a name like any other.
  return Object.fromEntries(entries);
}
