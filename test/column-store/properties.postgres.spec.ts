// The evaluator's properties once more, with the copy forced on. Each new set of data reaches the
// copy through the log.
import { AggregationService, ColumnStoreService } from 'nestjs-complex-filter';
import { everyApp } from '../support/app.js';
import { forceColumnStore, recordSources, shareOfCopy } from './forced.js';

forceColumnStore();
const calls = recordSources();

// A scope reads a hidden column, which the copy takes only when a statement has needed it. These
// applications live for a moment, so each is asked once before the count begins.
const { started } = everyApp;
everyApp.started = async (app) => {
  await started!(app);
  const before = calls.length;
  const request = { aggregations: { n: { type: 'count' } } } as const;
  await app.get(AggregationService).aggregate('user', request, { user: { id: 1 } });
  await app.get(ColumnStoreService).ready();
  calls.length = before;
};

await import('../language/properties/answers.spec.js');

it('the copy has answered at least 95% of the aggregations that did not rule it out', () => {
  const aggregations = calls.filter(
    ({ operation, reason }) => operation === 'aggregate' && reason !== 'skipRewrites names it',
  );
  expect(shareOfCopy('generated aggregations', aggregations)).toBeGreaterThanOrEqual(0.95);
});
