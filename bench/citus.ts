// TEST_DATABASE_URL=postgres://… node bench/.build/citus.js [TICKETS]
// Times the first table's requests on a Citus cluster, in a database of their own, with the tickets
// sharded by id. It also counts the rows that reach the coordinator, for two sizes of the table.
import assert from 'node:assert';
import { AggregationService, RowService } from 'nestjs-complex-filter';
import { DataSource } from 'typeorm';
import { analyze, distribute, workersOf } from '../test/support/citus.js';
import { createDatabase } from '../test/support/database.js';
import { printAgainstSql, timeAgainstSql, warmUp } from './against-sql.js';
import { createApp } from './app.js';
import { printTable } from './measure.js';
import { QUESTIONS } from './questions.js';
import { type Stage, withStage } from './stage.js';

const serverUrl = process.env.TEST_DATABASE_URL ?? '';
assert(
  serverUrl && (await workersOf(serverUrl)).length,
  'TEST_DATABASE_URL must name a coordinator.',
);

async function onCitus<T>(tickets: number, use: (stage: Stage) => Promise<T>): Promise<T> {
  const { url, drop } = await createDatabase(serverUrl);
  async function prepare(): Promise<void> {
    const db = await new DataSource({ type: 'postgres', url }).initialize();
    await distribute(db).finally(() => db.destroy());
  }
  return withStage(tickets, use, { database: { url, stop: drop }, prepare });
}

/** For each request, the rows that the workers send. */
async function countFetched({ databaseUrl }: Stage): Promise<Map<string, number>> {
  const app = await (await createApp(databaseUrl)).init();
  try {
    const [numbers, rows] = [app.get(AggregationService), app.get(RowService)];
    const explained = new Map<string, { sql: string; values: unknown }>();
    for (const { name, resource = 'ticket', request, user } of QUESTIONS) {
      explained.set(name, await numbers.explain(resource, request, { userId: user }));
    }
    const list = { select: ['id', 'comments__count'], order_by: '-created_at', count: true };
    const { next } = await rows.list('ticket', { ...list, page: { size: 20 } });
    const page = { size: 20, after: next ?? undefined };
    explained.set(
      'A page of 20 by cursor, with counts',
      await rows.explain('ticket', { ...list, page }),
    );

    const counts = new Map<string, number>();
    for (const [name, { sql, values }] of explained) {
      const { fetched } = await analyze(app.get(DataSource), sql, values);
      counts.set(
        name,
        fetched.reduce((sum, each) => sum + each, 0),
      );
    }
    return counts;
  } finally {
    await app.close();
  }
}

const tickets = Number(process.argv[2] ?? 1_000_000);
const large = await onCitus(tickets, async (stage) => {
  const [[version]] = await stage.query('SELECT citus_version()');
  console.log(`${tickets} tickets; ${String(version)}`);
  await warmUp(stage, 3_000);
  printAgainstSql(await timeAgainstSql(stage, 3_000));
  return countFetched(stage);
});
const small = await onCitus(tickets / 10, countFetched);
printTable(
  'Rows that reach the coordinator',
  ['Request', `Of ${tickets / 10}`, `Of ${tickets}`],
  [...large].map(([name, count]) => [name, String(small.get(name)), String(count)]),
);
