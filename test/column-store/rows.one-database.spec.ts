// The properties of requests for rows, with the copy forced on.
import { forceForProperties, shareOfCopy } from './forced.js';

const calls = forceForProperties();

await import('../language/properties/rows.spec.js');

it('the copy has answered at least 90% of the requests with a count or facets', () => {
  const counting = calls.filter(({ reason = '' }) => !/rows alone|skipRewrites/.test(reason));
  expect(shareOfCopy('generated counts and facets', counting)).toBeGreaterThanOrEqual(0.9);
});
