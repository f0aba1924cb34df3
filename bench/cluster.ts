// node bench/.build/cluster.js [TICKETS]
// Times a streaming replica, and a table on two postgres_fdw shards, against one server.
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ComplexFilterModule, defineResource } from 'nestjs-complex-filter';
import pg from 'pg';
import { startServer } from '../scripts/servers/index.mjs';
import { entities, Service, Ticket } from '../sample/entities.js';
import { generate } from './data.js';
import { assertSameAnswers, inTurns, milliseconds, printTable, times } from './measure.js';
import type { Question } from './questions.js';
import { SETTINGS } from './stage.js';

const aggregations = { n: { type: 'count' }, cost: { type: 'sum', field: 'cost' } };
const grouped = (key: string, join = ''): string => `
  SELECT ${key}, count(*), sum(cost) FROM ticket ${join}
  WHERE deleted_at IS NULL GROUP BY 1 ORDER BY 1`;

const QUESTIONS: readonly Question[] = [
  {
    name: 'By the shard key',
    request: { aggregations, group_by: 'created_by' },
    tuned: grouped('created_by_id'),
  },
  {
    name: 'By another column',
    request: { aggregations, group_by: 'state' },
    tuned: grouped('state'),
  },
  {
    name: "By a local table's column",
    request: { aggregations, group_by: 'service.name' },
    tuned: grouped('name', 'LEFT JOIN service ON service.id = service_id'),
  },
  {
    name: 'Months in a zone',
    request: { aggregations, group_by: 'created_at__trunc__month', timezone: 'Europe/Berlin' },
    tuned: grouped("date_trunc('month', created_at, 'Europe/Berlin')"),
  },
];

const cleanups: (() => unknown)[] = [];

async function start(upstream?: string) {
  const settings = { ...SETTINGS, shared_buffers: '512MB', enable_partitionwise_aggregate: 'on' };
  const server = await startServer('postgres-15', { settings, upstream });
  const client = new pg.Client(server.url);
  cleanups.unshift(
    () => client.end(),
    () => server.stop(),
  );
  await client.connect();
  const query = async (text: string) => (await client.query({ text, rowMode: 'array' })).rows;
  return { ...server, query };
}

/** Gives the function that sends a request to a new application. */
async function serve(connection: object, shardKey?: string) {
  const resources = [Service, defineResource(Ticket, { shardKey })];
  @Module({
    imports: [
      TypeOrmModule.forRoot({ type: 'postgres', entities, ...connection }),
      ComplexFilterModule.forRoot({ guards: [], naming: 'snake_case', resources }),
    ],
  })
  class ClusterModule {}
  const app = await NestFactory.create(ClusterModule, { logger: ['error'] });
  cleanups.unshift(() => app.close());
  await app.listen(0, '127.0.0.1');
  const url = `${await app.getUrl()}/aggregation/ticket`;
  const headers = { 'content-type': 'application/json' };
  return async (request: object): Promise<unknown> =>
    (await fetch(url, { method: 'POST', headers, body: JSON.stringify(request) })).json();
}

/** The generated data is the same everywhere, so each shard makes all of it and keeps its half. */
async function startShards(tickets: number) {
  const coordinator = await start();
  await generate(coordinator.url, 0, true);
  await coordinator.query(`
    CREATE EXTENSION postgres_fdw;
    ALTER TABLE ticket RENAME TO unused;
    CREATE TABLE ticket (LIKE unused) PARTITION BY RANGE (created_by_id)`);
  for (const from of [1, 1001]) {
    const shard = await start();
    await generate(shard.url, tickets, true);
    await shard.query(`
      SET session_replication_role = replica;
      DELETE FROM ticket WHERE created_by_id NOT BETWEEN ${from} AND ${from + 999}`);
    await shard.query('VACUUM FULL ANALYZE ticket');
    await coordinator.query(`
      CREATE SERVER shard${from} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '127.0.0.1',
        port '${shard.port}', dbname 'postgres', async_capable 'true', fetch_size '10000');
      CREATE USER MAPPING FOR CURRENT_USER SERVER shard${from} OPTIONS (user 'postgres');
      CREATE FOREIGN TABLE ticket${from} PARTITION OF ticket FOR VALUES FROM (${from}) TO (${from + 1000})
        SERVER shard${from} OPTIONS (table_name 'ticket');
      ANALYZE ticket${from}`);
  }
  await coordinator.query('ANALYZE ticket');
  return coordinator;
}

try {
  const tickets = Number(process.argv[2] ?? 1_000_000);
  const single = await start();
  await generate(single.url, tickets, true);
  const [replica, coordinator] = [await start(single.url), await startShards(tickets)];
  const replication = { master: { url: single.url }, slaves: [{ url: replica.url }] };
  const applications = [
    await serve({ url: single.url }),
    await serve({ replication }),
    await serve({ url: coordinator.url }, 'createdBy'),
  ];
  const rows: string[][] = [];
  for (const { name, request, tuned } of QUESTIONS) {
    const contenders = [
      ...applications.map((ask) => () => ask(request)),
      () => coordinator.query(tuned),
    ];
    assertSameAnswers(name, await Promise.all(contenders.map((contender) => contender())));
    const [one, replicated, sharded, obvious] = await inTurns(contenders.map(milliseconds), 5);
    rows.push([
      name,
      one.toFixed(0),
      ...[replicated / one, sharded / one, sharded / obvious].map(times),
    ]);
  }
  const header = ['One server, ms', 'A replica', 'Two shards', 'Of obvious SQL on the shards'];
  printTable('Replicas and shards', ['Request', ...header], rows);
} finally {
  for (const cleanup of cleanups) await cleanup();
}
