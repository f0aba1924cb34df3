import { AggregationService, FilterService } from 'nestjs-complex-filter';
import {
  Column,
  type DataSource,
  Entity,
  type EntityManager,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
} from 'typeorm';
import type { Relation } from 'typeorm';
import { where } from '../schemas/queries.js';
import { startApp, type TestApp } from '../support/index.js';

@Entity('project')
class Project {
  @PrimaryColumn() id!: number;
  @Column() tenant!: string;
  @OneToMany(() => Expense, (expense) => expense.project) expenses!: Expense[];
}

@Entity('expense')
class Expense {
  @PrimaryColumn() id!: number;
  @Column() tenant!: string;
  @Column() amount!: number;
  @ManyToOne(() => Project, (project) => project.expenses) project!: Relation<Project>;
}

const seed = (dataSource: DataSource) =>
  dataSource.query(`
    INSERT INTO project VALUES (1, 'acme'), (2, 'zeta');
    INSERT INTO expense (id, tenant, amount, "projectId") VALUES (1, 'acme', 5, 1), (2, 'zeta', 70, 1), (3, 'zeta', 900, 2);
    ALTER TABLE project ENABLE ROW LEVEL SECURITY;
    ALTER TABLE expense ENABLE ROW LEVEL SECURITY;
    CREATE POLICY own ON project USING (tenant = current_setting('app.tenant'));
    CREATE POLICY own ON expense USING (tenant = current_setting('app.tenant'))`);

let app: TestApp;
beforeAll(async () => {
  app = await startApp({
    entities: [Project, Expense],
    seed,
    options: { resources: [Project, Expense] },
  });
});
afterAll(() => app.close());

/** Policies bind this built-in role, as they do any but a superuser and the table's owner. */
const asTenant = <T>(tenant: string, work: (manager: EntityManager) => Promise<T>) =>
  app.dataSource.transaction(async (manager) => {
    await manager.query('SET LOCAL ROLE pg_read_all_data');
    await manager.query(`SELECT set_config('app.tenant', $1, true)`, [tenant]);
    return work(manager);
  });

it.each([
  ['acme', 5],
  ['zeta', 900],
])('aggregates only what the policies show to %s', async (tenant, total) => {
  const aggregations = {
    n: { type: 'count' },
    total: { type: 'sum', field: 'expenses.amount' },
  } as const;
  const service = app.app.get(AggregationService);
  expect(
    await asTenant(tenant, (manager) => service.aggregate(Project, { aggregations }, { manager })),
  ).toEqual({
    n: 1,
    total,
  });
});

it('filters by no related row that they hide', async () => {
  const count = (amount: number) =>
    asTenant('acme', async (manager) => {
      const builder = manager.createQueryBuilder(Project, 'project');
      return (
        await app.app.get(FilterService).apply(builder, where('expenses.amount', '=', amount))
      ).getCount();
    });
  expect([await count(5), await count(70)]).toEqual([1, 0]);
});
