import { AggregationService } from 'nestjs-complex-filter';
import { CASES, check } from '../language/conformance/cases.js';
import { all, where } from '../schemas/queries.js';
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

it('a statement that DuckDB would plan for too long stays in the database', async () => {
  const without = (count: number) => {
    const filters = all(
      ...Array.from({ length: count }, (_, i) => where('tags.name', '!=', `t${i}`)),
    );
    const request = { aggregations: { n: { type: 'count' } }, filters } as const;
    return helpdesk.app.get(AggregationService).explain('ticket', request);
  };
  expect((await without(10)).columnStore).toEqual({ used: true });
  expect((await without(70)).columnStore?.reason).toMatch(/past a limit/);
});

it('the copy has answered at least 95% of the aggregations', () => {
  const aggregations = calls.filter(({ operation }) => operation === 'aggregate');
  expect(shareOfCopy("of the cases' aggregations", aggregations)).toBeGreaterThanOrEqual(0.95);
});
