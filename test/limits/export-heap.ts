import { bytesIn, csvBytes, EXPORT, widened } from '../rows/lines.js';
import { where } from '../schemas/queries.js';
import { httpClient } from '../support/http.js';
import { cappedServers } from './capped.js';
import { named } from './requests.js';

/** Not for PGlite, which has the driver of PostgreSQL, and would hold up the specs beside it. */
export function describeExportHeap() {
  const serve = cappedServers('test/limits/lines-server.ts');
  let url: string;
  beforeAll(async () => (url = await serve(96)));

  it('exports 150 MB on a heap of 96 MB, though the wide rows follow narrow ones', async () => {
    const { body } = await fetch(url + EXPORT, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(widened(100, 6_000)),
    });
    const lengths = [...Array(1_500).fill(1), ...Array(250).fill(600_000)];
    expect(await bytesIn(body as any)).toBe(csvBytes('id,wide', lengths));
  });

  it.each([
    ['an export that is read whole', EXPORT, { include: { children: { select: 'id' } } }],
    ['a page', '/aggregation/line/rows', { page: { size: 2_000 } }],
  ])('refuses %s before its rows fill the heap', async (_, path, request) => {
    const { body } = await httpClient(url).post(path, { ...widened(100, 6_000), ...request });
    expect(body.message).toContain('limits.answerBytes');
  });

  it('refuses a single row that is too long for any answer', async () => {
    const annotations = named(25, (i) => widened(1_000, 1_000 - i).annotations.wide);
    const request = { annotations, select: Object.keys(annotations) };
    const filters = where('id', '=', 1_750);
    const { body } = await httpClient(url).post(EXPORT, { ...request, filters });
    expect(body?.message).toContain('limits.answerBytes');
  });
}
