// Runs the TypeScript of the pages that each set the module up in their own way.
import { AggregationService, ColumnStoreService } from 'nestjs-complex-filter';
import { Service, Tag, Ticket } from '../../sample/entities.js';
import { helpdeskData, type HelpdeskSetup, startHelpdesk, type TestApp } from '../support/index.js';
import { tagsOf, tickets } from './expected.js';
import { codeOf, useExamples } from './pages.js';

const examples = useExamples();
const COUNT = { aggregations: { n: { type: 'count' } } };
const countOf = (selects: (ticket: any) => unknown) => ({ n: tickets.filter(selects).length });

let app: TestApp | undefined;
afterEach(() => app?.close());

async function start(setup: HelpdeskSetup) {
  app = await startHelpdesk(setup);
  return app.app.get(AggregationService);
}

it("the tutorial's scope shows a user their own tickets", async () => {
  const { ownTickets } = await examples.of('tutorial');
  const service = await start({ options: { resources: [ownTickets] } });
  const answer = await service.aggregate(Ticket, COUNT, { user: { id: 3 } });
  expect(answer).toEqual(countOf((ticket) => ticket.assigned_to === 3));
});

it("the security page's CASL rules choose the rows", async () => {
  const page = await examples.of('security');
  const service = await start({ options: { resources: [page.tickets, Tag] } });
  expect(await service.aggregate(Ticket, COUNT, { user: { id: 3 } })).toEqual(
    countOf((t) => (t.assigned_to === 3 || t.is_urgent) && !tagsOf(t).includes('vip')),
  );
});

it("the rollups page's installer makes the rollup answer", async () => {
  const page = await examples.of('rollups');
  const providers = [page.RollupInstaller];
  const service = await start({ providers, options: { resources: [page.tickets] } });
  expect((await service.explain(Ticket, COUNT)).rollups).toEqual([{ name: 'daily', used: true }]);
});

it("the rollups page's computed fields are served", async () => {
  const page = await examples.of('rollups');
  const providers = [page.RollupInstaller];
  const service = await start({ providers, options: { resources: [page.billedTickets] } });
  const total = { type: 'sum', field: 'billed' } as const;
  const { rollups } = await service.explain(Ticket, {
    aggregations: { total },
    group_by: 'is_large',
  });
  expect(rollups).toEqual([{ name: 'billing', used: true }]);
});

it("the column store page's installer makes the copy answer", async () => {
  const page = await examples.of('column-store');
  const providers = [page.ColumnStoreInstaller];
  const service = await start({ providers, options: page.options });
  await app!.app.get(ColumnStoreService).ready();
  expect((await service.explain(Ticket, COUNT)).columnStore?.reason).toMatch(/fewer rows/);
  await app!.dataSource.query(`INSERT INTO tag SELECT n, n FROM generate_series(1000, 101000) n;
    ANALYZE tag`);
  await app!.app.get(ColumnStoreService).ready();
  expect((await service.explain(Tag, COUNT)).columnStore).toEqual({ used: true });
});

it("the tenants page's policy shows a team its own services", async () => {
  const { byRowSecurity } = await examples.of('tenants');
  // Policies do not bind the tests' own role, which is a superuser.
  const transaction = (work) =>
    app!.dataSource.transaction(async (manager) => {
      await manager.query('SET LOCAL ROLE pg_read_all_data');
      return work(manager);
    });
  const service = await start({
    options: byRowSecurity({ transaction }),
    seed: (db) => db.query(codeOf('docs/tenants.md', 'sql').join('\n')),
  });
  const n = helpdeskData.service.filter(({ team }) => team === 4).length;
  expect(await service.aggregate(Service, COUNT, { user: { team: 4 } })).toEqual({ n });
});

it("the unit test's handler passes the stub's condition on", async () => {
  const { listWith } = await examples.of('lists');
  expect(await listWith({ findBy: async (where: unknown) => where })).toEqual([{ state: 'open' }]);
});
