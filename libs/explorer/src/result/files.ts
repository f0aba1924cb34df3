// The page writes an answer's files itself, since the server's have neither the labels of related
// rows, nor the shares, nor a pivot table's shape. The numbers are exact.
import type { AnswerRow, FieldType } from '@lib/core';
import { strToU8, zipSync } from 'fflate';
import { cellOf } from '../../../client/src/csv.js';
import * as xlsx from '../../../xlsx/src/parts.js';
import { rowXml, type Cell } from '../../../xlsx/src/rows.js';
import { sheetName } from '../../../xlsx/src/sheet-name.js';
import { isNumeric, magnitude } from '../model/amounts.js';
import type { KeyColumn } from '../model/columns.js';
import { currencyOf, MIXED } from '../model/money.js';
import type { Summary } from '../model/summary.js';
import { tableOf, type FigureColumn } from '../model/table.js';
import { asText } from '../model/value-text.js';
import { capitalized } from '../model/wording.js';
import { durationText } from './format.js';

/** A value, with what a spreadsheet needs to know about it. */
interface Field {
  value: unknown;
  type?: FieldType;
  isPercent?: boolean;
}

const text = (value?: string): Field => ({ value });

/** The table with one row of headings. An amount's currency has a column beside it. */
function recordsOf(summary: Summary): Field[][] {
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

export function summaryAsCsv(summary: Summary): Blob {
  const fieldOf = ({ value, type }: Field) =>
    cellOf(type === 'duration' && value ? durationText(value) : value);
  const lines = recordsOf(summary).map((record) => `${record.map(fieldOf).join(',')}\r\n`);
  // Excel takes a file for UTF-8 only if it starts with a byte order mark.
  return new Blob(['\uFEFF', ...lines], { type: 'text/csv' });
}

const WIDTH = { least: 12, most: 50, ofTime: 21 };

export function summaryAsWorkbook(summary: Summary, name: string): Blob {
  const rows = recordsOf(summary).map((record) => record.map(cellFor));
  const widthOf = (cell: Cell) =>
    typeof cell === 'string'
      ? cell.length + 2
      : typeof cell === 'object' && cell.style === xlsx.STYLE.instant
        ? WIDTH.ofTime
        : 0;
  const widths = rows[0].map((_, place) =>
    Math.min(
      rows.reduce((most, row) => Math.max(most, widthOf(row[place])), WIDTH.least),
      WIDTH.most,
    ),
  );
  const sheet = [
    xlsx.sheetStart(widths),
    ...rows.map((row, index) => rowXml(row, index + 1)),
    xlsx.SHEET_END,
  ];
  const parts = [
    ...xlsx.OPENING_PARTS,
    [`xl/${xlsx.sheetPath(1)}`, sheet.join('')],
    ...xlsx.closingParts([sheetName(name, [])]),
  ];
  const files = Object.fromEntries(parts.map(([path, xml]) => [path, strToU8(xml)]));
  return new Blob([zipSync(files)], { type: xlsx.XLSX_TYPE });
}

const DAY = 86_400_000;
/** The digits that a spreadsheet keeps of a number. */
const DIGITS = 15;

/** What a sheet would change is text: a number of more digits, a negative time, an early date. */
function cellFor({ value, type, isPercent }: Field): Cell {
  const { STYLE, EPOCH, FIRST_DAY } = xlsx;
  if (value === null || value === undefined) return undefined;
  if (typeof value === 'boolean') return value;
  const given = asText(value);
  if (type === 'duration') {
    const days = Number(magnitude(value, { type })) / 24;
    return days >= 0 ? { number: days, style: STYLE.elapsed } : durationText(value);
  }
  if (type === 'date' || type === 'instant') {
    // An answer gives an instant on the clock of the chosen zone, and a sheet has no offsets.
    const number = EPOCH + Date.parse(type === 'date' ? given : `${given.slice(0, 19)}Z`) / DAY;
    return number >= FIRST_DAY ? { number, style: STYLE[type] } : given;
  }
  const isExact =
    isNumeric(type) && /^-?[\d.]+$/.test(given) && given.replace(/\D/g, '').length <= DIGITS;
  if (typeof value !== 'number' && !isExact) return given;
  return { number: Number(value), style: isPercent ? STYLE.percent : STYLE.general };
}
