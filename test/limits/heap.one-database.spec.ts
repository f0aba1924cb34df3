import type { Dice } from '../language/properties/generators/dice.js';
import { diceFor } from '../rollups/generators.js';
import { where } from '../schemas/queries.js';
import { httpClient } from '../support/http.js';
import { cappedServers } from './capped.js';
import { COUNT, MULTIPLYING, nested, times } from './requests.js';

const HEAP_MEGABYTES = 128;
/** An answer may have 64 MB, so a server that is to give such answers needs more. */
const ROOMY_MEGABYTES = 1024;

const serve = cappedServers('test/limits/capped-server.ts', {
  ...process.env,
  TEST_DATABASE_URL: 'sqljs::memory:',
});
let client: ReturnType<typeof httpClient>;
let roomy: typeof client;

beforeAll(async () => {
  client = httpClient(await serve(HEAP_MEGABYTES));
  roomy = httpClient(await serve(ROOMY_MEGABYTES));
});

it(`a server with a heap of ${HEAP_MEGABYTES} MB refuses every multiplying input, and goes on answering`, async () => {
  for (const [name, body, refusal] of MULTIPLYING) {
    const { status, text } = await client.post('/aggregation/ticket', body);
    expect(`${name}: ${status} ${text.slice(0, 500)}`).toMatch(new RegExp(`: 400 .*${refusal}`));
  }
  expect((await client.post('/aggregation/ticket', { aggregations: COUNT })).body).toEqual({
    n: 480,
  });
});

it('refuses SQL that the dialect would multiply, before writing it', async () => {
  const greatest = (...args: unknown[]) => ({ call: 'greatest', args });
  const annotations = {
    deep: nested(11, { field: 'id' }, (inner) => greatest(inner, 1)),
    wide: greatest(...times(90, () => ({ field: 'deep' }))),
  };
  const { body } = await client.post('/aggregation/ticket', {
    annotations,
    aggregations: COUNT,
    group_by: 'wide',
  });
  expect(body.message).toContain('limits.statementSize');
});

/** Each size is within its own limit. Only their product can be too large. */
function product(dice: Dice): object {
  const name = 'n'.repeat(dice.pick([1, 60, 6000]));
  const measure = dice.pick([
    { type: 'count' },
    { type: 'max', field: 'title', default: 'd'.repeat(dice.pick([1, 90, 5000])) },
    { type: 'string_agg', field: 'description', delimiter: ','.repeat(dice.pick([1, 500])) },
    { type: 'array_agg', field: 'title' },
  ]);
  const titles = times(dice.pick([1, 300, 2500]), (i) => `A title with the number ${i}`);
  const measures = times(dice.pick([1, 5, 50]), (i) => [name + i, measure]);
  const [unit, from] = dice.pick([
    ['month', '2024-01-01'],
    ['day', '2014-01-01'],
    ['hour', '2024-01-01'],
    ['hour', '2014-01-01'],
  ]);
  return {
    aggregations: Object.fromEntries(measures),
    group_by: `created_at__trunc__${unit}`,
    fill: { from },
    filters: dice.maybe(50, () => where('title', 'not_in', titles)),
    drill_down: dice.chance(40),
  };
}

it('answers or refuses every product of rows, columns, names, defaults and parts', async () => {
  const dice = diceFor(2);
  const outcomes = new Set<string>();
  for (let round = 0; round < 25; round++) {
    const [request, parts] = [product(dice), dice.pick([0, 0, 3, 18])];
    const requests = times(parts, (i) => [`part${i}`, { resource: 'ticket', ...request }]);
    const { status, body } = await (parts
      ? roomy.post('/aggregation', { requests: Object.fromEntries(requests) })
      : roomy.post('/aggregation/ticket', request));
    // The framework refuses a body of more than a megabyte.
    if (status === 413) continue;
    const replies: any[] = body.results ? Object.values(body.results) : [{ status, error: body }];
    for (const each of replies) outcomes.add(each.status === 200 ? 'answer' : each.error.code);
  }
  expect([...outcomes].sort()).toEqual(['answer', 'limit_exceeded']);
}, 300_000);
