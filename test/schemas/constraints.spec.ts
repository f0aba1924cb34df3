// The entities promise what the tables, which a migration has made, do not enforce.
import { Column, Entity, JoinColumn, ManyToOne, OneToMany, PrimaryColumn } from 'typeorm';
import { startApp, type TestApp } from '../support/index.js';
import { COUNT } from './queries.js';

@Entity('shop')
class Shop {
  @PrimaryColumn() id!: number;
  @Column({ unique: true }) code!: number;
  @ManyToOne(() => Shop) @JoinColumn({ name: 'parent_id' }) parent!: Shop;
  @OneToMany(() => Shop, (shop) => shop.parent) branches!: Shop[];
}

@Entity('sale')
class Sale {
  @PrimaryColumn() id!: number;
  @Column() amount!: number;
  @ManyToOne(() => Shop) @JoinColumn({ name: 'shop_id' }) shop!: Shop;
}

let app: TestApp;
beforeAll(async () => {
  app = await startApp({
    entities: [Shop, Sale],
    connection: { synchronize: false },
    options: { resources: [Shop, Sale] },
    async seed(db) {
      await db.query(
        'CREATE TABLE shop (id integer PRIMARY KEY, code integer NOT NULL, parent_id integer)',
      );
      // TypeORM fails to describe a generated column that it has not made.
      await db.query(`CREATE TABLE sale (id integer PRIMARY KEY, amount integer, shop_id integer,
        twice integer GENERATED ALWAYS AS (amount * 2) STORED)`);
      await db.query('INSERT INTO shop VALUES (1, 7, 1), (2, 7, 1)');
      await db.query(
        'INSERT INTO sale (id, amount, shop_id) VALUES (1, 5, 1), (2, NULL, 2), (3, 9, 99)',
      );
    },
  });
});
afterAll(() => app.close());

const groups = async (name: string, group_by: string) =>
  (await app.post(`/aggregation/${name}`, { ...COUNT, group_by })).body.map(Object.values);

it('pages lose no row that holds a null', async () => {
  const ids: number[] = [];
  let after = null;
  do {
    const request = { select: 'id', order_by: 'amount', page: { size: 1, after } };
    const { results, next } = (await app.post('/aggregation/sale/rows', request)).body;
    ids.push(...results.map(({ id }) => id));
    after = next;
  } while (after);
  expect(ids).toEqual([1, 3, 2]);
});

it('a row counts once in a group, though two of its children have that key', async () => {
  expect(await groups('shop', 'branches.code')).toEqual([
    [7, 1],
    [null, 1],
  ]);
});

it('a key that leads to no row is null', async () => {
  expect(await groups('sale', 'shop')).toEqual([
    [1, 1],
    [2, 1],
    [null, 1],
  ]);
});
