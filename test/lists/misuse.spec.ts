import { Brackets } from 'typeorm';
import { Comment, Service, Tag, Ticket } from '../../sample/entities.js';
import { where } from '../schemas/queries.js';
import { startHelpdesk, type TestApp } from '../support/index.js';
import { capture, CaptureController, ids, SERVICES } from './capture.js';

let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk({ controllers: [CaptureController] })));
afterAll(() => helpdesk.close());

const filterOf = (query: Record<string, unknown>) => capture(helpdesk, query);
const services = () => helpdesk.dataSource.getRepository(Service);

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

it("the client's ordering outlasts a later select or orderBy, and leaves a count alone", async () => {
  const filter = await filterOf({ ordering: '-id' });
  const filtered = () => filter.applyTo(services().createQueryBuilder('s'));
  const expected = ids(SERVICES).sort((a, b) => b - a);
  expect(ids(await filtered().orderBy('s.name').getMany())).toEqual(expected);
  expect(ids(await filtered().select(['s.id']).clone().getMany())).toEqual(expected);
  const counted = await filtered().select('COUNT(*)', 'n').orderBy().getRawOne();
  expect(Number(counted.n)).toBe(SERVICES.length);
});

it("a later order by the client's own column changes nothing, also in a page with joins", async () => {
  const filter = await filterOf({ ordering: '-id' });
  const page = () =>
    filter.applyTo(services().createQueryBuilder('s').leftJoin('s.team', 'team').take(3));
  const expected = ids(SERVICES)
    .sort((a, b) => b - a)
    .slice(0, 3);
  expect(ids(await page().addOrderBy('s.id', 'ASC').getMany())).toEqual(expected);
  expect(ids(await page().orderBy('s.name').addOrderBy('s.id', 'DESC').getMany())).toEqual(
    expected,
  );
});

it('a page with joins is ordered by a column that it does not select', async () => {
  const filter = await filterOf({ ordering: '-tier' });
  const joined = services().createQueryBuilder('s').leftJoin('s.team', 'team').take(3);
  const expected = SERVICES.toSorted((a, b) => (b.tier ?? -1) - (a.tier ?? -1) || a.id - b.id);
  const page = await filter.applyTo(joined).select('s.id').getMany();
  expect(page).toEqual(expected.slice(0, 3).map(({ id }) => ({ id })));
});

it('update and delete take filter.where without a filter, under required: false', async () => {
  const filter = await filterOf({});
  await services().update(filter.where, { tier: 77 });
  expect(await services().countBy({ tier: 77 })).toBe(SERVICES.length);
  await helpdesk.dataSource.createQueryBuilder().delete().from(Comment).execute();
  await helpdesk.dataSource.createQueryBuilder().delete().from(Ticket).execute();
  await services().delete(filter.where);
  expect(await services().count()).toBe(0);
});
