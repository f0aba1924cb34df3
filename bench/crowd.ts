// node bench/.build/crowd.js [TICKETS]
// How the server holds up: under many users of one dashboard, and under very large answers.
import assert from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { inTurns, median, milliseconds, printTable, times } from './measure.js';
import { where } from './questions.js';
import { type Stage, withStage } from './stage.js';

const USERS = 200;
const path = '/aggregation/ticket';
const n = { type: 'count' };
const cost = { type: 'sum', field: 'cost' };

const TILES = [
  { aggregations: { n, cost } },
  { aggregations: { n }, group_by: 'state' },
  { aggregations: { n, cost }, group_by: 'created_at__trunc__month', timezone: 'Europe/Berlin' },
  { aggregations: { n }, group_by: 'service.name', limit: { limit: 5, show_other: true } },
  { aggregations: { n }, group_by: 'priority', filters: where('is_urgent', '=', true) },
  { aggregations: { score: { type: 'average', field: 'score' } }, group_by: 'service.team.name' },
];

/** Any refusal ends the run. */
async function printDashboard(stage: Stage): Promise<void> {
  const open = () => Promise.all(TILES.map((body) => stage.ask({ path, body })));
  const crowd = () => Promise.all(Array.from({ length: USERS }, open));
  const [counts] = await open();
  for (const [own] of await crowd()) assert.deepStrictEqual(own, counts);
  const [one, all] = await inTurns([open, crowd].map(milliseconds), 5);
  printTable(
    'Six tiles at once',
    ['One user, ms', `${USERS} users, ms`, 'Ratio'],
    [[one.toFixed(0), all.toFixed(0), times(all / one)]],
  );
}

async function printPauses(stage: Stage, rows: number): Promise<void> {
  const filters = where('id', '<=', rows);
  const maxima = Array.from({ length: 49 }, (_, i) => [
    `m${i}`,
    { type: 'max', field: 'priority' },
  ]);
  const answers = {
    [`${rows} rows of 50 columns`]: {
      aggregations: Object.fromEntries(maxima) as object,
      group_by: 'id',
    },
    [`${rows} instants in Berlin`]: {
      aggregations: { n },
      group_by: 'created_at',
      timezone: 'Europe/Berlin',
    },
  };
  const table: string[][] = [];
  for (const [name, request] of Object.entries(answers)) {
    const [durations, pauses]: number[][] = [[], []];
    for (let round = 0; round < 5; round++) {
      await stage.memory().then(() => sleep(100));
      durations.push(
        await milliseconds(() => stage.ask({ path, body: { ...request, filters } }))(),
      );
      pauses.push((await stage.memory()).pause);
    }
    table.push([
      name,
      ...[median(durations), median(pauses), Math.max(...pauses)].map((ms) => ms.toFixed(0)),
    ]);
  }
  printTable('Large answers', ['Answer', 'Time, ms', 'Longest pause, ms', 'Worst of five'], table);
}

const tickets = Number(process.argv[2] ?? 1_000_000);
await withStage(
  tickets,
  async (stage) => {
    await printDashboard(stage);
    await printPauses(stage, Math.min(100_000, tickets / 10));
  },
  { ticketsOnly: true, settings: { cache: { ttl: 0 } } },
);
