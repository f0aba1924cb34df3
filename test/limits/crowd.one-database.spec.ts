import { AggregationService, RowService } from 'nestjs-complex-filter';
import { copies, Line, startLines, widened } from '../rows/lines.js';

const USERS = Array.from({ length: 30 }, (_, i) => i + 1);
/** Five megabytes. */
const PAGE = { ...widened(10_000), page: { size: 500 } };

describe.each([
  ['without a cache', undefined],
  ['with merging', { ttl: 0 }],
])('thirty users who ask for the same large page, %s,', (_, cache) => {
  it('are all served', async () => {
    const app = await startLines(copies(500, 'x'), { options: { cache } });
    try {
      const ask = async (user: number) => {
        const { body } = await app.post('/aggregation/line/rows', PAGE, { user });
        return body.results?.length ?? body.message;
      };
      expect(await Promise.all(USERS.map(ask))).toEqual(USERS.map(() => 500));
    } finally {
      await app.close();
    }
  });
});

it('reads large results no faster than it can answer them', async () => {
  const app = await startLines(copies(500, 'x'), { options: { limits: { concurrency: 2 } } });
  try {
    let [held, most] = [0, 0];
    app.dataSource.subscribers.push({ afterQuery: () => void (most = Math.max(most, ++held)) });
    app.app.get(AggregationService).events.subscribe(() => held--);
    const service = app.app.get(RowService);
    // Each asks for another page, so that none can share a result.
    const list = (n: number) => service.list(Line, { ...PAGE, page: { size: 500 + n } });
    await Promise.all(USERS.slice(0, 15).map(async (n) => void (await list(n))));
    // For each turn, one result keeps it, and one has just left it.
    expect(most).toBeLessThanOrEqual(4);
  } finally {
    await app.close();
  }
});
