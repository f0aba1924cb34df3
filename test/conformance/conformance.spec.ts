import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { aggregate, link } from '../properties/evaluator/index.js';
import { startHelpdesk, type TestApp } from '../support/index.js';
import { CASES, questionOf, type Case } from './cases.js';
import { snapTo, withDoublesOf } from './tolerance.js';

const tables = link(JSON.parse(readFileSync('sample/helpdesk.json', 'utf8')));
let helpdesk: TestApp;

beforeAll(async () => {
  helpdesk = await startHelpdesk();
});
afterAll(() => helpdesk?.close());

/**
 * JSON does not say which numbers are doubles, so the evaluator is asked. It does not read the
 * route by GET, where the measure tells. Every other number must be exact.
 */
function doublesIn({ request, expect: { body } }: Case): unknown {
  if (request.path.endsWith('/rows')) return undefined;
  if (request.body) return aggregate(tables, questionOf(request));
  if (!/^(average|avg|percent|percentile)$/.test(request.query?.aggregation)) return undefined;
  const row = { value: { $double: 0 } };
  return Array.isArray(body) ? body.map(() => row) : row;
}

async function check(each: Case) {
  const {
    request: { path, query, user, body },
    expect: expected,
  } = each;
  const reply = await helpdesk.send(body ? 'POST' : 'GET', path, JSON.stringify(body), {
    query,
    user,
  });

  expect(`${reply.status} ${reply.text.slice(0, 400)}`).toMatch(
    new RegExp(`^${expected.status ?? 200} `),
  );

  if (expected.ids) {
    expect(reply.body.map((row) => row.id).sort((a, b) => a - b)).toEqual(expected.ids);
  } else if (expected.code) {
    expect(reply.body).toMatchObject({ code: expected.code, message: expect.any(String) });
  } else if (!isDeepStrictEqual(reply.body, expected.body)) {
    const marked = withDoublesOf(doublesIn(each), expected.body);
    expect(snapTo(marked, reply.body)).toEqual(marked);
  }
}

describe.each(Object.keys(CASES))('%s', (file) => {
  for (const each of CASES[file]) it(each.name, () => check(each));
});
