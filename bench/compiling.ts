import { AggregationService, type AggregationRequest } from 'nestjs-complex-filter';
import { DataSource, type EntityManager, type SelectQueryBuilder } from 'typeorm';
import { Comment, Service, Team, Ticket } from '../sample/entities.js';
import { createApp } from './app.js';
import { assertSameAnswers, inTurns, milliseconds, printTable, times } from './measure.js';
import { QUESTIONS } from './questions.js';
import type { Stage } from './stage.js';

type Builder = SelectQueryBuilder<object>;

/** Like ours, the statement gives its cells as text, in order, and stops past the row limit. */
function answer(db: DataSource, cells: number, groups: (builder: Builder) => Builder): Builder {
  const outer = db.createQueryBuilder().from(groups, 'groups');
  for (let i = 0; i < cells; i++) outer.addSelect(`CAST(groups.c${i} AS TEXT)`, `v${i}`);
  return outer.orderBy('groups.c0', 'ASC', 'NULLS LAST').limit(100_001);
}

const byState = (builder: Builder): Builder =>
  builder
    .select('ticket.state', 'c0')
    .addSelect('COUNT(*)', 'c1')
    .addSelect('SUM(ticket.cost)', 'c2')
    .from(Ticket, 'ticket')
    .groupBy('ticket.state');

const byService = (builder: Builder): Builder =>
  builder
    .select('ticket.service', 'service')
    .addSelect('COUNT(*)', 'n')
    .from(Ticket, 'ticket')
    .groupBy('ticket.service');

/** The statements that we make for three of the questions, made with TypeORM's query builder. */
const BUILDERS: Record<string, (db: DataSource) => Builder> = {
  'A plain group': (db) => answer(db, 3, byState),
  'A key two relations away': (db) =>
    answer(db, 2, (builder) =>
      builder
        .select('team.name', 'c0')
        .addSelect('COALESCE(SUM(counts.n), 0)', 'c1')
        .from(byService, 'counts')
        .leftJoin(Service, 'service', 'service.id = counts.service')
        .leftJoin(Team, 'team', 'team.id = service.team')
        .groupBy('team.name'),
    ),
  'A to-many filter': (db) => {
    const comments = db
      .createQueryBuilder(Comment, 'comment')
      .where('comment.ticket = ticket.id AND comment.minutes > :minutes', { minutes: 100 });
    return answer(db, 3, (builder) => byState(builder).whereExists(comments));
  },
};

/** A connection that answers at once, so that what is timed is the way from the request to the statement. */
const NO_DATABASE = {
  queryRunner: { connect: () => Promise.resolve(), query: () => Promise.resolve([]) },
} as unknown as EntityManager;

/** Other result names make a request new to the module. */
const renamed = (
  { n, ...others }: AggregationRequest['aggregations'],
  count: number,
): AggregationRequest['aggregations'] => ({ [`n${count}`]: n, ...others });

export async function printCompiling({ databaseUrl }: Stage, repeats: number): Promise<void> {
  const app = await (await createApp(databaseUrl)).init();
  const [db, service] = [app.get(DataSource), app.get(AggregationService)];
  const repeated = (work: () => unknown) =>
    milliseconds(async () => {
      for (let i = 0; i < repeats; i++) await work();
    });

  const rows: string[][] = [];
  for (const [name, build] of Object.entries(BUILDERS)) {
    const request = QUESTIONS.find((question) => question.name === name)
      ?.request as AggregationRequest;
    assertSameAnswers(name, [
      await service.aggregate(Ticket, request),
      await build(db).getRawMany(),
    ]);

    let count = 0;
    const ask = (body: AggregationRequest): unknown =>
      service.aggregate(Ticket, body, { manager: NO_DATABASE });
    const contenders = [
      () => ask({ ...request, aggregations: renamed(request.aggregations, count++) }),
      () => ask(request),
      () => build(db).getQueryAndParameters(),
    ];
    const [fresh, again, builder] = await inTurns(contenders.map(repeated), 15);
    rows.push([
      name,
      ((builder / repeats) * 1000).toFixed(0),
      times(fresh / builder),
      times(again / builder),
    ]);
  }
  await app.close();
  printTable(
    'From request to SQL',
    ['Request', "TypeORM's builder, µs", 'Ours, new', 'Ours, repeated'],
    rows,
  );
}
