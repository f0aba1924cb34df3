import { RollupService } from 'nestjs-complex-filter';
import { startHelpdesk, type TestApp } from '../../support/index.js';
import { CASES, check } from './cases.js';

let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk({ staysLocal: true })));
afterAll(() => helpdesk?.close());

it("every case has the same answer with the sample's rollup, which serves dozens of them", async () => {
  expect(await helpdesk.app.get(RollupService).install()).toMatchObject([{ ok: true }]);
  let served = 0;
  for (const each of Object.values(CASES).flat()) {
    helpdesk.clearStatements();
    await check(helpdesk, each);
    if (helpdesk.statements.some((sql) => sql.includes('rollup_ticket_daily_cells'))) served++;
  }
  expect(served).toBeGreaterThan(24);
}, 120_000);
