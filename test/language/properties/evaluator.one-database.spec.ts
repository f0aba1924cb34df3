import { type Case, CASES, questionOf, tables } from '../conformance/cases.js';
import { snapTo } from '../conformance/tolerance.js';
import { aggregate, listRows, oneRow, selectedIds } from './evaluator/index.js';

// The evaluator refuses nothing, and reads no query string but a list route's and one row's.
const isRead = ({ request, expect: wanted }: Case) =>
  !wanted.code && (request.body || wanted.ids || /\/rows\/\d+$/.test(request.path));

/** The evaluator's answer, with the case's own cursors. */
function answerTo({ request, expect: wanted }: Case) {
  const [path, key] = request.path.split(/\/rows\/?/);
  const asked = questionOf({ ...request, path });
  if (key === undefined) return aggregate(tables, asked);
  if (key) return oneRow(tables, asked, Number(key));

  const { results, ...rest } = listRows(tables, asked);
  const { size = 100, number = 1 } = asked.request.page ?? {};
  const { next, previous } = wanted.body as any;
  return { results: results.slice((number - 1) * size, number * size), ...rest, next, previous };
}

const files = Object.keys(CASES).filter((name) => CASES[name].some(isRead));

describe.each(files)('the evaluator, on %s', (file) => {
  it.each(CASES[file].filter(isRead))('$name', (each) => {
    const { request, expect: wanted } = each;
    if (wanted.ids) return expect(selectedIds(tables, questionOf(request))).toEqual(wanted.ids);

    const answer = answerTo(each);
    expect(snapTo(answer, wanted.body)).toEqual(answer);
  });
});
