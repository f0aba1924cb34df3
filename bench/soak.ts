// npm run soak [-- REQUESTS]: mixed requests on loopback. Fails on a wrong status, a growing heap
// or a lost connection.
import assert from 'node:assert';
import { printTable } from './measure.js';
import { QUESTIONS, where } from './questions.js';
import { type Call, type Stage, withStage } from './stage.js';

const TOTAL = Number(process.argv[2] ?? 100_000);
const [CLIENTS, CHECKPOINTS, POOL_SIZE] = [8, 10, 10];
/** Megabytes that the heap may gain once it is warm. */
const MOST_GROWTH = 5;
const ZONES = Intl.supportedValuesOf('timeZone').filter((zone) => zone.startsWith('Europe/'));

const path = '/aggregation/ticket';
const n = { type: 'count' };

/** Each request differs from the last of its kind, so that a cache without a bound would show. */
const KINDS: readonly ((i: number) => Call & { status?: number })[] = [
  ...QUESTIONS.map(({ resource = 'ticket', request }) => (i: number) => ({
    path: `/aggregation/${resource}`,
    user: i % 2 ? 1 + (i % 2000) : undefined,
    body: {
      ...request,
      filters: {
        type: 'and',
        data: [where('id', '<', 100 + i), ...(request.filters ? [request.filters] : [])],
      },
    },
  })),
  (i) => ({
    path,
    body: {
      aggregations: { [`n${i}`]: n },
      group_by: 'created_at__trunc__quarter',
      fill: true,
      totals: true,
      drill_down: true,
      timezone: ZONES[i % ZONES.length],
    },
  }),
  (i) => ({ path: `${path}?aggregation=count&group_by=state&title__icontains=${i}&page_size=2` }),
  (i) => ({
    path: `/ours/page?filters=${encodeURIComponent(JSON.stringify(where('comments.minutes', '>', i % 120)))}`,
  }),
  (i) => ({
    path: '/aggregation',
    body: {
      requests: { [i]: { resource: 'tag', aggregations: { n } }, unknown: { resource: `r${i}` } },
    },
  }),
  (i) => ({ path: `${path}/meta`, user: i }),
  (i) => ({ path, status: 400, body: { aggregations: { n }, group_by: `field${i}` } }),
  () => ({
    path,
    status: 400,
    body: {
      aggregations: { n },
      group_by: 'id',
      annotations: { x: { call: 'cast', args: [{ field: 'title' }, 'integer'] } },
      filters: where('x', '>', 0),
    },
  }),
  (i) => ({
    path,
    signal: i % 5 ? undefined : AbortSignal.timeout(1 + (i % 7)),
    body: {
      aggregations: { n: { type: 'distinct', field: 'comments.author' } },
      group_by: 'tags.name',
    },
  }),
];

async function sendBatch(stage: Stage, from: number, to: number): Promise<number> {
  let [next, abandoned] = [from, 0];
  const client = async (): Promise<void> => {
    while (next < to) {
      const { status = 200, ...call } = KINDS[next % KINDS.length](++next);
      try {
        const reply = await stage.send(call);
        assert.equal(reply.status, status, `${call.path}: ${JSON.stringify(reply.body)}`);
      } catch (error) {
        if (!call.signal?.aborted || error instanceof assert.AssertionError) throw error;
        abandoned++;
      }
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  return abandoned;
}

/** A connection that was never given back would outlive the pool's idle time of ten seconds. */
async function connectionsLeft(stage: Stage): Promise<number> {
  await stage.query('SELECT pg_sleep(12)');
  const [[count]] = await stage.query(
    `SELECT count(*) FROM pg_stat_activity WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()`,
  );
  return Number(count);
}

await withStage(500, async (stage) => {
  const [heaps, rows, step] = [[] as number[], [] as string[][], TOTAL / CHECKPOINTS];
  const started = performance.now();
  let abandoned = 0;
  for (let sent = step; sent <= TOTAL; sent += step) {
    abandoned += await sendBatch(stage, sent - step, sent);
    heaps.push((await stage.memory()).heap);
    rows.push(
      [
        sent,
        abandoned,
        Math.round((performance.now() - started) / 1000),
        heaps.at(-1)?.toFixed(1),
      ].map(String),
    );
  }
  printTable('Soak', ['Requests', 'Abandoned by the client', 'Seconds', 'Heap, MB'], rows);
  const left = await connectionsLeft(stage);
  console.log(`\nConnections still held: ${left} of a pool of ${POOL_SIZE}.`);
  assert.equal(left, 0, 'A connection was not given back.');
  assert(Math.max(...heaps) - heaps[1] < MOST_GROWTH, 'The heap grows.');
});
