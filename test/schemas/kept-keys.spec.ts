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
import { startApp, type TestApp } from '../support/index.js';
import { COUNT, queries, where } from './queries.js';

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

it('refuses at start a name that is no such relation', async () => {
  await expect(start(['id'])).rejects.toThrow("keepForeignKeys names 'id', which is no relation");
});
