// Whose error it is when a statement of a list route fails on the data.
import { Controller, Get, Param } from '@nestjs/common';
import { Filter, Filterable, FilterService, type RequestFilter } from 'nestjs-complex-filter';
import { DataSource } from 'typeorm';
import { Comment, Ticket } from '../../sample/entities.js';
import { databaseKind, startHelpdesk, type TestApp } from '../support/index.js';
import { where } from '../support/kit.js';

type Way = (filter: RequestFilter<Ticket>, db: DataSource) => Promise<unknown>;

const tickets = (db: DataSource) => db.createQueryBuilder(Ticket, 't');
const castOf = (field: string): any => ({
  type: 'with',
  data: {
    annotations: { number: { call: 'cast', args: [{ field }, 'integer'] } },
    filter: where('number', '>', 0),
  },
});

const CARRYING: Record<string, Way> = {
  run: (filter, db) => filter.run(tickets(db)),
  page: (filter, db) =>
    filter.applyTo(tickets(db)).leftJoinAndSelect('t.tags', 'tag').take(5).getManyAndCount(),
  copy: (filter, db) => filter.applyTo(tickets(db)).clone().getCount(),
  find: (filter, db) => db.manager.findBy(Ticket, filter.where),
  exists: (filter, db) => db.manager.existsBy(Ticket, filter.where),
  update: (filter) => filter.run((manager) => manager.update(Ticket, filter.where, { score: 1 })),
  subquery(filter, db) {
    const inner = filter.applyTo(tickets(db).select('t.id'));
    const outer = db.createQueryBuilder(Comment, 'c').where(`c.ticket IN (${inner.getQuery()})`);
    return outer.setParameters(inner.getParameters()).getCount();
  },
  raw: (filter, db) => db.query(...filter.applyTo(tickets(db)).getQueryAndParameters()),
  service: async (_, db) =>
    (await helpdesk.app.get(FilterService).apply(tickets(db), castOf('title'))).getCount(),
};

/** Fails with the code that a failed cast has. */
const OVERFLOW = `SELECT ${databaseKind === 'sqlite' ? 'ABS(-9223372036854775807 - 1)' : '9223372036854775807 + 1'}`;

@Controller('ways')
@Filterable(Ticket)
class WaysController {
  constructor(private readonly db: DataSource) {}

  @Get('own')
  async own(@Filter() filter: RequestFilter<Ticket>) {
    await CARRYING.page(filter, this.db);
    await CARRYING.exists(filter, this.db);
    return this.db.query(OVERFLOW);
  }

  @Get(':way')
  send(@Filter() filter: RequestFilter<Ticket>, @Param('way') way: string) {
    return CARRYING[way](filter, this.db);
  }
}

let helpdesk: TestApp;
beforeAll(async () => {
  helpdesk = await startHelpdesk({ controllers: [WaysController], nest: { logger: false } });
  await helpdesk.dataSource.createQueryBuilder().update(Ticket).set({ description: '7' }).execute();
});
afterAll(() => helpdesk.close());

it.each(Object.keys(CARRYING))("a cast that fails is the client's error: %s", async (way) => {
  const { body } = await helpdesk.get(`/ways/${way}`, { filters: castOf('title') });
  expect(body).toMatchObject({ statusCode: 400, code: 'invalid_value' });
});

it("a statement without the filter fails as the application's, though the filter has a cast", async () => {
  const query = { filters: castOf('description') };
  expect((await helpdesk.get('/ways/page', query)).body[0]).toHaveLength(5);
  expect((await helpdesk.get('/ways/own', query)).status).toBe(500);
});
