import { defineResource } from 'nestjs-complex-filter';
import {
  Column,
  type DataSource,
  DeleteDateColumn,
  Entity,
  ManyToOne,
  PrimaryColumn,
  type Relation,
  Tree,
  TreeChildren,
  TreeParent,
} from 'typeorm';
import { startApp, type TestApp } from '../support/index.js';
import { COUNT, queries, where } from './queries.js';

function shopWith(type: 'closure-table' | 'materialized-path' | 'nested-set') {
  const name = type.replace('-', '_');
  @Entity(`${name}_category`)
  @Tree(type)
  class Category {
    @PrimaryColumn() id!: number;
    @Column() name!: string;
    @DeleteDateColumn() deletedAt!: Date | null;
    @TreeParent() parent!: Relation<Category>;
    @TreeChildren() children!: Category[];
  }
  @Entity(`${name}_product`)
  class Product {
    @PrimaryColumn() id!: number;
    @Column() price!: number;
    @ManyToOne(() => Category) category!: Category | null;
  }
  return { type, Category, Product };
}

const SHOPS = (['closure-table', 'materialized-path', 'nested-set'] as const).map(shopWith);

// The path of 2 is "1.2.", with which that of 22 would start if the last dot were lost.
const PARENTS = new Map([
  [1, null],
  [2, 1],
  [22, 1],
  [3, 2],
  [4, 3],
  [5, 22],
  [6, 5],
  [7, 2],
  [8, 7],
]);
const [DELETED, OUT_OF_SCOPE] = [5, 7];
const VISIBLE = [...PARENTS.keys()]
  .filter((id) => id !== DELETED && id !== OUT_OF_SCOPE)
  .sort((a, b) => a - b);
const PRODUCTS = [2, 3, 3, 4, 22, 5, 6, 7, 8, null].map((category, i) => ({
  id: i + 1,
  price: 2 ** i,
  category,
}));

const lineOf = (id: number | null | undefined): number[] =>
  id ? [id, ...lineOf(PARENTS.get(id))] : [];
const isBelow = (id: number | null, top: number) =>
  VISIBLE.includes(id!) && VISIBLE.includes(top) && lineOf(id).includes(top);

async function seed({ manager }: DataSource) {
  for (const { Category, Product } of SHOPS) {
    for (const [id, parent] of PARENTS) {
      await manager.save(Category, {
        id,
        name: `c${id}`,
        ...(parent && { parent: { id: parent } }),
      });
    }
    await manager.softDelete(Category, DELETED);
    for (const { category, ...product } of PRODUCTS) {
      await manager.insert(Product, { ...product, category: category ? { id: category } : null });
    }
  }
}

let app: TestApp;
beforeAll(async () => {
  const scope = () => where('id', '!=', OUT_OF_SCOPE);
  app = await startApp({
    seed,
    entities: SHOPS.flatMap(({ Category, Product }) => [Category, Product]),
    options: {
      resources: SHOPS.map(({ Category }) => defineResource(Category, { scope, endpoint: false })),
    },
  });
});
afterAll(() => app.close());

describe.each(SHOPS)('a tree kept as $type', ({ Category, Product }) => {
  it('selects the products of a category and of all below it', async () => {
    for (const top of PARENTS.keys()) {
      const isIn = ({ category }) => isBelow(category, top);
      const ids = (operator: string) =>
        queries(app, Product).matching('category.ancestors', operator, top);
      expect(await ids('=')).toEqual(PRODUCTS.filter(isIn).map(({ id }) => id));
      expect(await ids('!=')).toEqual(PRODUCTS.filter((each) => !isIn(each)).map(({ id }) => id));
    }
  });

  it('selects the categories above one', async () => {
    for (const id of PARENTS.keys()) {
      expect(await queries(app, Category).matching('descendants.name', '=', `c${id}`)).toEqual(
        VISIBLE.filter((top) => isBelow(id, top)),
      );
    }
  });

  it('adds up each category with those below it', async () => {
    const sumOf = (products: typeof PRODUCTS) =>
      products.reduce((sum, { price }) => sum + price, 0);
    expect(await queries(app, Product).groups('category.ancestors', 'sum', 'price')).toEqual([
      ...VISIBLE.map((top) => [
        top,
        sumOf(PRODUCTS.filter(({ category }) => isBelow(category, top))),
      ]),
      [null, sumOf(PRODUCTS.filter(({ category }) => !VISIBLE.includes(category!)))],
    ]);
  });

  it('counts descendants and ancestors', async () => {
    const keys = ['id', 'descendants__count', 'ancestors__count'];
    const rows = await queries(app, Category).aggregate({ ...COUNT, group_by: keys });
    expect(rows.map((row) => keys.map((key) => row[key]))).toEqual(
      VISIBLE.map((id) => [
        id,
        VISIBLE.filter((other) => isBelow(other, id)).length,
        VISIBLE.filter((other) => isBelow(id, other)).length,
      ]),
    );
  });
});
