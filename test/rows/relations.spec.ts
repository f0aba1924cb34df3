import { FastifyAdapter } from '@nestjs/platform-fastify';
import { defineResource, RowService } from 'nestjs-complex-filter';
import { Column, Entity, JoinColumn, ManyToOne, OneToMany, PrimaryColumn } from 'typeorm';
import { Tree, TreeChildren, TreeParent, ViewColumn, ViewEntity } from 'typeorm';
import { columnTypes, databaseKind, startApp, type TestApp } from '../support/index.js';

const BYTES = { postgres: 'bytea', sqlite: 'blob' }[databaseKind as string] ?? 'varbinary';
const LENGTH = BYTES === 'varbinary' ? { length: 4 } : {};
const CASE_BLIND = { mysql: 'utf8mb4_general_ci', mariadb: 'utf8mb4_general_ci', sqlite: 'NOCASE' };
const collation = CASE_BLIND[databaseKind as string];

@Entity()
class Vault {
  @PrimaryColumn(BYTES as 'blob', LENGTH) token!: Buffer;
  @Column('integer') rank!: number;
  @Column({ ...columnTypes.json }) doc!: object;
  @OneToMany(() => Coin, (coin) => coin.vault) coins!: Coin[];
}

@Entity()
class Mint {
  @PrimaryColumn('varchar', { length: 8, collation }) code!: string;
  @OneToMany(() => Coin, (coin) => coin.mint) coins!: Coin[];
}

@Entity()
class Series {
  @PrimaryColumn('integer') year!: number;
  @PrimaryColumn('integer') run!: number;
  @OneToMany(() => Coin, (coin) => coin.series) coins!: Coin[];
}

@Entity()
class Coin {
  @PrimaryColumn('integer') id!: number;
  @ManyToOne(() => Vault, (vault) => vault.coins) vault!: Vault;
  @ManyToOne(() => Mint, (mint) => mint.coins) @JoinColumn() mint!: Mint;
  @ManyToOne(() => Series, (series) => series.coins) series!: Series;
}

@Entity()
@Tree('materialized-path')
class Folder {
  @PrimaryColumn('integer') id!: number;
  @TreeParent() parent!: Folder;
  @TreeChildren() children!: Folder[];
}

@Entity()
class Page {
  @PrimaryColumn('varchar', { length: 40 }) slug!: string;
  @Column('varchar', { length: 40, nullable: true, unique: true }) alias!: string;
  @Column({ ...columnTypes.label }) colour!: string;
  @Column('simple-array', { nullable: true }) labels!: string[];
  @Column({ ...columnTypes.json, nullable: true }) doc!: object;
}

@Entity()
class Phrase {
  @PrimaryColumn('varchar', { length: 20 }) text!: string;
  @PrimaryColumn('bigint') serial!: string;
}

@Entity()
class Device {
  @PrimaryColumn('uuid') id!: string;
}

const NUMBERED = {
  to: (name?: string) => name && Number(/^T-(\d+)$/.exec(name)?.[1]),
  from: (id: number) => `T-${id}`,
};

@Entity()
class Token {
  @PrimaryColumn('integer', { transformer: NUMBERED }) id!: string;
}

@ViewEntity({ expression: 'SELECT colour FROM page' })
class Colour {
  @ViewColumn() colour!: string;
}

const where = (attribute: string, operator: string, value?: unknown) =>
  ({ type: 'operator', data: { attribute, operator, value } }) as const;

const SLUGS = ['a/b/c', 'v1.2.json', '100%', '%2F', 'é ?#&+', '"a,b"'];
const UUID = '0b9e6f6a-52c1-4f0e-9d3b-7a1c2e4f6a8b';
const BIG = '9007199254740993';

let app: TestApp;
beforeAll(async () => {
  app = await startApp({
    adapter: new FastifyAdapter(),
    entities: [Vault, Mint, Series, Coin, Folder, Page, Phrase, Device, Token, Colour],
    options: {
      resources: [
        ...[Vault, Mint, Series, Coin, Folder, Phrase, Device, Token, Colour],
        defineResource(Page, {
          scope: () => where('colour', '!=', 'secret'),
          fields: ({ user }) => ['alias', 'colour', 'labels', 'doc', ...(user ? [] : ['slug'])],
        }),
      ],
    },
    async seed({ manager }) {
      // No text in UTF-8 has these bytes, so they would all read as the same sign.
      const tokens = [0xfd, 0xfe, 0xff].map((byte) => ({ token: Buffer.from([byte]) }));
      const vaults = tokens.map((key, rank) => ({ ...key, rank, doc: { list: [...Array(rank)] } }));
      const series = [1, 2].map((run) => ({ year: 2024, run }));
      await manager.insert(Vault, vaults);
      await manager.insert(Mint, { code: 'ab' });
      await manager.insert(Series, series);
      await manager.insert(Coin, [
        { id: 1, vault: tokens[0], mint: { code: 'ab' }, series: series[0] },
        { id: 2, vault: tokens[2], mint: { code: collation ? 'AB' : 'ab' }, series: series[1] },
      ]);
      const lists = [['a', 'b'], ['b'], ['c']];
      await manager.insert(Page, [
        ...SLUGS.map((slug, i) => ({
          slug,
          alias: i ? undefined : 'first',
          colour: i < 2 ? 'red' : 'blue',
          labels: lists[i],
          doc: { labels: lists[i] },
        })),
        { slug: 'hidden', colour: 'secret' },
      ]);
      await manager.insert(Phrase, [
        { text: 'say "a,b"', serial: BIG },
        { text: '', serial: '1' },
      ]);
      await manager.insert(Device, { id: UUID });
      await manager.insert(Token, { id: 'T-7' });
      const root = await manager.save(Folder, { id: 1 });
      await manager.save(Folder, {
        id: 3,
        parent: await manager.save(Folder, { id: 2, parent: root }),
      });
    },
  });
});
afterAll(() => app?.close());

const ask = async (resource: string, request: object) =>
  (await app.post(`/aggregation/${resource}/rows`, request)).body;
const ids = (...list: number[]) => list.map((id) => ({ id }));
const coins = { select: 'id' };

it('pages by a key of bytes, and includes by it', async () => {
  const request = { select: 'rank', include: { coins } };
  const first = await ask('vault', { ...request, page: { size: 1 } });
  const rest = await ask('vault', { ...request, page: { after: first.next } });
  expect([...first.results, ...rest.results]).toEqual([
    { rank: 0, coins: ids(1) },
    { rank: 1, coins: [] },
    { rank: 2, coins: ids(2) },
  ]);
});

it('includes by a composite key, which the default columns leave out', async () => {
  const { results } = await ask('series', { select: 'run', include: { coins } });
  expect(results).toEqual([
    { run: 1, coins: ids(1) },
    { run: 2, coins: ids(2) },
  ]);
  expect(Object.keys((await ask('coin', {})).results[0])).toEqual(['id', 'mint']);
});

it('finds the list of a parent whose key two foreign keys spell differently', async () => {
  const include = { mint: { select: [], include: { coins } } };
  const { results } = await ask('coin', { select: [], include });
  expect(results).toEqual(Array(2).fill({ mint: { coins: ids(1, 2) } }));
});

it("includes a tree's descendants", async () => {
  const { results } = await ask('folder', {
    select: 'id',
    include: { descendants: { select: 'id' } },
  });
  expect(results.map(({ descendants }) => descendants)).toEqual([ids(1, 2, 3), ids(2, 3), ids(3)]);
});

it('selects a value that reads the items of a JSON list', async () => {
  const annotations = { has: { type: 'some', data: { attribute: 'doc.list' } } };
  const { results } = await ask('vault', { select: 'has', annotations });
  expect(results).toEqual([{ has: false }, { has: true }, { has: true }]);
});

describe('one row by its key', () => {
  const get = async (resource: string, key: string, query = {}) =>
    (await app.get(`/aggregation/${resource}/rows/${encodeURIComponent(key)}`, query)).body;

  it.each(SLUGS)('takes the text %s whole', async (slug) => {
    expect(await get('page', slug, { select: 'slug' })).toEqual({ slug });
  });

  it.each<[string, string, object]>([
    ['device', UUID.toUpperCase(), { id: UUID }],
    ['token', 'T-7', { id: 'T-7' }],
    ['series', '2024,2', { year: 2024, run: 2 }],
    ['phrase', `"say ""a,b""",${BIG}`, { text: 'say "a,b"', serial: BIG }],
    ['phrase', ',1', { text: '', serial: 1 }],
  ])('finds the %s %s', async (resource, key, row) => {
    expect(await get(resource, key)).toEqual(row);
  });

  it('does not find a row outside the scope, or a key that no row has or can have', async () => {
    const refusal = await get('page', 'missing');
    expect(refusal).toMatchObject({ statusCode: 404, code: 'not_found' });
    const keys = [
      ['page', 'hidden'],
      ['device', 'abc'],
      ['token', '7'],
      ['series', '2024,x'],
      ['series', '2024,'],
      ['phrase', `"say ""a,b""",${BigInt(BIG) - 1n}`],
    ];
    for (const [resource, key] of keys) expect(await get(resource, key)).toEqual(refusal);
  });

  it.each([
    ['series', '2024', 'invalid_value'],
    ['series', '2024,1,1', 'invalid_value'],
    ['colour', 'red', 'unknown_field'],
    // A column of bytes is no field.
    ['vault', 'fd', 'unknown_field'],
  ])('refuses the %s %s', async (resource, key, code) => {
    expect(await get(resource, key)).toMatchObject({ statusCode: 400, code, path: 'key' });
  });

  it('takes the parts of a key as a list from code', async () => {
    const row = await app.app.get(RowService).get(Phrase, ['say "a,b"', BigInt(BIG)]);
    expect(row).toEqual({ text: 'say "a,b"', serial: BIG });
  });

  it('tells nothing about a key that is hidden from the user', async () => {
    const refusalOf = (key: string) =>
      app.app
        .get(RowService)
        .get(Page, key, {}, { user: { id: 1 } })
        .catch((error) => error.getResponse());
    expect(await refusalOf(SLUGS[0])).toMatchObject({ code: 'unknown_field', path: 'key' });
    expect(await refusalOf('missing')).toEqual(await refusalOf(SLUGS[0]));
  });
});

describe('a facet', () => {
  const facetOf = async (path: string, filters: object, options = {}) => {
    const { facets } = await ask('page', { select: [], filters, facets: { [path]: options } });
    return facets[path].map(Object.values);
  };
  const some = (attribute: string) => ({
    type: 'some',
    data: { attribute, filter: where('each', '=', 'a') },
  });

  it.each(['labels', 'doc.labels'])('on the items of %s leaves out all about it', async (list) => {
    const data = [where(list, 'has_any', ['a']), where(`${list}__each`, '=', 'a'), some(list)];
    expect(await facetOf(`${list}__each`, { type: 'and', data })).toEqual([
      [null, 3],
      ['b', 2],
      ['a', 1],
      ['c', 1],
    ]);
  });

  it('never leaves out a scope on its path', async () => {
    expect(await facetOf('colour', where('colour', '=', 'secret'))).toEqual([
      ['blue', 4],
      ['red', 2],
    ]);
  });

  it('gives no label to the rows that have null in a unique column', async () => {
    expect(await facetOf('alias', {}, { label: 'colour' })).toEqual([
      [null, 5, null],
      ['first', 1, 'red'],
    ]);
  });

  it('takes no label from a row that a part of a key does not identify', async () => {
    const facets = { 'series.year': { label: 'series.run' } };
    expect((await ask('coin', { facets })).code).toBe('type_mismatch');
  });
});
