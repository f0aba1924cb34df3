// The evaluator's properties once more, with the copy forced on. Each new set of data reaches the
// copy through the log.
import { forceForProperties, shareOfCopy } from './forced.js';

const calls = forceForProperties();

await import('../language/properties/answers.spec.js');

it('the copy has answered at least 95% of the aggregations that did not rule it out', () => {
  const aggregations = calls.filter(
    ({ operation, reason }) => operation === 'aggregate' && reason !== 'skipRewrites names it',
  );
  expect(shareOfCopy('generated aggregations', aggregations)).toBeGreaterThanOrEqual(0.95);
});
