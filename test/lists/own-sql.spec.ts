import { type Comparison, defineResource, type FilterTree, sql } from 'nestjs-complex-filter';
import {
  Column,
  type DataSource,
  Entity,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  type Relation,
  VirtualColumn,
} from 'typeorm';
import { databaseKind, startApp, type TestApp } from '../support/index.js';
import { COUNT, where } from '../support/kit.js';

/** SQL that fails where `level` is 0. Only PostgreSQL fails on a division by zero. */
const [BEFORE, AFTER] =
  databaseKind === 'postgres'
    ? ['10 / ', '']
    : databaseKind === 'sqlite'
      ? ['ABS(', ' - 9223372036854775807 - 1)']
      : ['(', ' - 9223372036854775807 - 2)'];
const risky = (level: string) => BEFORE + level + AFTER;

@Entity('worker')
class Worker {
  @PrimaryColumn() id!: number;
  @Column() age!: number;
  @Column({ type: 'int', nullable: true }) level!: number | null;
  @ManyToOne(() => Worker, (worker) => worker.reports) boss!: Relation<Worker> | null;
  @OneToMany(() => Worker, (worker) => worker.boss) reports!: Relation<Worker>[];
  @VirtualColumn({
    type: 'bigint',
    select: false,
    query: (row) => `SELECT ${risky(`${row}.level`)}`,
  })
  ratio!: string;
  @VirtualColumn({ type: 'int', query: (row) => `SELECT ${row}.age + 1` })
  nextAge!: number;
}

const [HIDDEN, UNKNOWN] = [6, 99];
const WORKERS = [
  { id: 1, age: 50, level: 2, boss: null },
  { id: 2, age: 60, level: 1, boss: 1 },
  { id: 3, age: 40, level: 1, boss: 1 },
  { id: 4, age: 45, level: null, boss: 2 },
  { id: 5, age: 55, level: 3, boss: 2 },
  { id: HIDDEN, age: 20, level: 0, boss: 1 },
];

async function seed({ manager }: DataSource) {
  for (const { boss, ...worker } of WORKERS) {
    await manager.insert(Worker, { ...worker, boss: boss ? { id: boss } : null });
  }
}

const some = (attribute: string, filter: FilterTree): FilterTree => ({
  type: 'some',
  data: { attribute, filter },
});
const and = (...data: FilterTree[]): FilterTree => ({ type: 'and', data });

const comparisons: Comparison[] = [
  { name: 'boss_over', compare: ({ value }) => some('boss', where('age', '>', value)) },
  {
    name: 'top_over',
    compare: ({ value }) => some('boss', some('boss', where('age', '>', value))),
  },
  { name: 'over_a_report', compare: ({ field }) => some('reports', where('age', '<', field)) },
];

const fragment = sql(Object.assign([BEFORE, AFTER], { raw: [] }), sql.field('level')).as('integer');

let app: TestApp;
beforeAll(async () => {
  const resource = defineResource(Worker, {
    fields: ['*', 'ratio'],
    infallible: ['nextAge'],
    computed: { share: fragment, twice: sql`2 * ${sql.field('age')}`.infallible().as('integer') },
    // Its subquery makes the scope look costly, so that a database tests it last.
    scope: () => ({
      type: 'or',
      data: [
        where('level', '>', 0),
        and(where('level', 'is_null'), where('boss.age', '>', 5), {
          type: 'not',
          data: where('reports.age', '>', 5),
        }),
      ],
    }),
  });
  app = await startApp({
    entities: [Worker],
    seed,
    options: { resources: [resource], comparisons },
  });
});
afterAll(() => app.close());

const ask = async (body: object) => (await app.post('/aggregation/worker', body)).body;
const idsWhere = async (filters: FilterTree) =>
  (await ask({ ...COUNT, filters, group_by: 'id' })).map(({ id }) => id);

describe.each(['share', 'ratio'])("the application's SQL in %s", (name) => {
  it('would fail on the hidden row', async () => {
    await expect(app.dataSource.query(`SELECT ${risky('level')} FROM worker`)).rejects.toThrow();
  });

  it('does not tell a hidden row from one that does not exist', async () => {
    for (const id of [HIDDEN, UNKNOWN]) {
      const probe = and(where(name, '!=', 7), where('id', '=', id));
      for (const filters of [
        probe,
        some('reports', probe),
        and(where(name, '>', 7), where('id', '=', id)),
      ]) {
        expect(await ask({ ...COUNT, filters })).toEqual({ n: 0 });
      }
    }
  });
});

it.each([
  ['share', true],
  ['ratio', true],
  ['twice', false],
  ['nextAge', false],
])('%s waits for the scope: %s', async (name, waits) => {
  app.clearStatements();
  await ask({ ...COUNT, filters: where(name, '>', 0) });
  expect(app.statements[0].includes('CASE WHEN')).toBe(waits);
});

describe("a field that a provider puts inside a quantifier is still the client's row's", () => {
  const age = { field: 'age' };

  it('behind a to-one relation', async () => {
    expect(await idsWhere(where('id', 'boss_over', age))).toEqual([3, 4, 5]);
  });

  it('two quantifiers deep', async () => {
    expect(await idsWhere(where('id', 'top_over', age))).toEqual([4]);
  });

  it('behind a to-many relation', async () => {
    expect(await idsWhere(where('age', 'over_a_report'))).toEqual([1, 2]);
  });

  it("inside the client's own quantifier", async () => {
    expect(await idsWhere(some('reports', where('id', 'top_over', age)))).toEqual([2]);
  });

  it('unless it has many values', async () => {
    const filters = where('id', 'boss_over', { field: 'reports.age' });
    expect(await ask({ ...COUNT, filters })).toMatchObject({ code: 'invalid_value' });
  });
});
