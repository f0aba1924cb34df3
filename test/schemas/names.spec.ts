import { getDataSourceToken, TypeOrmModule } from '@nestjs/typeorm';
import { AggregationService, defineResource, FilterService, sql } from 'nestjs-complex-filter';
import {
  Column,
  DataSource,
  DefaultNamingStrategy,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  PrimaryColumn,
  type Relation,
} from 'typeorm';
import {
  columnTypes,
  createDatabase,
  databaseKind,
  startApp,
  type TestApp,
  type TestDatabase,
} from '../support/index.js';
import { all, COUNT, queries, where } from './queries.js';

const snake = (name: string) =>
  name.replace(/(?<=[a-z])([A-Z])/g, (letter) => `_${letter.toLowerCase()}`);

class SnakeNames extends DefaultNamingStrategy {
  override columnName = (property: string, given?: string) => given ?? snake(property);
  override joinColumnName = (relation: string, referenced: string) =>
    `${snake(relation)}_${snake(referenced)}`;
}

@Entity('Group')
class Group {
  @PrimaryColumn({ name: 'Key' }) id!: number;
  @Column({ name: 'Full Name' }) fullName!: string;
}

@Entity('order')
class Order {
  @PrimaryColumn() id!: number;
  @Column() select!: number;
  @Column() unitPrice!: number;
  @Column() legacy__code!: string;
  @Column() year!: number;
  @Column('date') placedOn!: string;
  @Column({ ...columnTypes.json, nullable: true }) data!: object;
  @ManyToOne(() => Group) @JoinColumn({ name: 'From Group' }) from!: Group;
  @ManyToMany(() => Group) @JoinTable({ name: 'Order To Group' }) to!: Group[];
  @ManyToOne(() => Order) theOrderThatThisOneWasCopiedFromByHand!: Relation<Order>;
}

const TRAPS = [':id', ':...id', '$1', '?', '??', 'row.id', " unitPrice '\\", '"`'];
const COPIED = 'theOrderThatThisOneWasCopiedFromByHand';

let archive: TestDatabase;
let started: TestApp;
let app: Pick<TestApp, 'app' | 'dataSource'>;
let orders: ReturnType<typeof queries>;

async function seed({ manager }: DataSource) {
  await manager.insert(Group, [
    { id: 1, fullName: 'North' },
    { id: 2, fullName: 'South' },
  ]);
  for (const [index, trap] of TRAPS.entries()) {
    const id = index + 1;
    await manager.save(Order, {
      id,
      select: id % 2,
      unitPrice: id * 10,
      legacy__code: trap,
      year: 1999,
      placedOn: `${2020 + id}-01-01`,
      data: { [trap]: id },
      from: { id: id <= 3 ? 1 : 2 },
      to: id === 1 ? [{ id: 1 }, { id: 2 }] : [],
      [COPIED]: id > 1 ? { id: id - 1 } : undefined,
    });
  }
}

beforeAll(async () => {
  const entities = [Group, Order];
  const name = 'archive';
  archive = await createDatabase();
  const computed = { placedIn: sql`CAST(${sql.field('unitPrice')} AS decimal(10))`.as('decimal') };
  const options = {
    ...archive.options,
    entities,
    synchronize: true,
    namingStrategy: new SnakeNames(),
  };
  started = await startApp({
    entities: [Group],
    database: { options: { type: 'sqljs' } },
    imports: [TypeOrmModule.forRoot({ ...options, name })],
    options: { dataSource: name, resources: [Group, defineResource(Order, { computed })] },
  });
  app = { app: started.app, dataSource: started.app.get(getDataSourceToken(name)) };
  orders = queries(app, Order);
  await seed(app.dataSource);
});
afterAll(async () => {
  await started?.close();
  await archive.drop();
});

describe('a named data source', () => {
  it('answers the routes', async () => {
    expect((await started.post('/aggregation/order', COUNT)).body).toEqual({ n: 8 });
  });

  it("never answers for another data source's repository or builder", async () => {
    const other = started.dataSource.getRepository(Group);
    const outcomes = await Promise.allSettled([
      app.app.get(AggregationService).aggregate(other, COUNT),
      app.app
        .get(FilterService)
        .apply(other.createQueryBuilder())
        .then((builder) => builder.getCount()),
    ]);
    // The other is an empty SQLite. It is read if the module's is a SQLite too, and else refused.
    const refusal = { reason: { message: expect.stringContaining('another data source') } };
    expect(outcomes).toMatchObject(
      databaseKind === 'sqlite' ? [{ value: { n: 0 } }, { value: 0 }] : [refusal, refusal],
    );
  });
});

describe('a naming strategy, reserved words, spaces and capitals', () => {
  it('filter', async () => {
    expect(await orders.rows(all(where('unitPrice', '>', 10), where('select', '=', 1)))).toEqual([
      3, 5, 7,
    ]);
    expect(await orders.matching('from.fullName', '=', 'North')).toEqual([1, 2, 3]);
    expect(await orders.matching('to.fullName', '=', 'South')).toEqual([1]);
  });

  it('aggregate', async () => {
    expect(await orders.groups('from.fullName', 'sum', 'unitPrice')).toEqual([
      ['North', 60],
      ['South', 300],
    ]);
  });
});

it('reads a property with __ in its name as one field', async () => {
  expect(await orders.matching('legacy__code__length', '=', 1)).toEqual([4]);
  expect(await orders.measure('distinct', 'legacy__code')).toBe(8);
});

it('keeps apart the relations of a path that is longer than an alias may be', async () => {
  const back = (steps: number) => `${`${COPIED}.`.repeat(steps)}unitPrice`;
  expect(await orders.rows(all(where(back(5), '=', 20), where(back(6), '=', 10)))).toEqual([7]);
  const aggregations = {
    five: { type: 'sum', field: back(5) },
    six: { type: 'sum', field: back(6) },
  };
  expect(await orders.aggregate({ aggregations })).toEqual({ five: 60, six: 30 });
});

describe.each(TRAPS.map((trap, index) => ({ trap, id: index + 1 })))(
  'the text $trap',
  ({ trap, id }) => {
    const builder = () =>
      app.dataSource.createQueryBuilder(Order, 'row').where('row.id > :id', { id: 0 });
    const filters = all(
      where('legacy__code', '=', trap),
      ...(trap.includes('.') ? [] : [where(`data.${trap}`, '=', id)]),
    );

    it('stays as it is in a value and a JSON key', async () => {
      const found = await (await app.app.get(FilterService).apply(builder(), filters)).getMany();
      expect(found.map((order) => order.id)).toEqual([id]);
      const update = await app.app
        .get(FilterService)
        .apply(app.dataSource.createQueryBuilder().update(Order), filters);
      expect((await update.set({ year: id }).execute()).affected).toBe(1);
    });

    it('stays as it is in the name of a result', async () => {
      const request = { filters, aggregations: { [trap]: { type: 'max', field: 'legacy__code' } } };
      expect(await app.app.get(AggregationService).aggregate(builder(), request as any)).toEqual({
        [trap]: trap,
      });
    });
  },
);

it("keeps a caller's parameters out of words of SQL that are spelled like them", async () => {
  const words = [
    'date',
    'text',
    'numeric',
    'bigint',
    'integer',
    'int',
    'jsonb',
    'timestamp',
    'float8',
  ];
  const builder = () =>
    app.dataSource
      .createQueryBuilder(Order, 'row')
      .where(
        words.map((word) => `row.id > :${word}`).join(' AND '),
        Object.fromEntries(words.map((word) => [word, 1])),
      );
  const filters = all(
    where('placedOn', '<', '2024-01-01'),
    where('id', '*', '3'),
    where('placedIn', '>', 2.5),
  );
  expect(await (await app.app.get(FilterService).apply(builder(), filters)).getCount()).toBe(1);
  expect(await app.app.get(AggregationService).aggregate(builder(), { ...COUNT, filters })).toEqual(
    { n: 1 },
  );
});
