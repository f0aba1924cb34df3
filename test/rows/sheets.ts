import { unzipSync } from 'fflate';

export const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"' };

export const textOf = (xml: string): string =>
  xml.replace(/&(amp|lt|gt|quot);/g, (_, name) => ENTITIES[name]);

/** As ECMA-376 reads an ST_Xstring. */
const stringOf = (xml: string): string =>
  textOf(xml).replace(/_x([0-9A-Fa-f]{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16)));

/** The XML of each sheet of a workbook, by the sheet's name. */
export function sheetXml(file: Uint8Array): [name: string, xml: string][] {
  const parts = unzipSync(file);
  const read = (path: string) => Buffer.from(parts[path]).toString();
  const sheets = [...read('xl/workbook.xml').matchAll(/<sheet name="(.*?)" sheetId="(\d+)"/g)];
  return sheets.map(([, name, id]) => [stringOf(name), read(`xl/worksheets/sheet${id}.xml`)]);
}

/** The values of each sheet, with null for a cell that is left out. A date is its number. */
export function sheetsIn(file: Uint8Array): Record<string, unknown[][]> {
  const rowsIn = (xml: string) => xml.split('<row ').slice(1).map(cellsIn);
  return Object.fromEntries(sheetXml(file).map(([name, xml]) => [name, rowsIn(xml)]));
}

function cellsIn(row: string): unknown[] {
  const cells: unknown[] = [];
  for (const [, letters, rest, inner] of row.matchAll(/<c r="([A-Z]+)\d+"(.*?)>(.*?)<\/c>/gs)) {
    const column = [...letters].reduce((sum, letter) => sum * 26 + parseInt(letter, 36) - 9, 0);
    const value = inner.replace(/<.*?>/g, '');
    const type = /t="(\w+)"/.exec(rest)?.[1];
    cells[column - 1] = type === 'b' ? value === '1' : type ? stringOf(value) : Number(value);
  }
  return Array.from(cells, (cell) => cell ?? null);
}
