import { defineResource } from 'nestjs-complex-filter';
import {
  Column,
  type DataSource,
  DeleteDateColumn,
  Entity,
  JoinColumn,
  ManyToOne,
  PrimaryColumn,
} from 'typeorm';
import { columnTypes, startApp, type TestApp } from '../support/index.js';
import { all, COUNT, queries, where } from './queries.js';
import { entityOf } from './table.js';

@Entity('shop')
class Shop {
  @PrimaryColumn() id!: number;
  @Column() name!: string;
  @DeleteDateColumn() deletedAt!: Date | null;
}

@Entity('sale')
class Sale {
  @PrimaryColumn() id!: number;
  @Column({ name: 'shop_id', type: 'int', nullable: true }) shopId!: number | null;
  @ManyToOne(() => Shop) @JoinColumn({ name: 'shop_id' }) shop!: Shop | null;
  @ManyToOne(() => Shop) pickup!: Shop | null;
}

const [OPEN, DELETED, FOREIGN] = [1, 2, 3];

async function seed({ manager }: DataSource) {
  await manager.insert(
    Shop,
    [OPEN, DELETED, FOREIGN].map((id) => ({ id, name: `s${id}` })),
  );
  await manager.softDelete(Shop, [DELETED, FOREIGN]);
  for (const [i, shopId] of [OPEN, DELETED, DELETED, FOREIGN, null].entries()) {
    await manager.insert(Sale, { id: i + 1, shopId, pickup: shopId ? { id: shopId } : null });
  }
}

const start = (keepForeignKeys: string[]) =>
  startApp({
    seed,
    entities: [Shop, Sale],
    options: {
      resources: [
        defineResource(Shop, { scope: () => where('name', '!=', `s${FOREIGN}`) }),
        defineResource(Sale, { keepForeignKeys }),
      ],
    },
  });

describe('a relation that keeps its foreign key', () => {
  let app: TestApp;
  beforeAll(async () => (app = await start(['shop'])));
  afterAll(() => app.close());

  it.each(['shop', 'shopId', 'shop_id', 'shop.id', 'shop.pk'])(
    'has it as %s, unless the row is out of scope',
    async (path) => {
      const sales = queries(app, Sale);
      expect(await sales.groups(path)).toEqual([
        [OPEN, 1],
        [DELETED, 2],
        [null, 2],
      ]);
      expect(await sales.matching(path, '=', DELETED)).toEqual([2, 3]);
      expect(await sales.matching(path, '=', FOREIGN)).toEqual([]);
      expect(await sales.matching(path, 'is_null', true)).toEqual([4, 5]);
    },
  );

  it('shows nothing else of the deleted row, and leaves other relations alone', async () => {
    const keys = ['shop', 'shop.name', 'pickup'];
    const rows = await queries(app, Sale).aggregate({ ...COUNT, group_by: keys });
    expect(rows.map((row) => keys.map((key) => row[key]))).toEqual([
      [OPEN, 's1', OPEN],
      [DELETED, null, null],
      [null, null, null],
    ]);
    expect(await queries(app, Sale).matching('shop.name', '=', 's2')).toEqual([]);
  });
});

describe("a kept key of the schema's first relation, beside a list", () => {
  const Store = entityOf('Store', { deletedAt: { ...columnTypes.instant, deleteDate: true } });
  const relations = { shop: { type: 'many-to-one', target: 'Store' } };
  const Item = entityOf('Item', { labels: 'simple-array' }, { relations });
  let app: TestApp;
  beforeAll(async () => {
    app = await startApp({
      entities: [Item, Store],
      options: {
        resources: [
          defineResource(Item, { keepForeignKeys: ['shop'] }),
          defineResource(Store, { scope: () => where('id', '!=', FOREIGN) }),
        ],
      },
      async seed({ manager }) {
        await manager.insert(Store, [{ id: OPEN }, { id: DELETED }]);
        await manager.softDelete(Store, DELETED);
        await manager.insert(Item, [
          { id: 1, labels: ['x', 'y'], shop: { id: OPEN } },
          { id: 2, labels: ['x'], shop: { id: DELETED } },
        ]);
      },
    });
  });
  afterAll(() => app.close());

  it('is a key of its own', async () => {
    const rows = await queries(app, Item).aggregate({ ...COUNT, group_by: 'labels__each,shop' });
    expect(rows.map(Object.values)).toEqual([
      ['x', OPEN, 1],
      ['x', DELETED, 1],
      ['y', OPEN, 1],
    ]);
  });

  it('is counted', async () => {
    expect(await queries(app, Item).groups('labels__each', 'distinct', 'shop')).toEqual([
      ['x', 2],
      ['y', 1],
    ]);
  });

  it('is filtered by', async () => {
    const both = all(where('labels__each', '=', 'x'), where('shop', '=', DELETED));
    expect(await queries(app, Item).rows(both)).toEqual([2]);
  });
});

it('refuses at start a name that is no such relation', async () => {
  await expect(start(['id'])).rejects.toThrow("keepForeignKeys names 'id', which is no relation");
});
