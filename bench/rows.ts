import assert from 'node:assert';
import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import type { RowsAnswer } from 'nestjs-complex-filter';
import { assertSameAnswers, inTurns, milliseconds, printTable, times } from './measure.js';
import { where } from './questions.js';
import type { Call, Stage } from './stage.js';
import { ANYBODY, get, requestsPerSecond } from './throughput.js';

const ROWS = '/aggregation/ticket/rows';
const SELECT = 'id,title,state,cost,created_at';

type Line = readonly [work: string, ours: string, against: string, ratio: string];

const ask = async (stage: Stage, body: object): Promise<RowsAnswer> =>
  (await stage.ask({ path: ROWS, body })) as RowsAnswer;

const tuned = (sql: string): Call => ({ path: '/rows/sql', body: { sql } });

/** The median milliseconds of each call, after a warm-up. */
async function timed(stage: Stage, calls: readonly Call[], rounds: number): Promise<number[]> {
  const contenders = calls.map((call) => milliseconds(() => stage.ask(call)));
  await inTurns(contenders, rounds);
  return inTurns(contenders, rounds);
}

/** The open tickets of one author, with their count. The author differs each time. */
async function filteredPage(stage: Stage, seconds: number): Promise<Line[]> {
  const author = String(ANYBODY);
  const filter = { createdBy: { id: { eq: ANYBODY } }, state: { eq: 'open' } };
  const sorting = [{ field: 'createdAt', direction: 'DESC' }];
  const rivals = {
    'By hand': get('/rows/by-hand', { author }),
    'nestjs-paginate': get('/rows/nestjs-paginate', {
      sortBy: 'createdAt:DESC',
      'filter.createdBy.id': author,
      'filter.state': 'open',
    }),
    'nestjs-query': get('/rows/nestjs-query', { query: JSON.stringify({ filter, sorting }) }),
  };
  const conditions = { created_by: author, state: 'open' };
  const ours = get(ROWS, {
    ...conditions,
    select: SELECT,
    ordering: '-created_at',
    page_size: '20',
  });
  const calls = [ours, ...Object.values(rivals)];
  const answers = (await Promise.all(calls.map((call) => stage.ask(call)))) as RowsAnswer[];
  assertSameAnswers(
    'A filtered page',
    answers.map(({ count, results }) => [count, results]),
  );

  for (const call of calls) await requestsPerSecond(stage, call, seconds * 4);
  const [rate, ...others] = await inTurns(
    calls.map((call) => () => requestsPerSecond(stage, call, seconds)),
    11,
  );
  return Object.keys(rivals).map((rival, i) => [
    'A filtered page, new values each time',
    `${rate.toFixed(0)} a second`,
    `${rival}, requests`,
    times(rate / others[i]),
  ]);
}

async function deepPage(stage: Stage, tickets: number, rounds: number): Promise<Line> {
  const [size, number] = [50, Math.floor((tickets * 0.9) / 50)];
  const asking = (page: object) => ({
    select: SELECT,
    order_by: '-created_at',
    page: { size, ...page },
  });
  const deep = asking({ after: (await ask(stage, asking({ number }))).next });
  const pages = [await ask(stage, deep), await ask(stage, asking({ number: number + 1 }))];
  assertSameAnswers(
    'A deep page',
    pages.map(({ results }) => results),
  );
  const [ours, first] = await timed(
    stage,
    [deep, asking({})].map((body) => ({ path: ROWS, body })),
    rounds,
  );
  return [
    'A page 90% deep, by cursor',
    `${ours.toFixed(2)} ms`,
    'The first page, time',
    times(ours / first),
  ];
}

const WITH_INCLUDES = `
  SELECT t.id, t.title, t.state, t.cost, t.created_at,
    (SELECT coalesce(json_agg(c), '[]') FROM (
      SELECT id, minutes, body FROM comment WHERE ticket_id = t.id AND deleted_at IS NULL
      ORDER BY minutes DESC, id LIMIT 3) c) AS comments,
    (SELECT coalesce(json_agg(g), '[]') FROM (
      SELECT id, name FROM tag JOIN ticket_tags ON tag_id = id WHERE ticket_id = t.id
      ORDER BY id) g) AS tags
  FROM ticket t WHERE deleted_at IS NULL ORDER BY created_at DESC, id LIMIT 50`;

async function includes(stage: Stage, rounds: number): Promise<Line> {
  const comments = { select: 'id,minutes,body', order_by: '-minutes', limit: 3 };
  const body = {
    select: SELECT,
    order_by: '-created_at',
    include: { comments, tags: {} },
    page: { size: 50 },
  };
  const answers = [(await ask(stage, body)).results, await stage.ask(tuned(WITH_INCLUDES))];
  assertSameAnswers('Two includes', answers);
  const [ours, sql] = await timed(stage, [{ path: ROWS, body }, tuned(WITH_INCLUDES)], rounds);
  return [
    'A page of 50 with two includes',
    `${ours.toFixed(2)} ms`,
    'Tuned SQL, time',
    times(ours / sql),
  ];
}

const FACETS = {
  state: 'state',
  priority: 'priority',
  is_urgent: 'is_urgent',
  service: 'service_id',
  flags: 'flags',
};
const COLUMNS = Object.values(FACETS);
const TICKETS = 'ticket WHERE deleted_at IS NULL AND cost > 100';
const eachFacet = (from: string, count: string): string =>
  COLUMNS.map(
    (column, i) =>
      `SELECT ${i} AS facet, ${column}::text AS value, ${count} AS n FROM ${from} GROUP BY ${column}`,
  ).join(' UNION ALL ');
const FACET_STATEMENTS = [
  eachFacet(TICKETS, 'count(*)'),
  `WITH finest AS (SELECT ${COLUMNS.join()}, count(*) AS n FROM ${TICKETS} GROUP BY ${COLUMNS.join()})
   ${eachFacet('finest', 'sum(n)')}`,
  `SELECT CASE ${COLUMNS.map((column, i) => `WHEN grouping(${column}) = 0 THEN ${i}`).join(' ')} END AS facet,
     coalesce(${COLUMNS.map((column) => `${column}::text`).join()}) AS value, count(*) AS n
   FROM ${TICKETS} GROUP BY GROUPING SETS (${COLUMNS.join()})`,
];

async function facets(stage: Stage, rounds: number): Promise<Line> {
  const body = {
    select: 'id',
    page: { size: 1 },
    filters: where('cost', '>', 100),
    facets: Object.keys(FACETS),
  };
  const counted = Object.values((await ask(stage, body)).facets ?? {}).flatMap((values, facet) =>
    values.map(({ value, count }) => ({ facet, value, count })),
  );
  const calls = FACET_STATEMENTS.map(tuned);
  const answers = [
    counted,
    ...(await Promise.all(calls.map((call) => stage.ask(call)))),
  ] as object[][];
  assertSameAnswers(
    'Five facets',
    answers.map((rows) => rows.map((row) => Object.values(row).join()).sort()),
  );
  const [ours, ...others] = await timed(stage, [{ path: ROWS, body }, ...calls], rounds);
  return [
    'Five facets',
    `${ours.toFixed(1)} ms`,
    'The best of three statements, time',
    times(ours / Math.min(...others)),
  ];
}

/** Reads a file and keeps none of it. `midway` runs once, while the server waits for the reader. */
async function download(
  stage: Stage,
  { path, body }: Call,
  midway?: { lines: number; run(): Promise<void> },
) {
  const started = performance.now();
  const headers = { 'content-type': 'application/json' };
  const sent = request(stage.url + path, { method: 'POST', headers }).end(JSON.stringify(body));
  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  const firstByte = performance.now() - started;
  let lines = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) {
      if (++lines === midway?.lines) await midway.run();
    }
  }
  return { lines, firstByte };
}

async function csv(stage: Stage, tickets: number): Promise<Line[]> {
  const select = `${SELECT},priority,score,is_urgent`;
  const ours = { path: `${ROWS}?format=csv`, body: { select } };
  const sql = `SELECT ${select} FROM ticket WHERE deleted_at IS NULL ORDER BY id`;
  const copy = { path: '/rows/copy', body: { sql } };
  const { heap: before } = await stage.memory();
  let during = NaN;
  const run = async (): Promise<void> => void (during = (await stage.memory()).heap);
  const { lines, firstByte } = await download(stage, ours, { lines: tickets >> 1, run });
  assert.equal(lines, (await download(stage, copy)).lines, 'CSV: the numbers of lines differ.');
  const [time, byCopy] = await inTurns(
    [ours, copy].map((call) => milliseconds(() => download(stage, call))),
    3,
  );
  return [
    [
      'CSV of all rows',
      `${(time / 1000).toFixed(2)} s`,
      'COPY through Node, speed',
      times(byCopy / time),
    ],
    ['Its first byte', `${firstByte.toFixed(0)} ms`, '', ''],
    [
      "Node's heap before it, and half-way",
      `${before.toFixed(0)} MB, ${during.toFixed(0)} MB`,
      '',
      '',
    ],
  ];
}

/** `repeats` scales how long it measures. */
export async function printRows(stage: Stage, tickets: number, repeats: number): Promise<void> {
  printTable(
    'Rows',
    ['Work', 'Ours', 'Against', 'Ratio'],
    [
      ...(await filteredPage(stage, Math.max(0.05, repeats / 2_000))),
      await deepPage(stage, tickets, repeats),
      await includes(stage, repeats),
      await facets(stage, 7),
      ...(await csv(stage, tickets)),
    ],
  );
}
