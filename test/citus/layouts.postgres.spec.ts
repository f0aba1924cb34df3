// Layouts on which the plain SQL is answered wrongly by Citus 13.2, or refused.
import {
  AggregationService,
  defineResource,
  FilterService,
  RowService,
} from 'nestjs-complex-filter';
import {
  type DataSource,
  Entity,
  JoinColumn,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  type Relation,
  ViewColumn,
  ViewEntity,
} from 'typeorm';
import { distribute } from '../support/citus.js';
import { startApp, type TestApp } from '../support/index.js';
import { where } from '../support/kit.js';
import { assumeLayout } from './forced.js';

/** It stays local. */
@Entity('stage')
class Stage {
  @PrimaryColumn('int') id!: number;
  @OneToMany(() => Task, (task) => task.stage) tasks!: Task[];
}

@Entity('task')
class Task {
  @PrimaryColumn('varchar', { length: 2 }) tenant!: string;
  @PrimaryColumn('int') id!: number;
  @ManyToOne(() => Stage, { createForeignKeyConstraints: false })
  @JoinColumn({ name: 'stage_id' })
  stage!: Relation<Stage>;
}

@Entity('item')
class Item {
  @PrimaryColumn('int') id!: number;
  @OneToMany(() => Pair, (pair) => pair.item) pairs!: Pair[];
}

/** Its key becomes a domain. */
@Entity('code')
class Code {
  @PrimaryColumn('text') id!: string;
  @ManyToOne(() => Code, { createForeignKeyConstraints: false })
  @JoinColumn({ name: 'id' })
  same!: Relation<Code>;
  @OneToMany(() => Code, (code) => code.same) twins!: Code[];
}

@ViewEntity('pair', {
  expression: `SELECT item.id, twin.id AS twin FROM item
    LEFT JOIN item twin ON twin.id = item.id AND twin.id <= 2`,
})
class Pair {
  @PrimaryColumn('int') id!: number;
  @ViewColumn() twin!: number;
  @ManyToOne(() => Item) @JoinColumn({ name: 'id' }) item!: Relation<Item>;
}

const LAYOUT = { task: 'tenant', item: 'id', code: 'id' };

/** Each of eight tenants has one task at stage 1 and two at stage 2. Stage 3 has none. */
const ROWS = `
  CREATE DOMAIN short AS text CHECK (length(VALUE) < 3);
  ALTER TABLE code ALTER id TYPE short;
  INSERT INTO stage VALUES (1), (2), (3);
  INSERT INTO task (tenant, id, stage_id)
  SELECT 't' || n, i, least(i, 2) FROM generate_series(1, 8) n, generate_series(1, 3) i;
  INSERT INTO item SELECT generate_series(1, 20);
  INSERT INTO code SELECT 'c' || generate_series(1, 8)`;

assumeLayout(LAYOUT);
let app: TestApp;
let db: DataSource;
beforeAll(async () => {
  const scope = ({ userId }) => (userId ? { type: 'not', data: where('tasks.id', '>', 1) } : true);
  app = await startApp({
    entities: [Stage, Task, Item, Code, Pair],
    options: { resources: [defineResource(Stage, { scope } as any), Task, Item, Code, Pair] },
    seed: (dataSource) => dataSource.query(ROWS).then(() => distribute(dataSource, LAYOUT)),
  });
  db = app.dataSource;
});
afterAll(() => app?.close());

const n = { type: 'count' } as const;
const ask = (entity: any, request: object) =>
  app.app.get(AggregationService).aggregate(entity, { aggregations: { n }, ...request });

describe('a local table that is filtered through a distributed one', () => {
  const filtered = (filter: any, context: object = {}) =>
    app.app.get(FilterService).apply(db.createQueryBuilder(Stage, 's'), filter, context);
  const idsOf = async (builder: any) =>
    (await builder.leftJoinAndSelect('s.tasks', 't').take(3).getMany()).map(({ id }) => id);

  it('keeps its rows where TypeORM makes the select a subquery', async () => {
    expect(await idsOf(await filtered(where('tasks.id', '>', 1)))).toEqual([2]);
  });

  it('and its scope', async () => {
    expect(await idsOf(await filtered(undefined, { userId: 1 }))).toEqual([1, 3]);
    expect(await (await filtered(where('id', '=', 2), { userId: 1 })).getExists()).toBe(false);
  });

  it('and its order', async () => {
    expect(await idsOf(await filtered(undefined, { ordering: '-tasks__count' }))).toEqual([
      2, 1, 3,
    ]);
  });
});

describe('a view over shards', () => {
  it('has one group for null', async () => {
    expect(await ask(Pair, { group_by: 'twin' })).toEqual([
      { twin: 1, n: 1 },
      { twin: 2, n: 1 },
      { twin: null, n: 18 },
    ]);
  });

  it('gives a related value', async () => {
    const annotations = { last: { from: 'pairs', aggregate: 'maximum', field: 'twin' } };
    const aggregations = { sum: { type: 'sum', field: 'last' } };
    expect(await ask(Item, { annotations, aggregations })).toEqual({ sum: 3 });
  });

  it('is exported in order', async () => {
    const ids: unknown[] = [];
    const rows = await app.app.get(RowService).stream(Pair, { select: ['id'], order_by: '-id' });
    for await (const { id } of rows) ids.push(id);
    expect(ids).toEqual(Array.from({ length: 20 }, (_, i) => 20 - i));
  });
});

it.each<[string, any, [string, string, unknown], number]>([
  ["a view's integer", Pair, ['id', '<', 3e9], 20],
  ['a short text', Task, ['tenant', '=', 't20'], 0],
  ['a short text', Task, ['tenant', 'in', ['t2', 't20']], 3],
  ['a domain', Code, ['id', '=', 'c1'], 1],
  ['a domain', Code, ['id', '=', 'long'], 0],
])('%s as the distribution column, against any constant', async (_, entity, condition, count) => {
  expect(await ask(entity, { filters: where(...condition) })).toEqual({ n: count });
});

it("a domain's value is carried over to a table that is joined by it", async () => {
  const filters = { type: 'and', data: [where('id', '=', 'c1'), where('twins.id', '*', 'c')] };
  expect(await ask(Code, { filters })).toEqual({ n: 1 });
});
