import { AggregationService, defineResource } from 'nestjs-complex-filter';
import { Column, DataSource, Entity, PrimaryColumn } from 'typeorm';
import { connectionOptions } from '../../sample/database/connection.js';
import { codeOf } from '../docs/pages.js';
import { createDatabase, startApp, type TestApp } from '../support/index.js';

@Entity()
class Ticket {
  @PrimaryColumn('integer') id!: number;
  @Column('varchar') title!: string;
}

const setup = {
  entities: [Ticket],
  options: { resources: [defineResource(Ticket, { search: ['title'] })] },
};
const counting = (data: string) =>
  ({ aggregations: { n: { type: 'count' } }, filters: { type: 'search', data } }) as const;

describe('the index that the manual gives', () => {
  let app: TestApp;
  beforeAll(async () => {
    app = await startApp({
      ...setup,
      async seed(dataSource) {
        await dataSource.query(`
          INSERT INTO ticket SELECT n, md5(n::text) FROM generate_series(1, 10000) n;
          INSERT INTO ticket VALUES (-1, 'Échec du paiement'), (-2, 'Ошибка входа');
          ${codeOf('docs/filters.md', 'sql').join('')}
          ANALYZE ticket`);
      },
    });
  });
  afterAll(() => app?.close());

  it.each(['ECHEC', 'ошибка'])('serves a search for %s', async (word) => {
    const service = app.app.get(AggregationService);
    expect((await service.explain(Ticket, counting(word))).plan).toContain('ticket_title_search');
    expect(await service.aggregate(Ticket, counting(word))).toEqual({ n: 1 });
  });
});

it('ignores the case of any script in a database whose locale knows only ASCII', async () => {
  const host = await createDatabase();
  const name = `${host.url.split('/').at(-1)}_c`;
  const admin = await new DataSource(host.options).initialize();
  await admin.query(`CREATE DATABASE ${name} TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C'`);
  try {
    const app = await startApp({
      ...setup,
      database: { options: connectionOptions(`${host.url}_c`) },
      seed: ({ manager }) => manager.insert(Ticket, { id: 1, title: 'ОШИБКА Échec ΟΔΌΣ' }),
    });
    const { body } = await app.post('/aggregation/ticket', counting('ошибка echec οδος'));
    await app.close();
    expect(body).toEqual({ n: 1 });
  } finally {
    await admin.query(`DROP DATABASE ${name} (FORCE)`);
    await admin.destroy();
    await host.drop();
  }
});
