import { defineResource } from 'nestjs-complex-filter';
import { reactAdminProvider, refineProvider } from 'nestjs-complex-filter/adapters';
import { createClient } from 'nestjs-complex-filter/client';
import { Column, Entity, PrimaryColumn } from 'typeorm';
import { columnTypes, startApp, type TestApp } from '../support/index.js';

const text = { ...columnTypes.text, nullable: true };

@Entity('person')
class Person {
  @PrimaryColumn('integer') id!: number;
  @Column(text) name!: string;
  @Column(text) city!: string | null;
  @Column(text) shown!: string | null;
  @Column(text) hidden!: string | null;
  @Column(text) note!: string | null;
  @Column('integer', { nullable: true }) age!: number | null;
  @Column('date') born!: string;
  @Column({ ...columnTypes.json, nullable: true }) extra!: object | null;
}

@Entity('wide')
class Wide {
  @PrimaryColumn('integer') id!: number;
}
for (let index = 0; index < 30; index++) Column(text)(Wide.prototype, `text${index}`);

@Entity('titled')
class Titled {
  @PrimaryColumn('integer') id!: number;
  @Column(text) title!: string;
  @Column(text) body!: string;
}

const people = [
  { id: 1, name: 'Ann Lee', born: '1990-01-01' },
  { id: 2, name: 'Bob Lee', born: '1991-01-01', city: 'Oslo', note: 'tall', age: 77 },
  { id: 3, name: 'Lee Ann', born: '1992-01-01', shown: 'Oslo', hidden: 'Oslo' },
  { id: 12, name: 'Cy', born: '1993-01-01', extra: { lower: 'Oslo' } },
];

let app: TestApp;
let requests = 0;
let hidden = ['hidden'];
beforeAll(async () => {
  app = await startApp({
    entities: [Person, Wide, Titled],
    options: {
      resources: [
        defineResource(Person, { exclude: () => hidden as never[], uses: { shown: ['list'] } }),
        defineResource(Titled, { search: ['title'] }),
        Wide,
      ],
    },
    async seed({ manager }) {
      await manager.insert(Person, people);
      await manager.insert(Titled, [
        { id: 1, title: 'a', body: 'b' },
        { id: 2, title: 'b', body: 'a' },
      ]);
    },
  });
});
afterAll(() => app.close());
beforeEach(() => {
  requests = 0;
  hidden = ['hidden'];
});

const client = () =>
  createClient({
    url: `${app.url}/aggregation`,
    fetch: (url, init) => (requests++, fetch(url, init)),
  });
const idsOf = async (list: Promise<{ data: any[] }>) => (await list).data.map(({ id }) => id);
const finder = (provider = reactAdminProvider(client())) => {
  return (q: unknown, resource = 'person') => idsOf(provider.getList(resource, { filter: { q } }));
};

describe('q on a resource with nothing to search', () => {
  it.each<[string, unknown, number[]]>([
    ['a part, in any case', 'LE', [1, 2, 3]],
    ['words in any order', 'lee ann', [1, 3]],
    ['words in different fields', 'lee tall', [2]],
    ['a phrase', '"lee ann"', [3]],
    ['a phrase in curly quotes', '“lee ann”', [3]],
    ['words with a comma between', 'lee,ann', [1, 3]],
    ['only in texts that the user may filter by', 'oslo', [2]],
    ['the whole key', 2, [2]],
    ['no other number', '77', []],
    ['no date', '1990', []],
    ['no wildcard', '%', []],
  ])('finds %s', async (_, q, ids) => expect(await finder()(q)).toEqual(ids));

  it('keeps the other conditions, in each method that takes it', async () => {
    const reference = { target: 'city', id: 'Oslo', filter: { q: 'lee' } };
    const related = reactAdminProvider(client()).getManyReference('person', reference);
    expect(await idsOf(related)).toEqual([2]);

    const value = [
      { field: 'q', operator: 'contains', value: 'bob' },
      { field: 'id', operator: 'eq', value: 12 },
    ];
    const filters = [{ operator: 'or', value }];
    const either = refineProvider(client()).getList({ resource: 'person', filters });
    expect(await idsOf(either)).toEqual([2, 12]);
  });

  it('learns the fields once, and again when one is hidden', async () => {
    const find = finder();
    await find('b');
    requests = 0;
    expect(await find('tall')).toEqual([2]);
    expect(requests).toBe(1);
    hidden = ['hidden', 'note'];
    expect(await find('tall')).toEqual([]);
  });

  it('finds the first record of a table, in the last of many fields', async () => {
    const find = finder();
    expect(await find('new', 'wide')).toEqual([]);
    await app.dataSource.manager.insert(Wide, { id: 1, text29: 'new' } as Wide);
    expect(await find('new', 'wide')).toEqual([1]);
  });
});

it("leaves q to a resource's own search", async () => {
  expect(await finder()('b', 'titled')).toEqual([2]);
  expect(requests).toBe(1);
});
