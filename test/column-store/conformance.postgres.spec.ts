import { CASES, check } from '../language/conformance/cases.js';
import { startHelpdesk, type TestApp } from '../support/index.js';
import { forceColumnStore, recordSources, shareOfCopy } from './forced.js';

forceColumnStore();
const calls = recordSources();
let helpdesk: TestApp;

beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk?.close());

describe.each(Object.keys(CASES))('%s', (file) => {
  for (const each of CASES[file]) it(each.name, () => check(helpdesk, each));
});

it('the copy has answered at least 95% of the aggregations', () => {
  const aggregations = calls.filter(({ operation }) => operation === 'aggregate');
  expect(shareOfCopy("of the cases' aggregations", aggregations)).toBeGreaterThanOrEqual(0.95);
});
