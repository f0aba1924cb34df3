// The page writes an answer's files itself, since the server's have neither the labels of related
// rows, nor the shares, nor a pivot table's shape. The numbers are exact.
import type { AnswerRow, FieldType } from '@lib/core';
import type { KeyColumn } from '../model/columns.js';
import { currencyOf, MIXED } from '../model/money.js';
import type { Summary } from '../model/summary.js';
import { tableOf, type FigureColumn } from '../model/table.js';
import { capitalized } from '../model/wording.js';

/** A value, with what a spreadsheet needs to know about it. */
export interface Field {
  value: unknown;
  type?: FieldType;
  isPercent?: boolean;
}

const text = (value?: string): Field => ({ value });

/** The table with one row of headings. An amount's currency has a column beside it. */
export function recordsOf(summary: Summary): Field[][] {
  const { keys, columns, lines, totalLabel } = tableOf(summary);
  const hasCurrency = ({ measure: { money, format } }: FigureColumn) =>
    money?.currency && !isPercent(format);

  function headingsOf(column: FigureColumn): Field[] {
    const label = capitalized(column.measure.label);
    const isAlone = summary.plan.measures.length === 1;
    const heading =
      column.group === undefined ? label : isAlone ? column.group : `${column.group}: ${label}`;
    return [text(heading), ...(hasCurrency(column) ? [text(`${heading} (currency)`)] : [])];
  }
  function figuresOf(row: AnswerRow | undefined, column: FigureColumn): Field[] {
    const { name, type, format } = column.measure;
    const currency = row && currencyOf(row, column.measure);
    const figure = { value: row?.[name], type, isPercent: isPercent(format) };
    if (hasCurrency(column)) return [figure, text(currency)];
    return [currency === MIXED ? text(MIXED) : figure];
  }
  function keyOf(row: AnswerRow, key: KeyColumn): Field {
    const label = summary.keyText(row, key);
    // A number that is shown as it is stays one, so that a spreadsheet can sort by it.
    return key.ordered && label === String(row[key.name]) ? { value: row[key.name] } : text(label);
  }

  const head = [
    ...keys.map(({ label }) => text(capitalized(label))),
    ...columns.flatMap(headingsOf),
  ];
  const body = lines.map((line) => [
    ...keys.map((key) => keyOf(line, key)),
    ...columns.flatMap((column) => figuresOf(column.rowAt(line), column)),
  ]);
  const foot = [
    ...keys.map((_, place) => text(place === 0 ? totalLabel : undefined)),
    ...columns.flatMap((column) => figuresOf(column.total, column)),
  ];
  return [head, ...body, ...(totalLabel ? [foot] : [])];
}

const isPercent = (format?: object) => (format as Intl.NumberFormatOptions)?.style === 'percent';
