import { defineResource } from 'nestjs-complex-filter';
import {
  ChildEntity,
  Column,
  type DataSource,
  Entity,
  EntitySchema,
  JoinColumn,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  type Relation,
  TableInheritance,
  Tree,
  TreeChildren,
  TreeParent,
  ViewColumn,
  ViewEntity,
  VirtualColumn,
} from 'typeorm';
import { columnTypes, startApp, type TestApp } from '../support/index.js';
import { queries } from './queries.js';

@Entity('country')
class Country {
  @PrimaryColumn() id!: number;
  @Column() name!: string;
}

class Position {
  @Column() floor!: number;
}

class Address {
  @Column() city!: string;
  @Column(() => Position) position!: Position;
  @ManyToOne(() => Country) country!: Country;
}

@Entity('shop')
class Shop {
  @PrimaryColumn() id!: number;
  @Column(() => Address) address!: Address;
  @OneToMany(() => Item, (item) => item.shop) items!: Item[];
  @OneToMany(() => Book, (book) => book.shop) books!: Book[];

  @VirtualColumn({
    type: 'integer',
    query: (alias) => `SELECT SUM(price) FROM item WHERE item.shop_id = ${alias}.id`,
  })
  stock!: number;

  @VirtualColumn({
    type: 'integer',
    query: (alias) => `SELECT COUNT(*) FROM item WHERE item.shop_id = ${alias}.id`,
  })
  size!: number;
}

@Entity('item')
@TableInheritance({ column: { type: 'varchar', name: 'kind' } })
class Item {
  @PrimaryColumn() id!: number;
  @Column() price!: number;
  @Column({ ...columnTypes.instant, name: 'added_at' }) addedAt!: Date;
  @Column('date', { name: 'sold_on', nullable: true }) soldOn!: string;
  @ManyToOne(() => Shop, (shop) => shop.items)
  @JoinColumn({ name: 'shop_id' })
  shop!: Relation<Shop>;
}

@ChildEntity('book')
class Book extends Item {
  @Column() pages!: number;
}

@ChildEntity('comic')
class Comic extends Book {}

@ChildEntity('pen')
class Pen extends Item {
  @Column() colour!: string;
}

@ViewEntity('sale', {
  expression: 'SELECT id, kind, price * 2 AS gross, added_at, sold_on FROM item',
})
class Sale {
  @ViewColumn() id!: number;
  @ViewColumn() kind!: string;
  @ViewColumn() gross!: number;
  @ViewColumn({ name: 'added_at' }) addedAt!: Date;
  @ViewColumn({ name: 'sold_on' }) soldOn!: Date;
}

const Critic = new EntitySchema<any>({
  name: 'Critic',
  columns: { id: { type: Number, primary: true }, name: { type: String } },
});

const Review = new EntitySchema<any>({
  name: 'Review',
  columns: { id: { type: Number, primary: true }, stars: { type: Number } },
  relations: { critic: { type: 'many-to-one', target: 'Critic' } },
});

function treeOf(type: 'closure-table' | 'materialized-path' | 'nested-set') {
  @Entity(type.replace('-', '_'))
  @Tree(type)
  class Node {
    @PrimaryColumn() id!: number;
    @Column() name!: string;
    @TreeParent() parent!: Relation<Node>;
    @TreeChildren() children!: Node[];
  }
  return Node;
}

const TREES = (['closure-table', 'materialized-path', 'nested-set'] as const).map((type) => ({
  type,
  entity: treeOf(type),
}));

async function seed({ manager }: DataSource) {
  const address = (city: string, floor: number, id: number) => ({
    city,
    position: { floor },
    country: { id },
  });
  const item = (id: number, price: number, shop: number) => ({
    id,
    price,
    shop: { id: shop },
    addedAt: new Date(`2024-0${id}-01T23:30:00Z`),
  });
  await manager.insert(Country, [
    { id: 1, name: 'France' },
    { id: 2, name: 'Peru' },
  ]);
  await manager.insert(Shop, [
    { id: 1, address: address('Lyon', 0, 1) },
    { id: 2, address: address('Lyon', 3, 1) },
    { id: 3, address: address('Lima', 5, 2) },
  ]);
  await manager.insert(Book, { ...item(1, 10, 1), pages: 300, soldOn: '2024-05-01' });
  await manager.insert(Comic, { ...item(2, 5, 1), pages: 40 });
  await manager.insert(Pen, [
    { ...item(3, 2, 1), colour: 'red' },
    { ...item(4, 3, 2), colour: 'blue' },
  ]);
  await manager.insert(Critic, [
    { id: 1, name: 'Mo' },
    { id: 2, name: 'Al' },
  ]);
  await manager.insert(Review, [
    { id: 1, stars: 5, critic: { id: 1 } },
    { id: 2, stars: 2, critic: { id: 1 } },
    { id: 3, stars: 4, critic: { id: 2 } },
  ]);
  for (const { entity } of TREES) {
    const root = await manager.save(entity, { id: 1, name: 'root' });
    const branch = await manager.save(entity, { id: 2, name: 'branch', parent: root });
    await manager.save(entity, { id: 3, name: 'leaf', parent: branch });
    await manager.save(entity, { id: 4, name: 'twig', parent: root });
  }
}

let app: TestApp;
beforeAll(async () => {
  const resources = [Country, Shop, Book, Pen, Sale, Critic, Review];
  app = await startApp({
    seed,
    entities: [...resources, Item, Comic, ...TREES.map(({ entity }) => entity)],
    options: { resources: [...resources, defineResource(Item, { fields: ['*', 'kind'] })] },
  });
});
afterAll(() => app.close());

describe('embedded entities', () => {
  it('filter by their columns, those nested in them and their relations', async () => {
    const shops = queries(app, Shop);
    expect(await shops.matching('address.city', '=', 'Lyon')).toEqual([1, 2]);
    expect(await shops.matching('address__position__floor', '>', 0)).toEqual([2, 3]);
    expect(await shops.matching('address.country.name', '=', 'Peru')).toEqual([3]);
  });

  it('aggregate', async () => {
    expect(
      await queries(app, Shop).groups('address.country.name', 'sum', 'address.position.floor'),
    ).toEqual([
      ['France', 3],
      ['Peru', 5],
    ]);
  });
});

describe('single-table inheritance', () => {
  it('filters a child among its own rows and its descendants', async () => {
    expect(await queries(app, Book).matching('price', '>', 0)).toEqual([1, 2]);
    expect(await queries(app, Pen).matching('colour', '!=', 'red')).toEqual([4]);
  });

  it('aggregates a child without its siblings, and the parent with them all', async () => {
    expect(await queries(app, Book).measure('sum', 'price')).toBe(15);
    expect(await queries(app, Comic).measure('sum', 'pages')).toBe(40);
    expect(await queries(app, Item).groups('kind', 'sum', 'price')).toEqual([
      ['book', 10],
      ['comic', 5],
      ['pen', 5],
    ]);
  });

  it('reaches only the child through a relation to it', async () => {
    const shops = queries(app, Shop);
    expect(await shops.matching('items.price', '<', 4)).toEqual([1, 2]);
    expect(await shops.matching('books.price', '<', 4)).toEqual([]);
    expect(await shops.measure('sum', 'books__count')).toBe(2);
  });
});

describe('a view', () => {
  it('filters by columns whose types only the database knows', async () => {
    const sales = queries(app, Sale);
    expect(await sales.matching('gross', '>=', 10)).toEqual([1, 2]);
    expect(await sales.matching('kind', '*', 'PE')).toEqual([3, 4]);
    expect(await sales.matching('addedAt', '=', '2024-02-01T23:30:00Z')).toEqual([2]);
    expect(await sales.matching('soldOn', '!=', '2024-05-01')).toEqual([2, 3, 4]);
  });

  it('aggregates without a key, and tells a date from an instant', async () => {
    const sales = queries(app, Sale);
    expect(await sales.groups('soldOn', 'sum', 'gross')).toEqual([
      ['2024-05-01', 20],
      [null, 20],
    ]);
    expect(await sales.measure('min', 'addedAt')).toBe('2024-01-01T23:30:00Z');
    expect(await sales.measure('count', 'soldOn')).toBe(1);
  });
});

describe('an EntitySchema', () => {
  it('filters', async () => {
    expect(await queries(app, Review).matching('critic.name', '=', 'Mo')).toEqual([1, 2]);
  });

  it('aggregates, under its name', async () => {
    const request = {
      aggregations: { stars: { type: 'average', field: 'stars' } },
      group_by: 'critic.name',
    };
    expect((await app.post('/aggregation/review', request)).body).toEqual([
      { 'critic.name': 'Al', stars: 4 },
      { 'critic.name': 'Mo', stars: 3.5 },
    ]);
  });
});

describe('a virtual column', () => {
  it('filters and orders, on the root and behind a relation', async () => {
    const shops = queries(app, Shop);
    expect(await shops.matching('stock', '>', 10)).toEqual([1]);
    expect(await shops.matching('stock', '!=', 17)).toEqual([2, 3]);
    expect(await shops.orderedBy('stock')).toEqual([2, 1, 3]);
    expect(await queries(app, Item).matching('shop.stock', '=', 3)).toEqual([4]);
  });

  it('is a key and a measure', async () => {
    expect(await queries(app, Shop).measure('sum', 'stock')).toBe(20);
    expect(await queries(app, Item).groups('shop.stock')).toEqual([
      [3, 1],
      [17, 3],
    ]);
  });

  it('is null where its row is missing, though its query gives 0 for nulls', async () => {
    // The third shop has no items.
    const groups = await queries(app, Shop).groups('items.shop.size');
    expect(groups).toEqual([
      [1, 1],
      [3, 1],
      [null, 1],
    ]);
  });
});

describe.each(TREES)('a tree kept as $type', ({ entity }) => {
  it('filters upwards and downwards', async () => {
    const nodes = queries(app, entity, 'name');
    expect(await nodes.matching('parent.parent.name', '=', 'root')).toEqual(['leaf']);
    expect(await nodes.matching('children.name', '=', 'leaf')).toEqual(['branch']);
  });

  it('aggregates', async () => {
    expect(await queries(app, entity).groups('parent.name')).toEqual([
      ['branch', 1],
      ['root', 2],
      [null, 1],
    ]);
  });
});
