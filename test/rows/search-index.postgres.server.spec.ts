import { AggregationService, defineResource } from 'nestjs-complex-filter';
import { Column, DataSource, Entity, PrimaryColumn } from 'typeorm';
import { connectionOptions } from '../../sample/database/connection.js';
import { codeOf } from '../docs/pages.js';
import { createDatabase, startApp, type TestApp } from '../support/index.js';
import { expectEveryAsciiSpelling, expectSpellings, type Words } from './spellings.js';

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
          INSERT INTO ticket VALUES (-1, 'Échec du paiement'), (-2, 'Ошибка входа'),
            (-3, 'Łódź'), (-4, 'Großmarkt'), (-5, 'ＯＤＯＳ l’œuvre'), (-6, 'ΟΔΌΣ'), (-7, 'كِتَاب');
          ${codeOf('docs/filters.md', 'sql').join('')}
          ANALYZE ticket`);
      },
    });
  });
  afterAll(() => app?.close());

  it.each(['ECHEC', 'ошибка', 'lodz', 'GROSSMARKT', "l'oeuvre", 'οδος', 'كتاب'])(
    'serves a search for %s',
    async (word) => {
      const service = app.app.get(AggregationService);
      expect((await service.explain(Ticket, counting(word))).plan).toContain('ticket_title_search');
      expect(await service.aggregate(Ticket, counting(word))).toEqual({ n: 1 });
    },
  );
});

/** Runs `check` on a database that is made with these options. */
async function inDatabase(options: string, check: (words: Words) => Promise<void>): Promise<void> {
  const host = await createDatabase();
  const name = `${host.url.split('/').at(-1)}_c`;
  const admin = await new DataSource(host.options).initialize();
  await admin.query(`CREATE DATABASE ${name} TEMPLATE template0 ${options}`);
  let app: TestApp | undefined;
  try {
    app = await startApp({ ...setup, database: { options: connectionOptions(`${host.url}_c`) } });
    const { dataSource, post } = app;
    const aggregations = { ids: { type: 'array_agg', field: 'id', default: [] } };
    await check({
      async store(texts) {
        await dataSource.manager.clear(Ticket);
        await dataSource.manager.insert(
          Ticket,
          texts.map((title, id) => ({ id, title })),
        );
      },
      find: async (filters) =>
        (await post('/aggregation/ticket', { aggregations, filters })).body.ids,
    });
  } finally {
    await app?.close();
    await admin.query(`DROP DATABASE ${name} (FORCE)`);
    await admin.destroy();
    await host.drop();
  }
}

it.each(['UTF8', 'SQL_ASCII'])(
  'folds any script in %s, with a locale that knows only ASCII',
  (name) => inDatabase(`ENCODING '${name}' LOCALE 'C'`, expectSpellings),
);

it('loses no spelling of ASCII to the condition for the index, in such a locale', () =>
  inDatabase("ENCODING 'UTF8' LOCALE 'C'", expectEveryAsciiSpelling));

const search = (data: string) => ({ type: 'search', data });
const title = (operator: string, value: string) => ({
  type: 'operator',
  data: { attribute: 'title', operator, value },
});

it.each(['LATIN1', 'WIN1252', 'EUC_JP'])('searches in %s, also for letters that it lacks', (name) =>
  inDatabase(`ENCODING '${name}' LOCALE 'C'`, async ({ store, find }) => {
    await store(['Printer', 'ÉCHEC à Bodø', 'Großmarkt Lodz', '?']);
    const expected: [object, number[]][] = [
      [search('print'), [0]],
      [search('echec bodo'), [1]],
      [search('Łódź GROSS'), [2]],
      [search('茶🍵'), []],
      [{ type: 'not', data: search('🍵') }, [0, 1, 2, 3]],
      [title('*', 'échec'), [1]],
      [title('*', '🍵'), []],
      [title('starts_with', 'échec'), [1]],
      [title('starts_with', 'à'), []],
      [title('ends_with', 'DØ'), [1]],
    ];
    for (const [filters, ids] of expected) {
      expect([filters, await find(filters)]).toEqual([filters, ids]);
    }
  }),
);
