import { strToU8, zipSync } from 'fflate';
import * as xlsx from '../../../xlsx/src/parts.js';
import { rowXml, type Cell } from '../../../xlsx/src/rows.js';
import { sheetName } from '../../../xlsx/src/sheet-name.js';
import { durationText, isNumeric, magnitude } from '../model/amounts.js';
import { asText } from '../model/value-text.js';
import type { Field } from './records.js';

/** In characters. The least is enough for an instant, which would otherwise show as `###`. */
const WIDTH = { least: 19, most: 50, margin: 2 };

export function asWorkbook(records: Field[][], name: string): Blob {
  const rows = records.map((record) => record.map(cellFor));
  const widths = rows[0].map((_, place) => {
    const texts = rows.map((row) => row[place]).filter((cell) => typeof cell === 'string');
    const longest = texts.reduce((most, { length }) => Math.max(most, length), WIDTH.least);
    return Math.min(longest, WIDTH.most) + WIDTH.margin;
  });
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
