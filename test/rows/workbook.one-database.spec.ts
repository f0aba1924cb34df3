import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Workbook } from '../../src/http/xlsx/workbook.js';
import { sheetsIn, sheetXml } from './sheets.js';

const columns = [{ name: 'v', header: 'V' }];
const batchOf = (values: unknown[]) => ({ columns, rows: values.map((v) => ({ v })) });
const noise = () => batchOf([randomBytes(15_000).toString('hex')]);

async function fileOf(batches: unknown[][], full?: { rows: number; bytes: number }) {
  const pieces: Buffer[] = [];
  const workbook = new Workbook((piece) => void pieces.push(piece as Buffer), full);
  for (const values of batches) await workbook.add(batchOf(values), 'item');
  await workbook.end();
  return Buffer.concat(pieces);
}

it('begins the next sheet, with the header again, after 1,048,576 rows', async () => {
  const sheets = sheetXml(await fileOf([Array(1_048_574).fill(null), [1, 2]]));
  expect(sheets.map(([name]) => name)).toEqual(['item', 'item (2)']);
  expect(sheets[0][1].slice(-100)).toContain('<c r="A1048576"><v>1</v></c></row></sheetData>');
  expect(sheets[1][1].match(/(?<=>)[^<\n]+/g)).toEqual(['V', '2']);
});

it('begins no sheet for which there are no rows', async () => {
  const sheets = sheetsIn(await fileOf([[], [1, 2], []], { rows: 3, bytes: Infinity }));
  expect(sheets).toEqual({ item: [['V'], [1], [2]] });
});

it('begins the next sheet when one has too many bytes', async () => {
  const values = Array.from({ length: 12 }, (_, i) => `${i}`.padEnd(30_000, 'x'));
  const sheets = Object.values(sheetsIn(await fileOf([values], { rows: 99, bytes: 100_000 })));
  expect(sheets.length).toBeGreaterThan(1);
  expect(sheets.flatMap((rows) => rows.slice(1)).flat()).toEqual(values);
});

it('takes no more rows while its pieces are not taken', async () => {
  const workbook = new Workbook(() => new Promise(() => {}));
  let taken = 0;
  void (async () => {
    for (; taken < 1_000; taken++) await workbook.add(noise(), 'item');
  })();
  await sleep(200);
  workbook.close();
  // Each row has 30 kB, and the streams on the way hold less than a megabyte.
  expect(taken).toBeLessThan(35);
});

it('fails when its pieces cannot be kept', async () => {
  const workbook = new Workbook(() => Promise.reject(new Error('The disk is full.')));
  const write = async () => {
    for (let row = 0; row < 1_000; row++) await workbook.add(noise(), 'item');
  };
  await expect(write()).rejects.toThrow('The disk is full.');
});

it('refuses a row that needs more columns than a sheet has', async () => {
  const wide = { columns: Array(16_385).fill(columns[0]), rows: [] };
  const workbook = new Workbook(() => {});
  await expect(workbook.add(wide, 'item')).rejects.toMatchObject({ code: 'limit_exceeded' });
  workbook.close();
});
