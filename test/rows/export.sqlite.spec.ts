import { RowService } from 'nestjs-complex-filter';
import { copies, Line, type LinesApp, startLines } from './lines.js';

const ROWS = 2_500;

let app: LinesApp;
beforeAll(async () => (app = await startLines(copies(ROWS, 'x'))));
afterAll(() => app.close());

it("outlives the rollback of another request's transaction", async () => {
  const other = app.dataSource.createQueryRunner();
  await other.startTransaction();
  let count = 0;
  for await (const row of app.app.get(RowService).stream(Line, { select: 'id' })) {
    expect(row.id).toBe(++count);
    if (count === 1) await other.rollbackTransaction();
  }
  expect(count).toBe(ROWS);
});
