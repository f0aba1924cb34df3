import { Controller, Delete } from '@nestjs/common';
import {
  defineResource,
  Filter,
  Filterable,
  FilterService,
  type RequestFilter,
} from 'nestjs-complex-filter';
import {
  Brackets,
  Column,
  DeleteDateColumn,
  Entity,
  type EntityManager,
  PrimaryColumn,
} from 'typeorm';
import { where } from '../schemas/queries.js';
import { startApp, type TestApp } from '../support/index.js';

@Entity()
class Task {
  @PrimaryColumn() id!: number;
  @Column() tenant!: number;
  @Column({ default: 0 }) done!: number;
  @DeleteDateColumn() deletedAt!: Date;
}

type Write = (filter: RequestFilter, manager: EntityManager) => Promise<unknown>;
let write: Write;
let app: TestApp;

@Controller()
class TasksController {
  @Delete('tasks')
  @Filterable(Task)
  async remove(@Filter() filter: RequestFilter) {
    await write(filter, app.dataSource.manager);
  }

  @Delete('all-tasks')
  @Filterable(Task, { required: false })
  removeAll(@Filter() filter: RequestFilter) {
    return this.remove(filter);
  }
}

beforeAll(async () => {
  const scope = ({ request }: any) => !!request?.headers['x-user-id'] || where('tenant', '=', 1);
  const resources = [defineResource(Task, { scope })];
  app = await startApp({
    entities: [Task],
    controllers: [TasksController],
    options: { resources },
  });
});
afterAll(() => app.close());
beforeEach(async () => {
  await tasks().delete().execute();
  const rows = [1, 1, 2].map((tenant, i) => ({ id: i + 1, tenant }));
  await app.dataSource.manager.insert(Task, rows);
});

const tasks = () => app.dataSource.createQueryBuilder(Task, 'task');
const untouched = async () =>
  (await tasks().where({ done: 0 }).orderBy('task.id').getMany()).map(({ id }) => id);
const send = (path: string, query = {}, user?: number) =>
  app.send('DELETE', path, undefined, { query, user });
const FIRST = where('id', '=', 1);

const BLIND: Record<string, Write> = {
  'a delete builder': (filter) => filter.run(tasks().delete(), (it) => it.execute()),
  'an update builder': (filter) => filter.applyTo(tasks().update().set({ done: 1 })).execute(),
  'a soft delete builder': (filter) => filter.applyTo(tasks().softDelete()).execute(),
  'a clone': (filter) => filter.applyTo(tasks().delete()).clone().execute(),
  'a builder that starts with 1=1': (filter) =>
    filter.applyTo(tasks().delete().where('1 = 1')).execute(),
  'delete(filter.where)': (filter, manager) => manager.delete(Task, filter.where),
  'update(filter.where)': (filter, manager) => manager.update(Task, filter.where, { done: 1 }),
  'softDelete(filter.and({}))': (filter, manager) => manager.softDelete(Task, filter.and({})),
  'an empty alternative': (filter, manager) => manager.delete(Task, filter.and([{ id: 1 }, {}])),
  'filter.where in brackets': (filter) =>
    tasks()
      .delete()
      .where(new Brackets((inner) => inner.where(filter.where)))
      .execute(),
};

describe.each(Object.keys(BLIND))('%s', (name) => {
  beforeEach(() => (write = BLIND[name]));

  it('is refused without a condition, with a scope or without', async () => {
    const empty = [
      { type: 'and', data: [] },
      { type: 'search', data: ' ' },
      where('id', 'not_in', []),
    ];
    for (const query of [{}, { state: 'x' }, ...empty.map((filters) => ({ filters }))]) {
      for (const user of [undefined, 1]) {
        const { status, body } = await send('/tasks', query, user);
        expect([query, status, body?.code]).toEqual([query, 400, 'invalid_request']);
        expect(body.message).toContain('required: false');
      }
    }
    expect(await untouched()).toEqual([1, 2, 3]);
  });

  it("goes with the client's condition, and with required: false", async () => {
    await send('/tasks', { filters: FIRST });
    expect(await untouched()).toEqual([2, 3]);
    await send('/all-tasks');
    expect(await untouched()).toEqual([3]);
  });
});

it('a filtered select that becomes a delete is refused too', async () => {
  write = (filter) => filter.applyTo(tasks()).delete().execute();
  expect((await send('/tasks', {}, 1)).status).toBe(400);
  expect(await untouched()).toEqual([1, 2, 3]);
});

it.each<[string, Write]>([
  ['before the filter', (filter) => filter.applyTo(tasks().delete().where({ id: 1 })).execute()],
  ['after it', (filter) => filter.applyTo(tasks().delete()).where('id = 1').execute()],
  ['in filter.and', (filter, manager) => manager.delete(Task, filter.and({ id: 1 }))],
  [
    'beside filter.where',
    (filter) => tasks().delete().where(filter.where).andWhere('id = 1').execute(),
  ],
  [
    'from a second filter',
    async (filter) => {
      const builder = await app.app.get(FilterService).apply(tasks().delete(), FIRST);
      await filter.applyTo(builder).execute();
    },
  ],
])("the route's own condition is enough, %s", async (_, own) => {
  write = own;
  expect((await send('/tasks')).status).toBe(200);
  expect(await untouched()).toEqual([2, 3]);
});

it('FilterService.apply has the same rule', async () => {
  const remove = async (tree: any, context = {}) =>
    (await app.app.get(FilterService).apply(tasks().delete(), tree, context)).execute();
  for (const tree of [undefined, null, '', {}]) {
    await expect(remove(tree)).rejects.toMatchObject({ status: 400, code: 'invalid_request' });
  }
  expect(await untouched()).toEqual([1, 2, 3]);
  await remove(undefined, { required: false });
  expect(await untouched()).toEqual([3]);
});
