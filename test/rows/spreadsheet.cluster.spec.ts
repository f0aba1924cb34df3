// LibreOffice opens the files, and saves what it has understood as flat OpenDocument.
import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { install } from '../../scripts/servers/index.mjs';
import { COUNT, where } from '../support/kit.js';
import { LONG_NOTE, NOTES, startLedger } from './ledger.js';
import { textOf } from './sheets.js';

const ROWS = '/aggregation/entry/rows?format=xlsx';
const FIELDS = 'amount,big,ratio,isPaid,day,bookedAt,clock,took';

let folder: string;

beforeAll(async () => {
  const program = join(install('libreoffice'), 'soffice');
  folder = await mkdtemp(join(tmpdir(), 'spreadsheet-'));
  const app = await startLedger();
  const requests = {
    'Q1/Q2 & more': { resource: 'entry', ...COUNT, filters: where('id', '<=', 4) },
    shops: { resource: 'shop', rows: { select: 'name' } },
  };
  const replies = {
    types: await app.get(`${ROWS}&select=${FIELDS}&id__lte=2&timezone=Europe/Berlin`),
    texts: await app.get(`${ROWS}&select=note&id__range=101,199&headers=labels`),
    long: await app.get(`${ROWS}&select=note&id=200`),
    batch: await app.post('/aggregation?format=xlsx', { requests }),
  };
  await app.close();
  for (const [name, { bytes }] of Object.entries(replies)) {
    await writeFile(join(folder, `${name}.xlsx`), bytes);
  }
  const profile = `-env:UserInstallation=${pathToFileURL(join(folder, 'profile')).href}`;
  const files = Object.keys(replies).map((name) => `${name}.xlsx`);
  await promisify(execFile)(program, [profile, '--headless', '--convert-to', 'fods', ...files], {
    cwd: folder,
    env: { ...process.env, LC_ALL: 'en_US.UTF-8' },
  });
}, 300_000);
afterAll(() => rm(folder, { recursive: true, force: true }));

const shownIn = (xml: string): string =>
  [...xml.matchAll(/<text:p>(.*?)<\/text:p>/gs)]
    .map(([, line]) =>
      line
        .replace(/<text:s(?: text:c="(\d+)")?\/>/g, (_, count = 1) => ' '.repeat(count))
        .replaceAll('<text:tab/>', '\t')
        .replaceAll('&apos;', "'"),
    )
    .map(textOf)
    .join('\n');

/** Each cell that has a value, as its type, its value unless it is a text, and what it shows. */
async function opened(name: string): Promise<Record<string, string[][][]>> {
  const document = await readFile(join(folder, `${name}.fods`), 'utf8');
  // LibreOffice keeps a boolean as one of these two.
  expect(document.match(/table:formula="(?!of:=(TRUE|FALSE)\(\)").*?"/)).toBeNull();
  const cellsIn = (row: string) =>
    [
      ...row.matchAll(
        /office:value-type="(\w+)"(?: office:(?!string)\S*value="(.*?)")?.*?>(.*?)<\/table:/gs,
      ),
    ].map(([, type, value, xml]) => [type, ...(value ? [value] : []), shownIn(xml)]);
  const sheets = [...document.matchAll(/<table:table table:name="(.*?)"(.*?)<\/table:table>/gs)];
  const rowsIn = (xml: string) => xml.split('<table:table-row').map(cellsIn);
  return Object.fromEntries(
    sheets.map(([, sheet, xml]) => [textOf(sheet), rowsIn(xml).filter((row) => row.length)]),
  );
}

const texts = (...values: string[]) => values.map((value) => ['string', value]);

it('reads numbers, booleans, dates and times as such, and shows them in full', async () => {
  expect((await opened('types')).entry).toEqual([
    texts(...FIELDS.split(',')),
    [
      ['float', '-1234.5', '-1234.5'],
      ['float', '123456789012345', '123456789012345'],
      ['float', '0.00000015', '0.00000015'],
      ['boolean', 'true', 'TRUE'],
      ['date', '2024-02-29', '2024-02-29'],
      ['date', '2024-07-01T00:30:15', '2024-07-01 00:30:15'],
      ['time', 'PT18H00M00S', '18:00:00'],
      ['time', 'PT36H00M00S', '36:00:00'],
    ],
    [
      ['float', '0.00000012', '0.00000012'],
      ...texts('9007199254740993', 'NaN'),
      ['boolean', 'false', 'FALSE'],
      ...texts('1900-02-28', '1899-12-31T13:00:00+01:00'),
      ['time', 'PT00H00M00S', '00:00:00'],
      ...texts('-P0DT01H00M00S'),
    ],
  ]);
});

it('reads every text as that text', async () => {
  const cells = (await opened('texts')).entry.flat();
  // OpenDocument has no spelling for the control characters that follow.
  expect(cells.slice(0, NOTES.length + 1)).toEqual(texts('=Note; long', ...NOTES));
});

it('reads all of a text that takes several cells', async () => {
  const parts = (await opened('long')).entry[1].map(([, text]) => text);
  expect(parts).toHaveLength(3);
  expect(parts.join('').replace(/ \[continued in [BC]2\]/g, '') === LONG_NOTE).toBe(true);
});

it('finds the sheets of a batch', async () => {
  expect(await opened('batch')).toEqual({
    'Q1_Q2 & more': [texts('n'), [['float', '4', '4']]],
    shops: [texts('name'), texts('North')],
  });
});
