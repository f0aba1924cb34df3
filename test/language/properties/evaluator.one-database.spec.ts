import { CASES, questionOf, tables } from '../conformance/cases.js';
import { snapTo } from '../conformance/tolerance.js';
import { aggregate, selectedIds } from './evaluator/index.js';

// The evaluator reads neither aggregations by GET nor requests for rows, and refuses nothing.
const files = Object.keys(CASES).filter(
  (name) => !['errors', 'query-string', 'rows'].includes(name),
);

describe.each(files)('the evaluator, on %s', (file) => {
  it.each(CASES[file].filter((each) => !each.expect.code))(
    '$name',
    ({ request, expect: wanted }) => {
      if (wanted.ids) return expect(selectedIds(tables, questionOf(request))).toEqual(wanted.ids);

      const answer = aggregate(tables, questionOf(request));
      expect(snapTo(answer, wanted.body)).toEqual(answer);
    },
  );
});
