import type { Reply } from '../../support/index.js';
import type { Data, Question } from './evaluator/index.js';
import type { World } from './generators/data.js';
import type { Dice } from './generators/dice.js';
import { call } from './generators/expressions.js';
import { condition } from './generators/filters.js';
import { mutated, wildQueryString, wildRequest } from './generators/mutations.js';
import { anyPaths, listQuestion } from './generators/questions.js';
import { rowsQuestion } from './generators/rows.js';
import { anyQuestion } from './generators/stages.js';
import { startProduct, type Product } from './product.js';
import { Failure, forAll, TIMEOUT } from './property.js';

let product: Product;
beforeAll(async () => {
  // The low limit keeps a fill by the second quick.
  product = await startProduct({ options: { limits: { rows: 2000 } }, nest: { logger: false } });
});
afterAll(() => product?.close());

const PRIVATE =
  /\bSELECT\b.*\bFROM\b|SQLITE_|\bER_[A-Z]|syntax error|password_?hash|deleted_at(?!":null)|ticket_tags|node_modules|\.ts:\d/i;
const prototypes = () =>
  [Object, Array, Function, String]
    .map(({ prototype }) => Object.getOwnPropertyNames(prototype))
    .join();
const pristine = prototypes();

function assertClean({ status, body, text }: Reply) {
  if (status !== 200 && !(status === 400 && body.code)) throw new Failure(`Status ${status}`, text);
  if (PRIVATE.test(text)) throw new Failure('The answer holds something private.', text);
  if (prototypes() !== pristine) throw new Failure('A prototype has changed.');
}

describe('is answered, or refused with a code:', () => {
  function fuzz(
    name: string,
    runs: number,
    ask: (dice: Dice, world: World) => Question,
    send: (asked: Question) => Promise<Reply>,
  ) {
    it(
      name,
      async () => {
        const statuses = new Set<number>();
        await forAll(runs, ask, async (asked, data) => {
          await product.load(data);
          const reply = await send(asked);
          assertClean(reply);
          statuses.add(reply.status);
        });
        expect([...statuses].sort()).toEqual([200, 400]);
      },
      TIMEOUT,
    );
  }
  const damaged = (generate: typeof listQuestion) => (dice: Dice, world: World) => {
    const asked = generate(anyPaths(dice, world));
    return { ...asked, request: mutated(dice, asked.request) };
  };

  fuzz('a mutated aggregation', 100, damaged(anyQuestion), (asked) => product.replyTo(asked));
  fuzz('a mutated request for rows', 40, damaged(rowsQuestion), ({ resource, request, user }) =>
    product.post(`/aggregation/${resource}/rows`, request, { user }),
  );
  fuzz('a mutated filter', 40, damaged(listQuestion), (asked) => product.listReplyTo(asked));
  fuzz(
    'any function of any arguments',
    100,
    (dice) => ({ resource: 'ticket', request: wildRequest(dice) }),
    (asked) => product.replyTo(asked),
  );
  fuzz(
    'any query string',
    80,
    (dice) => ({ resource: 'ticket', request: wildQueryString(dice) }),
    ({ request }) => product.get(`/aggregation/ticket?${request}`),
  );
});

describe('on values at the edge', () => {
  const ticket = {
    title: 'twelve',
    state: 'open',
    priority: 2147483647,
    score: 1e308,
    cost: '1.00',
    is_urgent: false,
    flags: '9223372036854775807',
    created_at: '2024-01-01T00:00:00Z',
    created_by: 1,
  };
  const data: Data = {
    team: [],
    service: [],
    tag: [],
    comment: [],
    user: [{ id: 1, username: 'a', job_title: 'b', age: -2147483648, password_hash: 'c' }],
    ticket: [
      { id: 1, ...ticket },
      { id: 2, ...ticket },
    ],
  };
  beforeAll(() => product.load(data));

  const [title, priority, score, flags, age] = [
    'title',
    'priority',
    'score',
    'flags',
    'created_by.age',
  ].map((field) => ({ field }));
  const over = (x: unknown, type = 'maximum') =>
    product.post('/aggregation/ticket', {
      annotations: { x },
      aggregations: { x: { type, field: 'x' } },
    });

  it.each([
    ['add', call('add', priority, priority), 4294967294],
    ['subtract', call('subtract', age, priority), -4294967295],
    ['multiply', call('multiply', priority, priority), '4611686014132420609'],
    ['abs', call('abs', age), 2147483648],
    ['mod', call('mod', age, -1), 0],
    ['round', call('round', priority, -1), 2147483650],
    ['bin', call('bin', age, 10), -2147483650],
  ])('%s does not overflow at 32 bits', async (_, expression, x) => {
    expect((await over(expression)).body).toEqual({ x });
  });

  it('nor does a sum', async () => {
    expect((await over(priority, 'sum')).body).toEqual({ x: 4294967294 });
  });

  it.each([
    ['a word as an integer', call('cast', title, 'integer')],
    ['a word as a float', call('cast', title, 'float')],
    ['a word as a decimal', call('cast', title, 'decimal')],
    ['a word as a date', call('cast', title, 'date')],
    ['a huge double as an integer', call('cast', score, 'integer')],
    ['a sum past 64 bits', call('add', flags, 1)],
    ['a product past 64 bits', call('multiply', flags, flags)],
    ['a product past the largest double', call('multiply', score, score)],
  ])('%s is a coded 400, in an aggregation and on a list route', async (_, x) => {
    const filters = {
      type: 'with',
      data: { annotations: { x }, filter: condition('x', '=', { field: 'x' }) },
    };

    for (const reply of [await over(x), await product.post('/ticket/search', { filters })]) {
      expect(reply.body).toMatchObject({ statusCode: 400, code: 'invalid_value' });
      expect(reply.text).not.toMatch(PRIVATE);
    }
  });

  it('takes `__proto__` as the name of a result, and `toString` as no operator', async () => {
    const named = await product.post(
      '/aggregation/ticket',
      '{"aggregations": {"__proto__": {"type": "count"}}}',
    );
    const inherited = await product.get('/ticket', { filters: condition('id', 'toString', 1) });

    expect(named.text).toBe('{"__proto__":2}');
    expect(inherited.body.code).toBe('unknown_operator');
    expect(prototypes()).toBe(pristine);
  });
});
