import { defineResource } from 'nestjs-complex-filter';
import { Column, Entity, JoinColumn, ManyToOne, OneToMany, PrimaryColumn } from 'typeorm';
import { Tree, TreeChildren, TreeParent } from 'typeorm';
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

let app: TestApp;
beforeAll(async () => {
  app = await startApp({
    entities: [Vault, Mint, Series, Coin, Folder],
    options: { resources: [Vault, Mint, Series, Coin, defineResource(Folder)] },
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
