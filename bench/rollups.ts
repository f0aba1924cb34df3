// node bench/.build/rollups.js [TICKETS]
import type { INestApplication } from '@nestjs/common';
import { RollupService } from 'nestjs-complex-filter';
import { createApp } from './app.js';
import {
  assertSameAnswers,
  inTurns,
  median,
  medianOf,
  milliseconds,
  printTable,
  times,
} from './measure.js';
import { type Question, where } from './questions.js';
import { type Stage, withStage } from './stage.js';
import { lengthFor, prepareWrites, writes, writesPerSecond } from './writes.js';

const resource = {
  rollups: { daily: { time: 'created_at', keys: ['service', 'state'], values: ['cost'] } },
};
const aggregations = { n: { type: 'count' }, cost: { type: 'sum', field: 'cost' } };
const TICKETS = 'ticket WHERE deleted_at IS NULL';
const [FROM, TO] = ['2023-05-17T09:30:00Z', '2025-02-11T17:45:00Z'];

/** Grouping by the local month's wall-clock start is faster than by `date_trunc` with a zone. */
const months = (timezone: string, range = ''): string => `
  SELECT month AT TIME ZONE '${timezone}', state, n, cost FROM (
    SELECT date_trunc('month', created_at AT TIME ZONE '${timezone}') AS month, state,
      count(*) n, sum(cost) AS cost
    FROM ${TICKETS} ${range} GROUP BY 1, 2) groups
  ORDER BY 1, 2`;
const group_by = 'created_at__trunc__month,state';

const QUESTIONS: readonly Question[] = [
  {
    name: 'By service, for all time',
    request: { aggregations, group_by: 'service' },
    tuned: `SELECT service_id, count(*), sum(cost) FROM ${TICKETS} GROUP BY 1 ORDER BY 1`,
  },
  ...['UTC', 'Europe/Berlin', 'Asia/Kathmandu'].map((timezone) => ({
    name: `Months by state in ${timezone}`,
    request: { aggregations, group_by, timezone },
    tuned: months(timezone),
  })),
  {
    name: '21 months with ragged ends',
    request: { aggregations, group_by, filters: where('created_at', 'between', [FROM, TO]) },
    tuned: months('UTC', `AND created_at BETWEEN '${FROM}' AND '${TO}'`),
  },
];

/** Our milliseconds for each question, and those of the tuned SQL. */
async function timeReads(stage: Stage): Promise<number[][]> {
  const timings: number[][] = [];
  for (const { name, request, tuned } of QUESTIONS) {
    const ask = () => stage.ask({ path: '/aggregation/ticket', body: request });
    assertSameAnswers(name, [await ask(), await stage.query(tuned)]);
    timings.push(await inTurns([medianOf(15, ask), milliseconds(() => stage.query(tuned))], 3));
  }
  return timings;
}

/** Each is a statement of its own, and moves a ticket anywhere in time to another group. */
async function change(stage: Stage, tickets: number): Promise<void> {
  for (let i = 1; i <= 1_000; i++) {
    const id = Math.floor((i * tickets) / 1_000);
    await stage.query(`UPDATE ticket SET state = 'closed', cost = cost + 1 WHERE id = ${id}`);
  }
}

/** The same statements from two clients, on the table with the rollup and on a copy without. */
async function timeWrites(stage: Stage, tickets: number, rollups: RollupService) {
  const plainUrl = new URL('plain', stage.databaseUrl).href;
  const { seconds, rounds } = lengthFor(tickets);
  const rows: string[][] = [];
  for (const [name, statement] of Object.entries(writes(tickets))) {
    const perSecond = (url: string) => writesPerSecond(url, statement, seconds);
    const folding: number[] = [];
    async function withRollup(): Promise<number> {
      const rate = await perSecond(stage.databaseUrl);
      folding.push((await milliseconds(() => rollups.fold())()) / rate / seconds);
      return rate;
    }
    const [plain, ours] = await inTurns([() => perSecond(plainUrl), withRollup], rounds);
    rows.push([name, plain.toFixed(0), times(ours / plain), (median(folding) * 1000).toFixed(0)]);
  }
  return rows;
}

async function run(tickets: number, withWrites: boolean) {
  let admin!: INestApplication;
  let building = 0;
  async function prepare(url: string): Promise<void> {
    prepareWrites(url, tickets, withWrites);
    admin = await (await createApp(url, [], resource)).init();
    building = await milliseconds(() => admin.get(RollupService).install())();
  }
  async function measure(stage: Stage) {
    try {
      const folded = await timeReads(stage);
      await change(stage, tickets);
      const unfolded = await timeReads(stage);
      const rollups = admin.get(RollupService);
      await rollups.fold();
      const written = withWrites ? await timeWrites(stage, tickets, rollups) : [];
      return { building, folded, unfolded, written };
    } finally {
      await admin.close();
    }
  }
  return withStage(tickets, measure, { resource, prepare, ticketsOnly: true });
}

const tickets = Number(process.argv[2] ?? 10_000_000);
const small = await run(tickets / 10, true);
const large = await run(tickets, false);

const speedUp = ([ours, scan]: number[]): string => `${(scan / ours).toFixed(0)}×`;
printTable(
  `Rollups on ${tickets} tickets, built in ${(large.building / 1000).toFixed(0)} s`,
  [
    'Request',
    'Tuned SQL, ms',
    'Ours, ms',
    'Faster by',
    'With 1,000 changes',
    'Our time against a tenth of the rows',
  ],
  QUESTIONS.map(({ name }, i) => {
    const [ours, scan] = large.folded[i];
    const speedUps = [large.folded[i], large.unfolded[i]].map(speedUp);
    return [name, scan.toFixed(0), ours.toFixed(1), ...speedUps, times(ours / small.folded[i][0])];
  }),
);
printTable(
  `Single writes to ${tickets / 10} tickets`,
  ['Statement', 'A second, without a rollup', 'With one', 'Folding, µs for each'],
  small.written,
);
