import { startHelpdesk, type TestApp } from '../support/index.js';
import {
  commentsOf,
  costOf,
  groups,
  idsOf,
  monthOf,
  serviceOf,
  sum,
  tagsOf,
  teams,
  tickets,
  ticketsBy,
  users,
} from './expected.js';
import { PAGES, read } from './pages.js';
import { exchangesOf, parseAnswer, send, shortenedLike } from './requests.js';

let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk.close());

describe('the sample', () => {
  const exchanges = PAGES.flatMap((page) =>
    exchangesOf(page).map((exchange) => ({ page, ...exchange })),
  );

  it.each(exchanges)(
    'gives the answer in $page under $request.heading',
    async ({ request, answer }) => {
      const { status, text, body } = await send(helpdesk, request);
      if (!answer) return expect(status).toBe(200);
      if (answer.language === 'csv') return expect(text).toBe(answer.code.replaceAll('\n', '\r\n'));
      const shown = parseAnswer(answer.code);
      expect(shortenedLike(shown, body)).toEqual(shown);
    },
  );

  const trees = PAGES.flatMap((page) =>
    read(page).blocks.flatMap((block) =>
      /^{\s*"type"/.test(block.code) ? [{ page, ...block }] : [],
    ),
  );

  it.each(trees)('takes the tree in $page under $heading', async ({ code }) => {
    const { status, body } = await helpdesk.get('/ticket', { filters: code });
    expect(status).toBe(200);
    expect(body.length).toBeLessThan(tickets.length);
  });
});

it.each([
  ['[{ "a": 0.25…, … }, …]', true],
  ['[{ "a": 0.26…, … }, …]', false],
  ['[{ "a": 0.25… }, …]', false],
  ['[{ "a": 0.25…, … }]', false],
  ['[{ "a": 0.251, "b": 1, … }, …]', false],
  ['[{ "b": 1, … }, 2, …]', false],
])('reads %s as a shortened answer: %s', (code, matches) => {
  const shown = parseAnswer(code);
  expect(
    JSON.stringify(shortenedLike(shown, [{ a: 0.251, b: 1 }, 2])) === JSON.stringify(shown),
  ).toBe(matches);
});

/** The whole answer to the request under a heading. */
const replyUnder = (page: string, heading: string) =>
  send(helpdesk, exchangesOf(page).find(({ request }) => request.heading === heading)!.request);

describe('the recipe', () => {
  const dayOf = (instant: string) => Date.parse(instant.slice(0, 10)) / 86_400_000;
  const latestOf = (ticket) =>
    commentsOf(ticket).sort((a, b) => b.created_at.localeCompare(a.created_at))[0];

  it.each<[string, () => unknown]>([
    [
      'A function of an aggregate',
      () =>
        groups(tickets, (ticket) => ticket.state).map(([state, some]) => {
          const scores = some.flatMap(({ score }) => score ?? []);
          const mean = sum(scores) / scores.length;
          return { state, mean: expect.closeTo(mean, 9), rounded: Number(mean.toFixed(1)) };
        }),
    ],
    [
      'Tuples in one list',
      () =>
        teams.map(({ id, name }) => {
          const members = users.filter(({ team }) => team === id).sort((a, b) => b.age - a.age);
          return { name, people: members.map(({ username, age }) => [username, age]) };
        }),
    ],
    [
      'The days between two dates',
      () =>
        ticketsBy('open_for__day', (t) => t.closed_at && dayOf(t.closed_at) - dayOf(t.created_at)),
    ],
    [
      'Whether a related row exists',
      () => ticketsBy('answered', (ticket) => commentsOf(ticket).length > 0),
    ],
    [
      'A value from the latest related row',
      () => ticketsBy('last_word', (ticket) => latestOf(ticket)?.body ?? null),
    ],
  ])('%s', async (heading, expected) => {
    expect((await replyUnder('docs/recipes.md', heading)).body).toEqual(expected());
  });

  it.each<[string, (ticket: any) => boolean]>([
    [
      'All of several tags',
      (ticket) => tagsOf(ticket).includes('bug') && tagsOf(ticket).includes('vip'),
    ],
    [
      'Two independent conditions on children',
      (ticket) =>
        commentsOf(ticket).some((c) => c.is_internal) &&
        commentsOf(ticket).some((c) => c.minutes > 30),
    ],
  ])('%s', async (heading, selects) => {
    expect(idsOf((await replyUnder('docs/recipes.md', heading)).body)).toEqual(
      idsOf(tickets.filter(selects)),
    );
  });
});

describe('the dashboard recipe', () => {
  const MONTH = 'created_at__trunc__month';
  // January 2024 to March 2025. August has no tickets.
  const months = Array.from({ length: 15 }, (_, i) =>
    monthOf({ created_at: new Date(Date.UTC(2024, i)).toISOString() }),
  );
  const countIn = (month: string, some = tickets) =>
    some.filter((ticket) => monthOf(ticket) === month).length;
  const byState = groups(tickets, (ticket) => ticket.state);

  function thisMonthAgainstLast() {
    const [may, june] = [countIn('2024-05-01T00:00:00Z'), countIn('2024-06-01T00:00:00Z')];
    return [
      {
        [MONTH]: '2024-06-01T00:00:00Z',
        tickets: june,
        before: may,
        growth: expect.closeTo(june / may - 1, 9),
      },
    ];
  }

  function topFiveOverTime() {
    const ranked = groups(tickets, (t) => serviceOf(t)?.name ?? null).sort(
      ([, a], [, b]) => b.length - a.length,
    );
    const series: typeof ranked = [
      ...ranked.slice(0, 5),
      ['The rest', ranked.slice(5).flatMap(([, some]) => some)],
    ];
    return series.flatMap(([name, some]) =>
      months.map((month) => ({
        'service.name': name,
        [MONTH]: month,
        tickets: countIn(month, some),
      })),
    );
  }

  const shares = () =>
    byState
      .map(([state, some]) => ({
        state,
        cost: costOf(some),
        part: expect.closeTo(costOf(some) / costOf(tickets), 9),
      }))
      .sort((a, b) => b.cost - a.cost);

  const runningTotal = () =>
    months.map((month) => ({
      [MONTH]: month,
      tickets: countIn(month),
      so_far: tickets.filter((ticket) => monthOf(ticket) <= month).length,
    }));

  function subtotals() {
    const teamOf = (user) => teams.find(({ id }) => id === user.team);
    const row = (region, name, some: any[], _total?: string[]) => ({
      'team.region': region,
      'team.name': name,
      users: some.length,
      oldest: Math.max(...some.map(({ age }) => age)),
      _total,
    });
    const regions = groups(users, (user) => teamOf(user)?.region ?? null);
    return [
      ...regions.flatMap(([region, all]) =>
        groups(all, (user) => teamOf(user)?.name ?? null).map(([name, some]) =>
          row(region, name, some),
        ),
      ),
      ...regions.map(([region, all]) => row(region, null, all, ['team.name'])),
      row(null, null, users, ['team.region', 'team.name']),
    ];
  }

  it.each<[string, () => unknown]>([
    ['This month against last', thisMonthAgainstLast],
    ['Top five and Other over time', topFiveOverTime],
    ['A share of the whole', shares],
    ['A histogram', () => ticketsBy('from', ({ cost }) => cost && Math.floor(cost / 250) * 250)],
    ['A running total', runningTotal],
    ['A table with subtotals', subtotals],
  ])('%s', async (heading, expected) => {
    expect((await replyUnder('docs/dashboards.md', heading)).body).toEqual(expected());
  });

  it('An export', async () => {
    const lines = byState.map(([state, some]) => `${state},${some.length},${costOf(some)}\r\n`);
    expect((await replyUnder('docs/dashboards.md', 'An export')).text).toBe(
      `state,Tickets,"Cost, EUR"\r\n${lines.join('')}`,
    );
  });
});
