// TypeORM's cache takes a second connection, which PGlite does not have.
import type { RequestFilter } from 'nestjs-complex-filter';
import { Service } from '../../sample/entities.js';
import { where } from '../schemas/queries.js';
import { startHelpdesk, type TestApp } from '../support/index.js';
import { capture, CaptureController, ids, SERVICES } from './capture.js';

let helpdesk: TestApp;
beforeAll(async () => {
  helpdesk = await startHelpdesk({
    controllers: [CaptureController],
    connection: { cache: { duration: 60_000 } },
    seed: (dataSource) =>
      dataSource.transaction(({ queryRunner }) =>
        dataSource.queryResultCache!.synchronize(queryRunner),
      ),
  });
});
afterAll(() => helpdesk.close());

const filterOf = (query: Record<string, unknown>) => capture(helpdesk, query);
const services = () => helpdesk.dataSource.getRepository(Service);

it.each<[string, (filter: RequestFilter<Service>) => Promise<Service[]>]>([
  [
    'before applyTo',
    (filter) => filter.applyTo(services().createQueryBuilder('s').cache('a', 60_000)).getMany(),
  ],
  [
    'after applyTo',
    (filter) => filter.applyTo(services().createQueryBuilder('s')).cache('b', 60_000).getMany(),
  ],
  [
    'on a clone',
    (filter) =>
      filter.applyTo(services().createQueryBuilder('s')).clone().cache('c', 60_000).getMany(),
  ],
  [
    'in find options',
    (filter) => services().find({ where: filter.where, cache: { id: 'd', milliseconds: 60_000 } }),
  ],
])("a cache id that is set %s never gives another filter's rows", async (_, list) => {
  expect(await list(await filterOf({}))).toHaveLength(SERVICES.length);
  for (const id of [1, 2])
    expect(ids(await list(await filterOf({ filters: where('id', '=', id) })))).toEqual([id]);
});
