// The conformance cases once more, with the statements for a Citus that is sharded by ticket.
import { CASES, check } from '../language/conformance/cases.js';
import { startHelpdesk, type TestApp } from '../support/index.js';
import { assumeLayout } from './forced.js';

assumeLayout();
let helpdesk: TestApp;

beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk?.close());

describe.each(Object.keys(CASES))('%s', (file) => {
  for (const each of CASES[file]) it(each.name, () => check(helpdesk, each));
});

it('the statements were those for shards', () => {
  const gathering = helpdesk.statements.filter((sql) => sql.includes('OFFSET 0'));
  expect(gathering.length).toBeGreaterThan(100);
});
