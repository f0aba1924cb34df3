import { nameFile } from '../../src/http/file-name.js';
import { COUNT, PLATFORMS, where } from '../support/kit.js';
import type { Reply, TestApp } from '../support/index.js';
import { CONTROLS, LONG_NOTE, NOTES, startLedger } from './ledger.js';
import { sheetsIn, sheetXml, XLSX } from './sheets.js';

const ROWS = '/aggregation/entry/rows';
const SUM = '/aggregation/entry?aggregation=sum&aggregation_field=amount';

let app: TestApp;
beforeAll(async () => (app = await startLedger()));
afterAll(() => app.close());

const linesOf = ({ text }: Reply) => text.split('\r\n').slice(0, -1);
const csv = async (query: string) => linesOf(await app.get(`${ROWS}?format=csv&${query}`));
const column = async (query: string) => {
  const { entry } = sheetsIn((await app.get(`${ROWS}?format=xlsx&${query}`)).bytes);
  return entry.slice(1).map(([cell = null]) => cell);
};

describe('CSV', () => {
  it('writes an exponent only for a float', async () => {
    expect(await csv('select=amount,big,ratio&id__lte=4')).toEqual([
      'amount,big,ratio',
      '-1234.5,123456789012345,1.5e-7',
      '0.00000012,9007199254740993,NaN',
      '12345678901234567.89,,',
      '1000000000000000000000,0,0.25',
    ]);
    expect(await csv('select=coins&id=1')).toEqual(['coins', '0.00000003']);
    expect(linesOf(await app.get(`${SUM}&id=2&format=csv`))).toEqual(['value', '0.00000012']);
  });

  it('with semicolons has a decimal comma in numbers, and in nothing else', async () => {
    expect(await csv('delimiter=;&select=amount,ratio,note,meta.price,meta.v&id__lte=3')).toEqual([
      'amount;ratio;note;meta.price;meta.v',
      '-1234,5;1,5e-7;1.5;2,5;1.5',
      '0,00000012;NaN;"a;b";;',
      '12345678901234567,89;;"";;',
    ]);
    expect(await csv('delimiter=;&select=took,meta&id=2')).toEqual([
      'took;meta',
      "'-P0DT01H00M00S;[1.5]",
    ]);
    const seconds = '/aggregation/entry?aggregation=sum&aggregation_field=took&id=4';
    expect((await app.get(`${seconds}&format=csv&delimiter=;`)).text).toBe('value\r\n0,5\r\n');
  });

  it.each([
    ['%3B', 'id;amount', '1;-1234,5'],
    ['Semicolon', 'id;amount', '1;-1234,5'],
    ['%09', 'id\tamount', '1\t-1234.5'],
    ['TAB', 'id\tamount', '1\t-1234.5'],
    ['\\t', 'id\tamount', '1\t-1234.5'],
    [',', 'id,amount', '1,-1234.5'],
    ['', 'id,amount', '1,-1234.5'],
  ])('takes delimiter=%s', async (delimiter, ...lines) => {
    expect(await csv(`delimiter=${delimiter}&headers=&select=id,amount&id=1`)).toEqual(lines);
  });

  it('gives its options to POST, and to each part of a batch', async () => {
    const query = { format: 'CSV', delimiter: ';', headers: 'Labels' };
    const rows = { select: 'id,amount', filters: where('id', '=', 1) };
    const text = 'Id;Betrag\r\n1;-1234,5\r\n';
    expect((await app.post(ROWS, rows, { query })).text).toBe(text);
    const requests = { a: { resource: 'entry', rows } };
    expect((await app.post('/aggregation', { requests }, { query })).body.results.a.data).toBe(
      text,
    );
  });
});

describe('the parameters', () => {
  it.each([
    ['format=xls', 'format'],
    ['format=csv&delimiter=|', 'delimiter'],
    ['format=csv&delimiter=+', 'delimiter'],
    ['format=xlsx&headers=true', 'headers'],
    ['headers=x', 'headers'],
  ])('refuse %s, and say how to filter by such a field', async (query, path) => {
    const message = expect.stringContaining(`${path}__exact`);
    const { body, headers } = await app.get(`${ROWS}?${query}`);
    expect(body).toMatchObject({ code: 'invalid_value', path, message });
    expect(headers.get('content-disposition')).toBeNull();
  });

  it('are no conditions, and leave a field of their name its lookups', async () => {
    expect(await csv('select=id&headers=labels&id__lte=2')).toEqual(['Id', '1', '2']);
    expect(await csv('select=id&headers__exact=labels')).toEqual(['id', '1']);
    const json = await app.get(`${SUM}&id=1&delimiter=;&headers=labels`);
    expect(json.body).toEqual({ value: -1234.5 });
  });
});

describe('labels', () => {
  const headersOf = async (body: object) => {
    const reply = await app.post('/aggregation/entry?format=xlsx&headers=labels', body);
    return reply.body ?? sheetsIn(reply.bytes).entry[0];
  };

  it('come from the resource or from the name, and equal ones stay two columns', async () => {
    expect(await csv('headers=labels&select=amount,big,isPaid,note&id=1')).toEqual([
      `Betrag,Betrag,Is paid,"'=Note; long"`,
      '-1234.5,123456789012345,true,1.5',
    ]);
  });

  it('follow a path, but not into a resource that is closed to the user', async () => {
    const select = 'shop,shop.name,shop__name__upper,bookedAt__trunc__month,meta.price,vault';
    expect((await csv(`headers=labels&select=${select}&id=0`))[0].split(',')).toEqual([
      'Filiale',
      'Filiale: Ort',
      'Filiale: Ort (upper)',
      'Booked at (month)',
      'Meta (price)',
      'Vault',
    ]);
    expect((await csv('headers=labels&id=0'))[0]).not.toMatch(/hidden|secret/i);
    const closed = await app.get(`${ROWS}?format=csv&headers=labels&select=vault.id`);
    expect([closed.status, closed.text.includes('Hidden')]).toEqual([403, false]);
  });

  it("name a measure by its label, or else by the client's name for it", async () => {
    const aggregations = {
      t: { type: 'turnover' },
      paid_turnover: { type: 'turnover', filter: where('isPaid', '=', true) },
      amount: { type: 'maximum', field: 'amount' },
      'In EUR': { type: 'sum', field: 'amount' },
    };
    expect(await headersOf({ aggregations, group_by: 'shop.name' })).toEqual([
      'Filiale: Ort',
      'Umsatz',
      'Paid turnover',
      'Betrag',
      'In EUR',
    ]);
    const { text } = await app.get(`${SUM}&id=1&format=csv&headers=labels`);
    expect(text).toBe('Sum of Betrag\r\n-1234.5\r\n');
  });

  it('are a name in double quotes as it is', async () => {
    const annotations = { VAT: { field: 'amount' }, 'No. 2': { field: 'id' } };
    const body = { annotations, select: ['"VAT"', '"No. 2"'] };
    const { text } = await app.post(`${ROWS}?format=csv&headers=labels`, body);
    expect(text.split('\r\n')[0]).toBe('VAT,No. 2');
  });

  it('give nothing of a hidden field to an annotation of its name', async () => {
    const annotations = { secret: { field: 'isPaid' } };
    expect(await headersOf({ ...COUNT, annotations, group_by: 'secret' })).toEqual(['Secret', 'N']);
  });

  it("are another resource's own for a measure of that resource", async () => {
    const aggregations = { value: { type: 'maximum', field: 'name', resource: 'shop' } };
    expect(await headersOf({ aggregations })).toEqual(['Maximum of Ort']);
  });

  it('go on to the next stage', async () => {
    const aggregations = { t: { type: 'turnover' } };
    const then = { aggregations: { value: { type: 'maximum', field: 't' } }, group_by: 'shop' };
    expect(await headersOf({ aggregations, group_by: 'shop,day', then })).toEqual([
      'Filiale',
      'Maximum of Umsatz',
    ]);
  });
});

describe('a workbook', () => {
  // 45,351 is 2024-02-29, and 45,292 is 2024-01-01.
  it.each([
    ['amount', [-1234.5, 1.2e-7, '12345678901234567.89', 1e21]],
    ['big', [123456789012345, '9007199254740993', null, 0]],
    ['ratio', [1.5e-7, 'NaN', null, 0.25]],
    ['note', ['1.5', 'a;b', '', null]],
    ['zip', ['12345', '00501', null, null]],
    ['isPaid', [true, false, null, null]],
    ['day', [45_351, '1900-02-28', 'infinity', 61]],
    ['clock', [0.75, 0, null, null]],
    ['took', [1.5, '-P0DT01H00M00S', null, 0.5 / 86_400]],
    ['meta', ['{"v":"1.5","price":2.5}', '[1.5]', null, null]],
    ['meta.price', [2.5, null, null, null]],
  ])('has typed cells for %s, and text for what a sheet would change', async (field, cells) => {
    expect(await column(`select=${field}&id__lte=4`)).toEqual(cells);
  });

  it("has instants on the clock of the request's zone", async () => {
    expect(await column('select=bookedAt&id__lte=4&timezone=America/New_York')).toEqual([
      expect.closeTo(45_473 + (18 * 3600 + 30 * 60 + 15) / 86_400, 10),
      '1899-12-31T07:00:00-05:00',
      expect.closeTo(2_958_465 + 19 / 24, 7),
      expect.closeTo(45_291 + 19 / 24, 10),
    ]);
    expect(await column('select=bookedAt&id=3')).toEqual(['9999-12-31T23:59:59.999900Z']);
  });

  it('keeps every text, and has no formula and nothing that XML forbids', async () => {
    const { bytes } = await app.get(`${ROWS}?format=xlsx&select=note&id__range=101,199`);
    expect(sheetsIn(bytes).entry.flat()).toEqual(['note', ...NOTES, ...CONTROLS]);
    expect(sheetXml(bytes)[0][1]).not.toMatch(/<f\b|[^\t\n -\ufffd]/);
  });

  it('continues a text that is too long for its cell after the last column', async () => {
    const { bytes } = await app.get(`${ROWS}?format=xlsx&select=note,id&id=200`);
    const [first, id, second, third, ...more] = sheetsIn(bytes).entry[1] as string[];
    expect([id, more]).toEqual([200, []]);
    expect(Math.max(first.length, second.length, third.length)).toBe(32_767);
    expect(first).toMatch(/a \[continued in C2\]$/);
    expect(second).toMatch(/^😀b+ \[continued in D2\]$/);
    expect((first + second + third).replace(/ \[.*?\]/g, '') === LONG_NOTE).toBe(true);
  });

  it('has numbers for those that JSON is set to give as strings', async () => {
    const own = await startLedger({ options: { exactNumbersAsStrings: true } });
    const query = `${ROWS}?select=amount,big&id__lte=2`;
    const [json, xlsx] = [await own.get(query), await own.get(`${query}&format=xlsx`)];
    await own.close();
    expect(json.body.results[0].amount).toBe('-1234.5');
    expect(sheetsIn(xlsx.bytes).entry.slice(1)).toEqual([
      [-1234.5, 123456789012345],
      [1.2e-7, '9007199254740993'],
    ]);
  });

  it('has the label of Other as text among dates', async () => {
    const limit = { limit: 1, by_group: 'day', by_aggregation: 's', show_other: true };
    const aggregations = { s: { type: 'sum', field: 'id' } };
    const request = { aggregations, group_by: 'day', limit, filters: where('id', '<=', 4) };
    const { bytes } = await app.post('/aggregation/entry?format=xlsx', request);
    expect(sheetsIn(bytes).entry.slice(1)).toEqual([
      [61, 4],
      ['Other', 6],
    ]);
  });

  it('has a sheet for each request of a batch, under a name that Excel takes', async () => {
    const part = { resource: 'shop', ...COUNT };
    const long = 'x'.repeat(40);
    const names = ['a/b:[c]', 'history', long, `${long}y`, '', "'&"];
    const requests = Object.fromEntries(names.map((name) => [name, part]));
    const rows = { resource: 'shop', rows: {} };
    const reply = await app.post('/aggregation?format=xlsx', { requests: { ...requests, rows } });
    const counted = [['n'], [1]];
    expect(Object.entries(sheetsIn(reply.bytes))).toEqual([
      ['a_b__c_', counted],
      ['history (2)', counted],
      ['x'.repeat(31), counted],
      [`${'x'.repeat(27)} (2)`, counted],
      ['Sheet', counted],
      ['_&', counted],
      [
        'rows',
        [
          ['id', 'name'],
          [1, 'North'],
        ],
      ],
    ]);
  });

  it.each([
    [{ resource: 'shop', ...COUNT, group_by: 'nam' }, 400, 'requests.b.group_by[0]'],
    [{ resource: 'vault', ...COUNT }, 403, 'requests.b'],
  ])('fails whole for a batch with the part %j', async (b, statusCode, path) => {
    const requests = { a: { resource: 'shop', ...COUNT }, b };
    const { body } = await app.post('/aggregation?format=xlsx', { requests });
    expect(body).toMatchObject({ statusCode, path });
  });

  it('is refused for a batch without requests', async () => {
    const { body } = await app.post('/aggregation?format=xlsx', { requests: {} });
    expect(body).toMatchObject({ code: 'invalid_request', path: 'requests' });
  });

  it.each([
    [XLSX, XLSX],
    [`${XLSX}, */*`, XLSX],
    [`${XLSX};q=0.5, text/csv`, 'text/csv'],
    [`${XLSX}, text/csv;q=0.5`, XLSX],
    [`${XLSX}, application/json`, 'application/json'],
    ['application/*', 'application/json'],
  ])('Accept: %s gives %s', async (accept, type) => {
    const { headers } = await app.get(SUM, {}, { headers: { accept } });
    expect(headers.get('content-type')?.split(';')[0]).toBe(type);
  });
});

describe.each(PLATFORMS)('on %s', (_, adapter) => {
  let own: TestApp;
  beforeAll(async () => {
    own = await startLedger({ adapter: adapter(), options: { limits: { answerBytes: 4_000 } } });
  });
  afterAll(() => own.close());
  const one = where('id', '=', 1);

  it.each([
    ['GET', `${ROWS}?select=id&id=1&`, undefined, ['id'], [1]],
    ['GET', `${ROWS}?select=id&page_size=1&`, undefined, ['id'], [1]],
    ['POST', `${ROWS}?`, { select: 'id', filters: one }, ['id'], [1]],
    ['GET', `${SUM}&id=1&`, undefined, ['value'], [-1234.5]],
    ['POST', '/aggregation/entry?', { ...COUNT, filters: one }, ['n'], [1]],
    ['GET', '/own/rows?select=id&id=1&', undefined, ['id'], [1]],
    [
      'GET',
      '/own/aggregation?aggregation=count&id=1&',
      undefined,
      ['value', 'halfValue'],
      [1, 0.5],
    ],
  ])('%s %s gives a named file in both formats', async (method, path, body, ...rows) => {
    const xlsx = await own.send(method, `${path}format=XLSX`, body);
    expect(sheetsIn(xlsx.bytes)).toEqual({ entry: rows });
    expect(xlsx.headers.get('content-type')).toBe(XLSX);
    expect(xlsx.headers.get('content-disposition')).toBe('attachment; filename="entry.xlsx"');
    const text = await own.send(method, `${path}format=csv`, body);
    expect(linesOf(text)).toEqual(rows.map(String));
    expect(text.headers.get('content-disposition')).toBe('attachment; filename="entry.csv"');
  });

  it('holds a workbook that is no export to limits.answerBytes', async () => {
    const requests = { ...Array(10).fill({ resource: 'shop', ...COUNT }) };
    const ask = (format: string) => own.post(`/aggregation?format=${format}`, { requests });
    expect((await ask('csv')).status).toBe(200);
    expect((await ask('xlsx')).body.message).toContain('limits.answerBytes');
  });
});

it.each([
  ['a"b\r\n../c.csv', 'filename="a_b__.._c.csv"'],
  [
    "größe (d'or).csv",
    `filename="gr__e (d'or).csv"; filename*=UTF-8''gr%C3%B6%C3%9Fe%20%28d%27or%29.csv`,
  ],
  ['\ud800.csv', 'filename="_.csv"'],
])('names the file %j safely, unless the application has named it', (name, parameters) => {
  const headers = new Map<string, string>();
  const response: any = { header: headers.set.bind(headers), getHeader: headers.get.bind(headers) };
  nameFile(response, name);
  nameFile(response, 'later.csv');
  expect([...headers]).toEqual([['Content-Disposition', `attachment; ${parameters}`]]);
});
