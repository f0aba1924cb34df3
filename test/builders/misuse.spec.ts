import { Controller, Get } from '@nestjs/common';
import { Filter, Filterable, type RequestFilter } from 'nestjs-complex-filter';
import { Brackets } from 'typeorm';
import { Comment, Service, Tag, Ticket } from '../../sample/entities.js';
import { where } from '../schemas/queries.js';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';

let captured: RequestFilter<Service>;

@Controller('capture')
class CaptureController {
  @Get()
  @Filterable(Service)
  capture(@Filter() filter: RequestFilter<Service>) {
    captured = filter;
  }
}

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

async function filterOf(query: Record<string, unknown>) {
  expect((await helpdesk.get('/capture', query)).status).toBe(200);
  return captured;
}
const services = () => helpdesk.dataSource.getRepository(Service);
const ids = (rows: any[]) => rows.map(({ id }) => id);
const SERVICES = helpdeskData.service.filter((service) => !service.deleted_at);

it('applyTo refuses the builder inside Brackets, where the filter would be lost', async () => {
  const filter = await filterOf({ filters: where('id', '=', 1) });
  const bracketed = (add: (inner: any) => unknown) =>
    services().createQueryBuilder('s').where(new Brackets(add));
  expect(() => bracketed((inner) => filter.applyTo(inner))).toThrow('Brackets');
  expect(ids(await bracketed((inner) => inner.where(filter.where)).getMany())).toEqual([1]);
});

it('applyTo takes a subquery', async () => {
  const filter = await filterOf({ filters: where('id', '=', 2) });
  const outer = helpdesk.dataSource.createQueryBuilder(Tag, 'tag');
  const inner = filter.applyTo(outer.subQuery().select('s.id').from(Service, 's'));
  expect(ids(await outer.where(`tag.id IN ${inner.getQuery()}`).getMany())).toEqual([2]);
});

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

it('find follows the ordering that was asked for, and counts and sums are as before', async () => {
  const filter = await filterOf({ ordering: '-id', filters: where('id', '>', 1) });
  const expected = ids(SERVICES)
    .filter((id) => id > 1)
    .sort((a, b) => b - a);
  expect(ids(await services().find({ where: filter.where, order: { id: 'ASC' } }))).toEqual(
    expected,
  );
  const [page, count] = await services().findAndCount({
    where: filter.where,
    relations: { team: true },
    skip: 1,
    take: 2,
  });
  expect([ids(page), count]).toEqual([expected.slice(1, 3), expected.length]);
  expect(await services().sum('id', filter.where)).toBe(expected.reduce((a, b) => a + b));
  const unfiltered = await filterOf({ ordering: '-id' });
  expect(ids(await services().findBy(unfiltered.where))).toEqual([...expected, 1]);
});

it('update and delete take filter.where when there is no filter', async () => {
  const filter = await filterOf({});
  await services().update(filter.where, { tier: 77 });
  expect(await services().countBy({ tier: 77 })).toBe(SERVICES.length);
  await helpdesk.dataSource.createQueryBuilder().delete().from(Comment).execute();
  await helpdesk.dataSource.createQueryBuilder().delete().from(Ticket).execute();
  await services().delete(filter.where);
  expect(await services().count()).toBe(0);
});
