import { type CanActivate, type ExecutionContext } from '@nestjs/common';
import { defineResource } from 'nestjs-complex-filter';
import { Column, Entity, ManyToOne, PrimaryColumn } from 'typeorm';
import { columnTypes, startApp, type TestApp } from '../support/index.js';
import { expectEveryCharacter, expectSpellings } from './spellings.js';

@Entity()
class Writer {
  @PrimaryColumn('integer') id!: number;
  @Column({ ...columnTypes.label }) name!: string;
}

@Entity()
class Note {
  @PrimaryColumn('integer') id!: number;
  @Column({ ...columnTypes.label, nullable: true }) bodyText!: string | null;
  @Column({ ...columnTypes.label }) remark!: string;
  @ManyToOne(() => Writer) writer!: Writer;
}

const TEXTS = [
  'Échec de connexion',
  'E\u0301CHEC du paiement',
  'echec',
  'Ошибка ЙОГА',
  'ΟΔΌΣ',
  'İstanbul',
  'Tiếng Việt'.normalize('NFD'),
  '100% a_b c\\d! [x]',
  '한국 が 🍵',
  '한국'.normalize('NFD'),
  null,
];

const isStaff = (request: any): boolean => request.headers['x-user-id'] === 'staff';
const staffOnly: CanActivate = {
  canActivate: (context: ExecutionContext) => isStaff(context.switchToHttp().getRequest()),
};

@Entity()
class Word {
  @PrimaryColumn('integer') id!: number;
  @Column('text') text!: string;
}

let app: TestApp;
beforeAll(async () => {
  app = await startApp({
    entities: [Note, Writer, Word],
    options: {
      naming: 'snake_case',
      resources: [
        defineResource(Note, {
          search: ['bodyText', 'remark', 'writer'],
          uses: ({ request }) => (isStaff(request) ? {} : { remark: ['list'] }),
        }),
        defineResource(Writer, { lookup: 'name', guards: [staffOnly] }),
        defineResource(Word, { search: ['text'] }),
      ],
    },
    async seed({ manager }) {
      await manager.insert(Writer, { id: 1, name: 'Zoë' });
      const notes = TEXTS.map((bodyText, id) => ({ id, bodyText, remark: `remark${id}.` }));
      await manager.insert(Note, notes);
      await manager.update(Note, { id: 2 }, { writer: { id: 1 } });
    },
  });
});
afterAll(() => app?.close());

const search = (data: unknown) => ({ type: 'search', data });
const ask = (filters: object, user?: string, resource = 'note') =>
  app.post(
    `/aggregation/${resource}`,
    { aggregations: { ids: { type: 'array_agg', field: 'id', default: [] } }, filters },
    { user },
  );
const found = async (text: string, user?: string) => (await ask(search(text), user)).body.ids;

it.each<[string, number[]]>([
  ['echec', [0, 1, 2]],
  ['ÉCHEC', [0, 1, 2]],
  ['e\u0301chec', [0, 1, 2]],
  ['paiement  échec', [1]],
  ['"paiement échec"', []],
  ['"échec de', [0]],
  ['ОШИБКА йога', [3]],
  ['οδος', [4]],
  ['ISTANBUL', [5]],
  ['"tieng việt"', [6]],
  ['%', [7]],
  ['c_d', []],
  ['a_b \\d! [x]', [7]],
  ['.*', []],
  ['한국', [8, 9]],
  ['か', []],
  ['🍵', [8]],
  [' "" ', [...TEXTS.keys()]],
  ['o'.repeat(256), []],
])('finds %j whatever the case, the accents and the composition', async (text, ids) => {
  expect(await found(text)).toEqual(ids);
});

describe('as people type', () => {
  const words = {
    async store(texts: string[]) {
      await app.dataSource.manager.clear(Word);
      await app.dataSource.manager.insert(
        Word,
        texts.map((text, id) => ({ id, text })),
      );
    },
    find: async (filters: object) => (await ask(filters, undefined, 'word')).body.ids,
  };

  it('finds other spellings, and keeps other letters apart', () => expectSpellings(words));

  it('folds every character as the typed text is folded', () => expectEveryCharacter(words));

  it("folds a facet's search, which is one phrase", async () => {
    await words.store(['Łódź, Großmarkt', 'Großmarkt Łódź']);
    const facets = { text: { search: 'LODZ, GROSS' } };
    const { body } = await app.post('/aggregation/word/rows', { facets });
    expect(body.facets.text).toEqual([{ value: 'Łódź, Großmarkt', count: 1 }]);
  });
});

it('selects under a not just the rows that it leaves out, those without a text too', async () => {
  const { body } = await ask({ type: 'not', data: search('echec') });
  expect(body.ids).toEqual([3, 4, 5, 6, 7, 8, 9, 10]);
});

it('leaves out a field that the user may not filter by, and a relation behind a guard', async () => {
  expect([await found('remark3.', 'staff'), await found('zoe', 'staff')]).toEqual([[3], [2]]);
  expect([await found('remark3.'), await found('zoe')]).toEqual([[], []]);
});

it('looks in the lookup of a resource that names no paths', async () => {
  expect((await ask(search('ZOE'), 'staff', 'writer')).body.ids).toEqual([1]);
});

it.each([
  ['a\0', 'invalid_value'],
  [['a'], 'invalid_request'],
  ['a'.repeat(257), 'limit_exceeded'],
])('refuses %j', async (text, code) => {
  expect((await ask(search(text))).body).toMatchObject({ code, path: 'filters.data' });
});

it('stops the application at start if a path names nothing', async () => {
  const resources = [defineResource(Writer, { search: ['nam'] })];
  await expect(startApp({ entities: [Writer], options: { resources } })).rejects.toThrow(
    /the search path 'nam'.*Did you mean 'name'/,
  );
});
