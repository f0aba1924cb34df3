import { DIALECTS } from '@lib/sql';
import { jest } from '@jest/globals';
import { where } from '../../support/kit.js';
import { stopCalendarAt } from '../../support/calendar.js';
import type { Question } from './evaluator/index.js';
import type { Dice } from './generators/dice.js';
import type { Paths } from './generators/paths.js';
import {
  aggregationQuestion,
  anyPaths,
  listQuestion,
  plainQuestion,
} from './generators/questions.js';
import { rowsQuestion } from './generators/rows.js';
import { anyQuestion } from './generators/stages.js';
import { timelineQuestion } from './generators/timelines.js';
import { type Product, startProduct } from './product.js';
import { Failure, forAll, TIMEOUT } from './property.js';

const HOUR = 3_600_000;
const OVER_A_DAY = 100_000_000;

let product: Product;
/** A dialect is asked how to read a column whenever SQL is written, and at no other time. */
const spies = Object.values(DIALECTS).map((dialect) => jest.spyOn(dialect, 'read'));
const columnsWritten = () => spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);

beforeAll(async () => {
  product = await startProduct();
  // Only the calendar stands still, so that two requests can be asked at the same instant.
  stopCalendarAt('2024-06-15T12:00:00Z');
});
afterEach(() => spies.forEach((spy) => spy.mockClear()));
afterAll(() => {
  jest.useRealTimers();
  return product?.close();
});

let names = 0;

/** The same question under a shape that the module has not met, by an annotation nobody uses. */
function reshaped({ request, ...rest }: Question, name: string): Question {
  const annotations = { [name]: 1 };
  const filter = request.filters ?? { type: 'and', data: [] };
  return {
    ...rest,
    request: { ...request, filters: { type: 'with', data: { annotations, filter } } },
  };
}

function replyTo(asked: Question) {
  const { resource, request, user } = asked;
  if (request.aggregations) return product.replyTo(asked);
  if (!request.select) return product.listReplyTo(asked);
  product.clearStatements();
  return product.post(`/aggregation/${resource}/rows`, request, { user });
}

/** What a question is answered with: its statement and values, or its refusal. */
async function outcomeOf(asked: Question) {
  const before = columnsWritten();
  const reply = await replyTo(asked);
  const sent = product.statements.map((text, i) => [text, product.parameters[i]]);
  const outcome = JSON.stringify([reply.status, reply.body.code, reply.body.path, sent]);
  return { outcome, wasReused: reply.status === 200 && columnsWritten() === before };
}

/** Shows the module a shape until it keeps a plan, and then asks `second` both ways. */
async function compare(first: Question, second: Question): Promise<boolean> {
  const [known, unknown] = [`a${names}`, `b${names++}`];
  for (let time = 0; time < 2; time++) await outcomeOf(reshaped(first, known));
  jest.setSystemTime(Date.now() + OVER_A_DAY);
  const cached = await outcomeOf(reshaped(second, known));
  const fresh = await outcomeOf(reshaped(second, unknown));
  if (cached.outcome === fresh.outcome) return cached.wasReused;
  throw new Failure('The outcomes differ.', `fresh  ${fresh.outcome}\ncached ${cached.outcome}`);
}

const NUMBERS = [0, 1, 2, -1, 2.5, 2024, 1e21, '9223372036854775808', '0.000001'];
const MOMENTS = ['2024-03-31', '2024-03-01T00:00:00Z', '0001-01-01', '9999-12-31T23:59:59Z'];
const TEXTS = ['a', 'open', "%_'\\", 'Ж', 'σ', 'true', '7'];

/**
 * Mostly a value of the same sort, and sometimes one that must lead to another plan or an error.
 */
function otherValue(value: unknown, dice: Dice): unknown {
  if (dice.chance(4)) return dice.pick([null, '', true, [], 'nonsense', '\0', [1, null]]);
  if (Array.isArray(value)) {
    const items = value.map((item) => otherValue(item, dice));
    return dice.chance(25) ? [...items, ...value] : items;
  }
  if (typeof value === 'number') return dice.chance(70) ? value + 1 : dice.pick(NUMBERS);
  if (typeof value !== 'string' || dice.chance(30)) return value;
  if (!/^\d{4}-/.test(value)) return dice.pick(Number.isNaN(Number(value)) ? TEXTS : NUMBERS);
  return dice.chance(70) ? `2023${value.slice(4)}` : dice.pick(MOMENTS);
}

/** Mostly moves both ends of a timeline or a fill alike, as the passing of time does. */
function otherEnds({ from, to }: { from: string; to: string }, dice: Dice) {
  const by = dice.int(-400, 400) * dice.pick([HOUR, 24 * HOUR]);
  const moved = (end: string) =>
    dice.chance(10)
      ? dice.pick([...MOMENTS.slice(0, 2), 'nonsense', null])
      : new Date(Date.parse(end) + by).toISOString();
  return { from: moved(from), to: moved(to) };
}

function withOtherValues(asked: Question, dice: Dice): Question {
  const request = JSON.parse(JSON.stringify(asked.request), (key, node) => {
    if (key === 'page') return { ...node, number: dice.int(1, 12) };
    if (['timeline', 'fill'].includes(key) && node.to) return { ...node, ...otherEnds(node, dice) };
    if (key === 'shift') return dice.chance(80) ? node : { ...node, days: dice.int(-3, 3) };
    if (key === 'offset' && typeof node === 'number') return dice.int(0, 3);
    if (key === 'search') return otherValue(node, dice);
    if (node?.type === 'search') return { ...node, data: otherValue(node.data, dice) };
    const isCondition = node?.attribute && 'value' in node;
    return isCondition ? { ...node, value: otherValue(node.value, dice) } : node;
  });
  return {
    ...asked,
    request,
    user: dice.chance(30) ? dice.pick([undefined, 1, 2, 3]) : asked.user,
  };
}

/** The shorter of two, since a long statement is never kept. */
const shortTimeline = (paths: Paths) =>
  [timelineQuestion(paths), timelineQuestion(paths)].sort(
    (a, b) => JSON.stringify(a).length - JSON.stringify(b).length,
  )[0];

it.each([
  ['aggregations and lists', 80, 1 / 4, [aggregationQuestion, plainQuestion, listQuestion]],
  // On MySQL a statement carries its zone's clock changes, and many of these are too long to keep.
  ['timelines', 30, 1 / 10, [shortTimeline]],
  ['stages, pages and rows', 30, 1 / 10, [anyQuestion, rowsQuestion]],
])(
  'a kept plan gives the statement, the values and the errors that a new one does: %s',
  async (_, runs, leastReused, generators) => {
    const reused: boolean[] = [];
    await forAll(
      runs,
      (dice, world) => {
        const first = dice.pick(generators)(anyPaths(dice, world));
        return { ...withOtherValues(first, dice), first } as Question;
      },
      async ({ first, ...second }: any) => void reused.push(await compare(first, second)),
    );
    // The property means little unless plans were both used again and turned down.
    expect(reused.filter(Boolean).length).toBeGreaterThan(reused.length * leastReused);
    expect(reused).toContain(false);
  },
  TIMEOUT,
);

const ago = (days: number) => ({ func: 'ago', kwargs: { days } });

describe.each<[string, string, unknown, unknown]>([
  ['priority', '=', 1, 4],
  ['state', '!=', 'new', 'open'],
  ['cost', '>', 10.5, 77.2],
  ['id', 'in', [1, 5, 9], [7, 8, 3]],
  ['priority', 'between', [1, 3], [4, 5]],
  ['title', '*', 'disk', '100%'],
  ['created_at', '>=', '2024-01-01T10:00:00Z', '2024-06-07'],
  ['created_at__date', '=', '2024-01-01', '2024-06-07'],
  ['created_at__year', 'in', [2021, 2024], [2023, 2025]],
  ['comments.minutes', '<', 5, 60],
  ['service.name', 'starts_with', 'Bill', 'Mail'],
  ['meta.source', '=', 'web', 'mail'],
  ['created_at', 'between', [ago(7), { func: 'now' }], [ago(7), { func: 'now' }]],
])('%s %s', (attribute, operator, first, second) => {
  const aggregations = { n: { type: 'count' } };
  it.each<[string, (filters: object) => object]>([
    ['on a list route', (filters) => ({ filters, ordering: '-created_at' })],
    ['in an aggregation', (filters) => ({ filters, aggregations, group_by: 'service.name' })],
    ["in a measure's filter", (filter) => ({ aggregations: { n: { type: 'count', filter } } })],
  ])('has one plan for other values %s', async (_, requestWith) => {
    const [warmUp, other] = [first, second].map((value) => ({
      resource: 'ticket',
      user: 2,
      request: requestWith(where(attribute, operator, value)),
    }));
    for (let time = 0; time < 2; time++) await outcomeOf(warmUp);
    expect((await outcomeOf(other)).wasReused).toBe(true);
  });
});

const n = { type: 'count' };
const timeline = { unit: 'day', from: ago(30), to: { func: 'now' }, at: 'created_at' };
const dearest = (least: number) => ({
  query: {
    resource: 'ticket',
    aggregations: { most: { type: 'maximum', field: 'cost' } },
    filters: where('cost', '>', least),
  },
});
const PLACED = {
  n,
  week: { ...n, window: 7 },
  open: { ...n, active: ['created_at', 'closed_at'] },
  dearest: { type: 'maximum', field: 'cost', window: 7 },
  middle: { type: 'median', field: 'cost', window: 3 },
  growth: { type: 'change', of: 'n' },
};
const ACROSS = {
  before: { ...n, shift: { months: 1 } },
  notes: { ...n, resource: 'comment', paths: { state: 'ticket.state' } },
};

it.each<[string, (turn: number) => object]>([
  ['a timeline that ends at now', () => ({ timeline, aggregations: PLACED, group_by: 'state' })],
  ['a shift and another resource', () => ({ timeline, aggregations: ACROSS, group_by: 'state' })],
  [
    'a timeline that grows until now',
    () => ({ timeline: { ...timeline, from: '2024-01-01' }, aggregations: { n } }),
  ],
  [
    'a timeline of other dates',
    (turn) => ({
      timeline: { ...timeline, from: `${2000 + turn}-03-01`, to: `${2000 + turn}-03-20` },
      aggregations: { n },
    }),
  ],
  [
    'a nested query',
    (turn) => ({ aggregations: { n }, filters: where('cost', '<', dearest(500 + turn)) }),
  ],
  [
    'pages of groups',
    (number) => ({ aggregations: { n }, group_by: 'id', page: { size: 5, number } }),
  ],
  ['pages of rows', (number) => ({ select: 'id', count: true, page: { size: 5, number } })],
])('%s: one plan serves twelve turns, each a day later', async (_, requestOf) => {
  const asked = (turn: number) => ({ resource: 'ticket', user: 2, request: requestOf(turn) });
  for (let time = 0; time < 2; time++) await outcomeOf(asked(12));
  for (let turn = 1; turn <= 12; turn++) {
    jest.setSystemTime(Date.now() + OVER_A_DAY);
    const { outcome, wasReused } = await outcomeOf(asked(turn));
    const fresh = await outcomeOf(reshaped(asked(turn), `c${names++}`));
    expect([turn, wasReused, outcome]).toEqual([turn, true, fresh.outcome]);
  }
});

it.each(['/aggregation/ticket', '/aggregation/ticket/rows'])(
  'one plan serves all pages of GET %s',
  async (path) => {
    const own = path.endsWith('rows') ? { select: 'id' } : { aggregation: 'count', group_by: 'id' };
    const get = (page: number) => product.get(path, { ...own, page, page_size: 1 }, { user: 2 });
    for (let time = 0; time < 2; time++) await get(1);
    const before = columnsWritten();
    product.clearStatements();
    for (let page = 1; page <= 12; page++) await get(page);
    expect([product.statements.length, columnsWritten()]).toEqual([12, before]);
  },
);
