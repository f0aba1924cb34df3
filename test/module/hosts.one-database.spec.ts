import { Injectable, Module } from '@nestjs/common';
import { ApplicationConfig, NestFactory } from '@nestjs/core';
import {
  AbstractGraphQLDriver,
  Args,
  Context,
  GraphQLModule,
  Int,
  Query,
  Resolver,
} from '@nestjs/graphql';
import { TypeOrmModule } from '@nestjs/typeorm';
import { graphql } from 'graphql';
import { AggregationService, ComplexFilterModule, FilterService } from 'nestjs-complex-filter';
import { DataSource } from 'typeorm';
import { entities, Service, Ticket } from '../../sample/entities.js';
import { filterOptions } from '../../sample/filter-options.js';
import { createDatabase, startHelpdesk } from '../support/index.js';
import { COUNT, countOf, resourcesWith, where } from '../support/kit.js';

/** The least of a GraphQL server. */
class PlainDriver extends AbstractGraphQLDriver {
  async start({ schema }: any) {
    this.httpAdapterHost.httpAdapter.post('/graphql', async (req, res) => {
      req.user = { id: Number(req.headers['x-user-id']) };
      const { query: source, variables: variableValues } = req.body;
      res.json(await graphql({ schema, source, variableValues, contextValue: { req } }));
    });
  }
  async stop() {}
}

@Resolver()
class TicketResolver {
  constructor(
    private readonly db: DataSource,
    private readonly filters: FilterService,
    private readonly aggregations: AggregationService,
  ) {}

  @Query(() => Int)
  async counted(@Args('filters') filters: string, @Context('req') request: object) {
    return (await this.aggregations.aggregate(Ticket, { ...COUNT, filters }, { request })).n;
  }

  @Query(() => Int)
  async listed(@Args('filters') filters: string, @Context('req') request: object) {
    return (
      await this.filters.apply(this.db.createQueryBuilder(Ticket, 't'), filters, { request })
    ).getCount();
  }
}

it('works from a GraphQL resolver, with the user and the guards of its request', async () => {
  const onlyThree = { canActivate: (context) => context.switchToHttp().getRequest().user.id === 3 };
  const helpdesk = await startHelpdesk({
    imports: [GraphQLModule.forRoot({ driver: PlainDriver, autoSchemaFile: true })],
    providers: [TicketResolver],
    options: { resources: resourcesWith([Service, { guards: [onlyThree] }]) },
    // The sample's global guard is written for HTTP alone.
    configure: (app) => app.get(ApplicationConfig).getGlobalGuards().splice(0),
  });
  try {
    const query = 'query ($f: String!) { counted(filters: $f) listed(filters: $f) }';
    const f = JSON.stringify({
      type: 'and',
      data: [where('assigned_to', 'me'), where('service.name', '=', 'Email')],
    });
    const ask = async (user: number) =>
      (await helpdesk.post('/graphql', { query, variables: { f } }, { user })).body;
    const n = countOf((ticket) => ticket.assigned_to === 3 && ticket.service === 2);
    expect(await ask(3)).toEqual({ data: { counted: n, listed: n } });
    expect((await ask(4)).errors[0].message).toContain('may not use');
  } finally {
    await helpdesk.close();
  }
});

it("works in a worker without HTTP, already in the worker's own start-up hook", async () => {
  const database = await createDatabase();
  await (await startHelpdesk({ database })).close();

  @Injectable()
  class Report {
    answer: unknown;
    constructor(private readonly aggregations: AggregationService) {}
    async onModuleInit() {
      this.answer = await this.aggregations.aggregate(Ticket, {
        ...COUNT,
        filters: where('is_urgent', '=', true),
      });
    }
  }
  @Module({ providers: [Report] })
  class Reports {}
  @Module({
    imports: [
      { module: Reports, global: true },
      TypeOrmModule.forRoot({ ...database.options, entities }),
      ComplexFilterModule.forRoot(filterOptions),
    ],
  })
  class Worker {}

  const worker = await NestFactory.createApplicationContext(Worker, {
    logger: ['error'],
    abortOnError: false,
  });
  const { answer } = worker.get(Report);
  await worker.close().finally(database.drop);
  expect(answer).toEqual({ n: countOf((ticket) => ticket.is_urgent) });
});
