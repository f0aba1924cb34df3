import {
  AggregationService,
  type AggregationRequest,
  type AggregationSpec,
  type FilterTree,
} from 'nestjs-complex-filter';
import { DataSource, type EntityManager, type SelectQueryBuilder } from 'typeorm';
import { Comment, Service, Team, Ticket } from '../sample/entities.js';
import { createApp } from './app.js';
import { assertSameAnswers, inTurns, milliseconds, printTable, times } from './measure.js';
import { QUESTIONS, where } from './questions.js';
import type { Stage } from './stage.js';

type Builder = SelectQueryBuilder<object>;

/** Like ours, the statement gives its cells as text, in order, and stops past the row limit. */
function answer(db: DataSource, cells: number, groups: (builder: Builder) => Builder): Builder {
  const outer = db.createQueryBuilder().from(groups, 'groups');
  for (let i = 0; i < cells; i++) outer.addSelect(`CAST(groups.c${i} AS TEXT)`, `v${i}`);
  return outer.orderBy('groups.c0', 'ASC', 'NULLS LAST').limit(100_001);
}

/** Every request is about one author's tickets, so that it has a value to change. */
const ofAuthor = (builder: Builder, author: number): Builder =>
  builder.from(Ticket, 'ticket').andWhere('ticket.createdBy = :author', { author });

const byState = (builder: Builder, author: number): Builder =>
  ofAuthor(builder, author)
    .select('ticket.state', 'c0')
    .addSelect('COUNT(*)', 'c1')
    .addSelect('SUM(ticket.cost)', 'c2')
    .groupBy('ticket.state');

const byService = (builder: Builder, author: number): Builder =>
  ofAuthor(builder, author)
    .select('ticket.service', 'service')
    .addSelect('COUNT(*)', 'n')
    .groupBy('ticket.service');

/** The statements that we make for three of the questions, made with TypeORM's query builder. */
const BUILDERS: Record<string, (db: DataSource, author: number) => Builder> = {
  'A plain group': (db, author) => answer(db, 3, (builder) => byState(builder, author)),
  'A key two relations away': (db, author) =>
    answer(db, 2, (builder) =>
      builder
        .select('team.name', 'c0')
        .addSelect('COALESCE(SUM(counts.n), 0)', 'c1')
        .from((inner) => byService(inner, author), 'counts')
        .leftJoin(Service, 'service', 'service.id = counts.service')
        .leftJoin(Team, 'team', 'team.id = service.team')
        .groupBy('team.name'),
    ),
  'A to-many filter': (db, author) => {
    const comments = db
      .createQueryBuilder(Comment, 'comment')
      .where('comment.ticket = ticket.id AND comment.minutes > :minutes', { minutes: 100 });
    return answer(db, 3, (builder) => byState(builder, author).andWhereExists(comments));
  },
};

/** A connection that answers at once, so that the database takes no part in what is timed. */
function withoutDatabase(connection: DataSource): EntityManager {
  const queryRunner = {
    connection,
    connect: () => Promise.resolve({}),
    query: () => Promise.resolve([]),
  };
  return { connection, queryRunner } as unknown as EntityManager;
}

type Specs = Record<string, AggregationSpec>;

/** Other result names make a request new to the module. */
const renamed = ({ n, ...others }: Specs, count: number): Specs => ({
  [`n${count}`]: n,
  ...others,
});

export async function printCompiling({ databaseUrl }: Stage, repeats: number): Promise<void> {
  const app = await (await createApp(databaseUrl)).init();
  const [db, service] = [app.get(DataSource), app.get(AggregationService)];
  const manager = withoutDatabase(db);
  const repeated = (work: () => unknown) =>
    milliseconds(async () => {
      for (let i = 0; i < repeats; i++) await work();
    });

  const rows: string[][] = [];
  for (const [name, build] of Object.entries(BUILDERS)) {
    const { filters, ...request } = QUESTIONS.find((question) => question.name === name)
      ?.request as AggregationRequest & { aggregations: Specs };
    const others = filters ? [filters as FilterTree] : [];
    const requestFor = (author: number): AggregationRequest => ({
      ...request,
      filters: { type: 'and', data: [where('created_by', '=', author), ...others] },
    });
    assertSameAnswers(name, [
      await service.aggregate(Ticket, requestFor(7)),
      await build(db, 7).getRawMany(),
    ]);

    let count = 1_000;
    const ask = (body: AggregationRequest): unknown => service.aggregate(Ticket, body, { manager });
    const contenders = [
      () => ask({ ...requestFor(7), aggregations: renamed(request.aggregations, count++) }),
      () => ask(requestFor(count++)),
      () => build(db, count++).getQueryAndParameters(),
    ];
    const [fresh, known, builder] = await inTurns(contenders.map(repeated), 15);
    rows.push([
      name,
      ((builder / repeats) * 1000).toFixed(0),
      times(fresh / builder),
      times(known / builder),
    ]);
  }
  await app.close();
  printTable(
    'From request to SQL',
    ['Request', "TypeORM's builder, µs", 'Ours, a new shape', 'Ours, new values'],
    rows,
  );
}
