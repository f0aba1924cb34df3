import { escaped, STYLE } from './parts.js';

/** A date or a time is a number of days with a style. Null is no cell. */
export type Cell = string | boolean | Figure | undefined;

export interface Figure {
  readonly number: number;
  readonly style: number;
}

export class TooWide extends Error {}

const MOST_COLUMNS = 16_384;
const MOST_CHARACTERS = 32_767;
const LOOKS_LIKE_FORMULA = /^[=+\-@]/;

const LETTERS: string[] = [];

/** A to Z, then AA and so on. */
function lettersOf(index: number): string {
  if (index >= MOST_COLUMNS) {
    throw new TooWide(`A row needs more than a sheet's ${MOST_COLUMNS} columns. Ask for CSV.`);
  }
  return (LETTERS[index] ??=
    (index < 26 ? '' : lettersOf(Math.floor(index / 26) - 1)) +
    String.fromCharCode(65 + (index % 26)));
}

/**
 * The XML of a sheet's row, counted from 1. A text that is too long for its cell goes on in a
 * further one after the last column, and says in which.
 */
export function rowXml(given: readonly Cell[], row: number): string {
  const cells = [...given];
  let xml = `<row r="${row}">`;
  for (let index = 0; index < cells.length; index++) {
    let cell = cells[index];
    if (cell === undefined) continue;
    if (typeof cell === 'string' && cell.length > MOST_CHARACTERS) {
      const pointer = ` [continued in ${lettersOf(cells.length)}${row}]`;
      const kept = startOf(cell, MOST_CHARACTERS - pointer.length);
      cells.push(cell.slice(kept.length));
      cell = kept + pointer;
    }
    xml += `<c r="${lettersOf(index)}${row}"${contentOf(cell, row === 1)}</c>`;
  }
  return `${xml}</row>`;
}

/** The two halves of an emoji stay together. */
export const startOf = (text: string, length: number): string =>
  text.slice(0, (text.codePointAt(length - 1) ?? 0) > 0xffff ? length - 1 : length);

function contentOf(cell: NonNullable<Cell>, isHeader: boolean): string {
  if (typeof cell === 'boolean') return `${styled(STYLE.boolean)} t="b"><v>${Number(cell)}</v>`;
  if (typeof cell === 'object') return `${styled(cell.style)}><v>${cell.number}</v>`;
  // No text is a formula in the file. The style keeps it from becoming one when it is edited.
  const own = LOOKS_LIKE_FORMULA.test(cell) ? STYLE.quoted : STYLE.general;
  const text = `<t xml:space="preserve">${escaped(cell)}</t>`;
  return `${styled(isHeader ? STYLE.header : own)} t="inlineStr"><is>${text}</is>`;
}

const styled = (style: number): string => (style ? ` s="${style}"` : '');
