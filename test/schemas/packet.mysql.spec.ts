import { defineResource, sql } from 'nestjs-complex-filter';
import { Entity, PrimaryColumn } from 'typeorm';
import { startApp, type TestApp } from '../support/index.js';

@Entity('page')
class Page {
  @PrimaryColumn() id!: number;
}

let app: TestApp;
beforeAll(async () => {
  // Each text fits into a packet, and the two together do not.
  const body = sql`REPEAT(${sql.field('id')}, @@max_allowed_packet DIV 2 + 1)`.as('text');
  app = await startApp({
    entities: [Page],
    seed: (dataSource) => dataSource.manager.insert(Page, [{ id: 1 }, { id: 2 }]),
    options: { resources: [defineResource(Page, { computed: { body } })] },
  });
});
afterAll(() => app.close());

it.each(['string_agg', 'array_agg'])('refuses a %s that is longer than a packet', async (type) => {
  const aggregations = { all: { type, field: 'body', ordering: 'id' } };
  const { status, body } = await app.post('/aggregation/page', { aggregations });
  expect([status, body.code]).toEqual([400, 'limit_exceeded']);
});
