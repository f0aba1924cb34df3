import { AggregationService, ColumnStoreService } from 'nestjs-complex-filter';
import { databaseKind, helpdeskData, startHelpdesk } from '../support/index.js';

const AUTHORS = { aggregations: { n: { type: 'distinct', field: 'created_by' } } } as const;

it('the option gives the same answer on every database, from a copy where there can be one', async () => {
  const { app, post, close } = await startHelpdesk({
    options: { columnStore: { minRows: 0 } },
    staysLocal: true,
  });
  try {
    const store = app.get(ColumnStoreService);
    await store.install();
    const reports = await store.ready();
    const live = helpdeskData.ticket.filter(({ deleted_at }) => !deleted_at);
    const n = new Set(live.flatMap(({ created_by }) => created_by ?? [])).size;
    expect((await post('/aggregation/ticket', AUTHORS)).body).toEqual({ n });

    const { columnStore } = await app.get(AggregationService).explain('ticket', AUTHORS);
    const problem = databaseKind === 'postgres' ? undefined : 'only PostgreSQL has a column store';
    expect(columnStore?.reason).toBe(problem);
    expect(new Set(reports.map((report) => report.problem))).toEqual(new Set([problem]));
  } finally {
    await close();
  }
});

it.each([
  [{ minRows: -1 }, /minRows/],
  [{ threads: 0 }, /threads/],
  [{ memoryLimit: 'plenty' }, /memoryLimit/],
  [{ resources: ['tickets'] }, /tickets/],
  [{ folder: '/tmp' }, /folder/],
])('the application does not start with %j', async (columnStore: any, message) => {
  await expect(startHelpdesk({ options: { columnStore } })).rejects.toThrow(message);
});
