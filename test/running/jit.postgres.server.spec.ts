import { Controller, Get } from '@nestjs/common';
import {
  AggregationService,
  Filter,
  Filterable,
  type RequestFilter,
  sql,
} from 'nestjs-complex-filter';
import { DataSource } from 'typeorm';
import { Ticket } from '../../sample/entities.js';
import { COUNT, comments, countOf, resourcesWith, where } from '../support/kit.js';
import { startHelpdesk, type TestApp } from '../support/index.js';

@Controller('setting')
class SettingController {
  constructor(private readonly db: DataSource) {}

  @Get()
  @Filterable(Ticket)
  read(@Filter() filter: RequestFilter) {
    const query = this.db.createQueryBuilder(Ticket, 't').select("current_setting('jit')", 'jit');
    return filter.run(query, (filtered) => filtered.getRawOne());
  }
}

let helpdesk: TestApp;
beforeAll(async () => {
  const computed = { jit: sql`current_setting('jit')`.as('text') };
  helpdesk = await startHelpdesk({
    controllers: [SettingController],
    options: { resources: resourcesWith([Ticket, { computed }]) },
    // The server's default, said again in case the server under test has another.
    connection: { poolSize: 1, extra: { options: '-c jit=on' } },
  });
});
afterAll(() => helpdesk.close());

const SEEN = { aggregations: { jit: { type: 'max', field: 'jit' } } } as const;
const manyRelated = (length: number) => ({
  type: 'or' as const,
  data: Array.from({ length }, (_, index) => where('comments.body', '!=', `text ${index}`)),
});
const setting = async (runner: Pick<DataSource, 'query'>) =>
  (await runner.query('SHOW jit'))[0].jit;

it('is off for a statement with subqueries, in the same round trip, and on again after it', async () => {
  helpdesk.clearStatements();
  const { body } = await helpdesk.post('/aggregation/ticket', { ...SEEN, filters: manyRelated(3) });
  expect(body).toEqual({ jit: 'off' });
  expect(helpdesk.statements).toHaveLength(1);
  expect(await setting(helpdesk.dataSource)).toBe('on');
});

it('is off for the statement of a list route under filter.run', async () => {
  expect((await helpdesk.get('/setting', { filters: manyRelated(3) })).body).toEqual({
    jit: 'off',
  });
  expect(await setting(helpdesk.dataSource)).toBe('on');
});

it('is left alone for a short scan, which it can speed up', async () => {
  expect((await helpdesk.post('/aggregation/ticket', SEEN)).body).toEqual({ jit: 'on' });
});

it.each(['on', 'off'])(
  "stays %s in the caller's transaction, also after a failure",
  async (jit) => {
    const service = helpdesk.app.get(AggregationService);
    const annotations = { number: { call: 'cast', args: [{ field: 'title' }, 'integer'] } };
    const failing = { annotations, aggregations: { n: { type: 'sum', field: 'number' } } };
    await helpdesk.dataSource.transaction(async (manager) => {
      await manager.query(`SET LOCAL jit = ${jit}`);
      const ask = (request: any) =>
        service.aggregate(Ticket, { ...request, filters: manyRelated(3) }, { manager });
      expect(await ask(SEEN)).toEqual({ jit: 'off' });
      expect(await setting(manager)).toBe(jit);
      await expect(ask(failing)).rejects.toMatchObject({ code: 'invalid_value' });
      expect(await setting(manager)).toBe(jit);
    });
  },
);

it('answers an OR of 400 conditions on a relation, which would compile for half a minute', async () => {
  const filters = manyRelated(400);
  const { body } = await helpdesk.post('/aggregation/ticket', { ...COUNT, filters });
  // No comment has one of these texts.
  expect(comments.some(({ body: text }) => /^text \d/.test(text))).toBe(false);
  expect(body).toEqual({ n: countOf(() => true) });
  const { plan } = await helpdesk.app
    .get(AggregationService)
    .explain(Ticket, { ...COUNT, filters } as any);
  expect(plan).not.toContain('JIT');
});
