// An answer laid out in lines and columns. The page and its downloads both show exactly this.
import type { AnswerRow } from '@lib/core';
import { magnitude } from './amounts.js';
import { isSpread, type KeyColumn, type MeasureColumn } from './columns.js';
import { distinct, identity, placeOf, valuesOf } from './groups.js';
import type { Summary } from './summary.js';
import { asText } from './value-text.js';

/** A column of numbers. A pivot table has each measure once for each value of its last key. */
export interface FigureColumn {
  /** Names it in a link that is sorted by it. */
  id: string;
  measure: MeasureColumn;
  /** In a pivot table, the heading above the measures of one value. */
  group?: string;
  isTotal?: boolean;
  /** The row of the answer that holds a line's number. */
  rowAt: (line: AnswerRow) => AnswerRow | undefined;
  /** The row that holds the number below the last line. */
  total?: AnswerRow;
}

export interface Table {
  keys: KeyColumn[];
  columns: FigureColumn[];
  /** For each line, a row that has its keys. */
  lines: AnswerRow[];
  /** Absent if there is no total below the lines. */
  totalLabel?: string;
}

export function tableOf(summary: Summary): Table {
  const { pivot } = summary.plan;
  const table = pivot ? pivotTable(summary, pivot.down, pivot.across) : plainTable(summary);
  return { ...table, lines: sorted(table, summary) };
}

function plainTable(summary: Summary): Table {
  const { listed, total, plan, question } = summary;
  const { totals, chart } = question.exploration;
  const hasTotal = (totals || chart === 'number') && plan.keys.length > 0;
  return {
    keys: plan.keys,
    columns: plan.measures.map((measure) => ({
      id: measure.name,
      measure,
      rowAt: (line) => line,
      total,
    })),
    lines: listed,
    totalLabel: hasTotal ? totalLabel(summary, plan.keys) : undefined,
  };
}

function pivotTable(summary: Summary, down: KeyColumn[], across: KeyColumn[]): Table {
  const { listed, plan } = summary;
  const cells = new Map(listed.map((row) => [identity(row, down) + identity(row, across), row]));
  const ofEachMeasure = (id: string, shared: Omit<FigureColumn, 'id' | 'measure'>) =>
    plan.measures.map((measure) => ({ id: id + measure.name, measure, ...shared }));

  const ofValues = valuesOf(listed, across).flatMap(([id, row]) =>
    ofEachMeasure(id, {
      group: summary.keyText(row, across[0]),
      rowAt: (line) => cells.get(identity(line, down) + id),
      total: summary.totalOf(row, across),
    }),
  );
  const ofTotals = ofEachMeasure('', {
    group: totalLabel(summary, across),
    isTotal: true,
    rowAt: (line) => summary.totalOf(line, down),
    total: summary.total,
  });
  return {
    keys: down,
    columns: [...ofValues, ...ofTotals],
    lines: valuesOf(listed, down).map(([, row]) => row),
    totalLabel: totalLabel(summary, down),
  };
}

/** "Total", and why the groups that it rolls up do not add up to it, if they do not. */
export function totalLabel(summary: Summary, rolledUp: KeyColumn[]): string {
  const { exploration } = summary.question;
  const { keys, measures, ranked } = summary.plan;
  const period = exploration.timeline && rolledUp.includes(keys[0]) && exploration.timeline.unit;
  const spread = measures.filter(({ measure }) => period && isSpread(measure, exploration));
  const isCut = summary.isCut && !exploration.showOther && ranked && rolledUp.includes(ranked);
  const overlapping = rolledUp.find(({ overlaps }) => overlaps);
  const isEvenOut = measures.some(({ additive, derived }) => !additive && !derived);

  const reasons = [
    isCut && `with any groups outside the top ${exploration.top}`,
    overlapping && `each row once, whatever its ${overlapping.label}`,
    spread.length > 0 && `each row that counts in any ${period}, once`,
  ].filter(Boolean);
  if (reasons.length === 0 && isEvenOut) reasons.push('measured on all its rows together');
  return reasons.length > 0 ? `Total (${reasons.join('; ')})` : 'Total';
}

const collator = new Intl.Collator(undefined, { numeric: true });

/** The lines by the heading that was clicked. Those without a value, and then Other, come last. */
function sorted({ keys, columns, lines }: Table, summary: Summary): AnswerRow[] {
  const { sort } = summary.question.exploration;
  const key = keys.find(({ name }) => name === sort?.column);
  const column = columns.find(({ id }) => id === sort?.column);
  if (!sort || !(key ?? column)) return lines;

  function valueAt(line: AnswerRow): number | string | null {
    if (key && line[key.name] === null) return null;
    if (key) return key.ordered ? placeOf(line[key.name]) : summary.keyText(line, key);
    const { measure, rowAt } = column as FigureColumn;
    const value = rowAt(line)?.[measure.name];
    const size = magnitude(value, measure);
    return Number.isNaN(size) ? asText(value) : size;
  }
  const entries = lines.map((line) => {
    const value = valueAt(line);
    const isOther = keys.some(({ name }) => line._other === name && (!key || key.name === name));
    return { line, value, last: isOther ? 2 : Number(value === null) };
  });
  const compare = (a: unknown, b: unknown) =>
    typeof a === 'number' && typeof b === 'number' ? a - b : collator.compare(String(a), String(b));
  const direction = sort.descending ? -1 : 1;
  return entries
    .sort((a, b) => a.last - b.last || direction * compare(a.value, b.value))
    .map(({ line }) => line);
}

export const pivotWidth = ({ listed, plan }: Summary) => distinct(listed, plan.keys.slice(-1)).size;
