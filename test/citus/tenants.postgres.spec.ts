// Tables that are sharded by tenant. A task's key holds the tenant, and a note's does not.
import { Controller, Get } from '@nestjs/common';
import { defineResource, Filter, Filterable, type RequestFilter } from 'nestjs-complex-filter';
import {
  Column,
  DataSource,
  Entity,
  JoinColumn,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  type Relation,
} from 'typeorm';
import { analyze, distribute, hasCitus } from '../support/citus.js';
import { signIn, startApp, type TestApp } from '../support/index.js';
import { where } from '../support/kit.js';
import { assumeLayout } from './forced.js';

@Entity('stage')
class Stage {
  @PrimaryColumn('int') id!: number;
  @Column('text') name!: string;
  @OneToMany(() => Task, (task) => task.stage) tasks!: Task[];
}

@Entity('project')
class Project {
  @PrimaryColumn('uuid') tenant!: string;
  @PrimaryColumn('int') id!: number;
  @Column('text') name!: string;
  @OneToMany(() => Task, (task) => task.project) tasks!: Task[];
  @OneToMany(() => Note, (note) => note.project) notes!: Note[];
}

@Entity('task')
class Task {
  @PrimaryColumn('uuid') tenant!: string;
  @PrimaryColumn('int') id!: number;
  @Column('int') hours!: number;
  @Column('date') day!: string;
  @ManyToOne(() => Stage) @JoinColumn({ name: 'stage_id' }) stage!: Relation<Stage>;
  @ManyToOne(() => Project)
  @JoinColumn([
    { name: 'tenant', referencedColumnName: 'tenant' },
    { name: 'project_id', referencedColumnName: 'id' },
  ])
  project!: Relation<Project>;
}

@Entity('note')
class Note {
  @PrimaryColumn('int') id!: number;
  @Column('uuid') tenant!: string;
  @ManyToOne(() => Project, { createForeignKeyConstraints: false })
  @JoinColumn({ name: 'project_id', referencedColumnName: 'id' })
  project!: Relation<Project>;
}

@Controller('projects')
class ProjectController {
  constructor(private readonly db: DataSource) {}

  @Get()
  @Filterable(Project)
  async list(@Filter() filter: RequestFilter) {
    const builder = this.db.createQueryBuilder(Project, 'p');
    return (await filter.run(builder, (filtered) => filtered.getMany())).map(({ id }) => id);
  }
}

const LAYOUT = { stage: null, project: 'tenant', task: 'tenant', note: 'tenant' };
const tenantOf = (user: unknown) => `00000000-0000-4000-8000-00000000000${user}`;

/**
 * Each of six tenants has the projects 1 to 3. Its task `i` of 1 to 4 takes `i` times the tenant's
 * number in hours, and belongs to project 1 unless it is the last. Project 2 has one note.
 */
const ROWS = `
  INSERT INTO stage VALUES (1, 'open'), (2, 'done'), (3, 'dropped');
  CREATE TEMP VIEW t AS SELECT n, ('${tenantOf('')}' || n)::uuid tenant FROM generate_series(1, 6) n;
  INSERT INTO project (tenant, id, name) SELECT tenant, i, 'P' || i FROM t, generate_series(1, 3) i;
  INSERT INTO task (tenant, id, hours, day, stage_id, project_id)
  SELECT tenant, i, i * n, DATE '2025-01-01' + i / 3 * 2, 1 + i % 2, 1 + i / 4
  FROM t, generate_series(1, 4) i;
  INSERT INTO note (id, tenant, project_id) SELECT n, tenant, 2 FROM t`;

const hours = { hours: { type: 'sum', field: 'tasks.hours' } };
const n = { n: { type: 'count' } };
const rows = (request: object) => ({ path: 'aggregation/project/rows', request });
const numbers = (request: object, resource = 'project') => ({
  path: `aggregation/${resource}`,
  request,
});
const list = (request: object) => ({ path: 'projects', request });

/** As tenant 2 sees them. */
const CASES: [string, { path: string; request: any }, unknown][] = [
  [
    'a to-many filter',
    numbers({ aggregations: n, filters: where('tasks.hours', '>', 7) }),
    { n: 1 },
  ],
  [
    'a filter that holds without related rows',
    numbers({ aggregations: n, filters: where('tasks.stage.name', 'is_null') }),
    { n: 1 },
  ],
  [
    'measures of two grains',
    numbers({ aggregations: { ...n, ...hours }, group_by: 'name' }),
    [
      { name: 'P1', n: 1, hours: 12 },
      { name: 'P2', n: 1, hours: 8 },
      { name: 'P3', n: 1, hours: null },
    ],
  ],
  [
    'a key behind a relation, with a top N',
    numbers(
      { aggregations: n, group_by: 'project.name', limit: { limit: 1, show_other: true } },
      'task',
    ),
    [
      { 'project.name': 'P1', n: 3 },
      { 'project.name': 'Other', n: 1 },
    ],
  ],
  [
    'a fill',
    numbers({ aggregations: n, group_by: 'day__trunc__day', fill: true }, 'task'),
    [2, 0, 2].map((count, i) => ({ day__trunc__day: `2025-01-0${i + 1}`, n: count })),
  ],
  [
    'a relation without the tenant, whose resource has the scope too',
    numbers({ aggregations: n, filters: where('notes.id', '>', 0) }),
    { n: 1 },
  ],
  [
    'a page with a related count, an include and a facet',
    rows({
      select: ['id', 'tasks__count'],
      include: { tasks: { select: ['hours'], order_by: '-hours', limit: 1 } },
      facets: ['name'],
      page: { size: 1 },
    }),
    expect.objectContaining({ results: [{ id: 1, tasks__count: 3, tasks: [{ hours: 6 }] }] }),
  ],
  [
    'a list route that filters and sorts by a relation',
    list({ filters: where('tasks.hours', '>', 0), ordering: 'tasks__count' }),
    [2, 1],
  ],
];

assumeLayout(LAYOUT);

describe.each([
  ['=', tenantOf],
  ['in', (user: unknown) => [tenantOf(user)]],
])('a scope with %s', (operator, valueFor) => {
  let app: TestApp;
  beforeAll(async () => {
    const scope = ({ userId }) => (userId ? where('tenant', operator, valueFor(userId)) : true);
    const start = (resources: any[]) => ({ resources, naming: 'snake_case' as const });
    app = await startApp({
      entities: [Stage, Project, Task, Note],
      controllers: [ProjectController],
      configure: (app) => app.useGlobalGuards(signIn),
      options: start([
        Stage,
        ...[Project, Task, Note].map((each) => defineResource<any>(each, { scope })),
      ]),
      seed: (dataSource) => dataSource.query(ROWS).then(() => distribute(dataSource, LAYOUT)),
    });
  });
  afterAll(() => app?.close());

  it.each(CASES)('%s', (_, call, expected) => expectOnOneShard(app, call, expected));

  it('a reference table is counted through the one shard', () =>
    expectOnOneShard(app, numbers({ aggregations: { ...n, ...hours } }, 'stage'), {
      n: 3,
      hours: 20,
    }));

  it('a user without a tenant gets the numbers of all', async () => {
    const { body } = await app.post('/aggregation/project', { aggregations: { ...n, ...hours } });
    expect(body).toEqual({ n: 18, hours: 210 });
  });
});

describe('a scope on the root alone', () => {
  let app: TestApp;
  beforeAll(async () => {
    const scope = ({ userId }) => where('tenant', '=', tenantOf(userId));
    app = await startApp({
      entities: [Stage, Project, Task, Note],
      controllers: [ProjectController],
      configure: (app) => app.useGlobalGuards(signIn),
      options: { resources: [Stage, Task, Note, defineResource(Project, { scope })] },
      seed: (dataSource) => dataSource.query(ROWS).then(() => distribute(dataSource, LAYOUT)),
    });
  });
  afterAll(() => app?.close());

  const isOfProjects = ([name, { path }]: (typeof CASES)[number]) =>
    path.includes('project') && !name.includes('without the tenant');
  it.each(CASES.filter(isOfProjects))('%s', (_, call, expected) =>
    expectOnOneShard(app, call, expected),
  );

  it('is not given to a relation whose key lacks the tenant', async () => {
    const aggregations = { notes: { type: 'count', field: 'notes' } };
    const { body } = await app.post('/aggregation/project', { aggregations }, { user: 2 });
    expect(body).toEqual({ notes: 6 });
  });
});

async function expectOnOneShard(app: TestApp, { path, request }: any, expected: unknown) {
  const send = (user: number) =>
    path === 'projects'
      ? app.get(`/${path}`, request, { user })
      : app.post(`/${path}`, request, { user });
  // The third request of a shape takes the plan that was kept for another tenant.
  await send(1).then(() => send(3));
  app.clearStatements();
  expect((await send(2)).body).toEqual(expected);

  const [[sql], [values]] = [app.statements, app.parameters];
  const aliases = [...sql.matchAll(/"(?:project|task|note)" ("?\w+"?)/g)].map(([, alias]) => alias);
  expect(aliases).not.toEqual([]);
  expect(
    aliases.filter((alias) => !new RegExp(`${alias}\\."tenant" = (\\$|ANY)`).test(sql)),
  ).toEqual([]);
  if (await hasCitus(app.dataSource))
    expect((await analyze(app.dataSource, sql, values)).tasks).toEqual([1]);
}
