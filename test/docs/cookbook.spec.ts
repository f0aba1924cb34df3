// Each recipe's whole answer, against one that is worked out from the sample's rows.
import { startHelpdesk, type TestApp } from '../support/index.js';
import { commentsOf, costOf, groups, monthOf, sum, tickets, users } from './expected.js';
import { read } from './pages.js';
import { exchangesOf, send } from './requests.js';

const PAGE = 'docs/cookbook.md';
const DAY = 86_400_000;

const instant = (millis: number) => new Date(millis).toISOString().replace('.000', '');
const range = (length: number) => Array.from({ length }, (_, i) => i);
/** The start of a month, counted from January 2024. */
const month = (index: number) => Date.UTC(2024, index);
const openedIn = (from: number, until: number, some = tickets) =>
  some.filter(({ created_at }) => Date.parse(created_at) >= from && Date.parse(created_at) < until);
const authorsOf = (some: any[]) => new Set(some.flatMap(({ created_by }) => created_by ?? [])).size;
const byAuthor = groups(tickets, ({ created_by }) => created_by);

function medianOf(numbers: number[]) {
  const sorted = numbers.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

const RECIPES: Record<string, () => unknown> = {
  Backlog: () =>
    range(12).map((i) => ({
      time: instant(month(i)),
      backlog: openedIn(0, month(i + 1)).filter(
        ({ closed_at }) => !closed_at || Date.parse(closed_at) >= month(i + 1),
      ).length,
    })),

  'Monthly active users': () =>
    range(61)
      .map((i) => month(7) + i * DAY)
      .map((day) => ({
        time: instant(day),
        active: authorsOf(openedIn(day - 27 * DAY, day + DAY)),
      })),

  'A cohort table'() {
    const joined = new Map(
      byAuthor.map(([author, own]) => [author, author && own.map(monthOf).sort()[0]]),
    );
    return groups(openedIn(month(0), month(4)), ({ created_by }) => joined.get(created_by)).flatMap(
      ([cohort, own]) =>
        range(4).map((i) => ({
          time: instant(month(i)),
          joined__trunc__month: cohort,
          people: authorsOf(openedIn(month(i), month(i + 1), own)),
        })),
    );
  },

  'A funnel of two steps'() {
    const answered = tickets.filter((ticket) =>
      commentsOf(ticket)
        .map(({ created_at }) => Date.parse(created_at) - Date.parse(ticket.created_at))
        .some((wait) => wait >= 0 && wait <= 2 * DAY),
    );
    return {
      answered: expect.closeTo(answered.length / tickets.length, 9),
      answered_numerator: answered.length,
      answered_denominator: tickets.length,
    };
  },

  'Top three within each service': () =>
    groups(tickets, ({ service }) => service).flatMap(([service, all]) =>
      groups(all, ({ created_by }) => created_by)
        .sort(([, a], [, b]) => b.length - a.length)
        .slice(0, 3)
        .map(([author, own]) => ({
          service,
          created_by: author,
          'created_by.username': users.find(({ id }) => id === author)?.username ?? null,
          tickets: own.length,
        })),
    ),

  'A pivot table with margins'() {
    const [states, flags] = [
      ['closed', 'open'],
      [false, true],
    ];
    const cell = (state: string | null, urgent: boolean | null, _total?: string[]) => {
      const own = tickets.filter(
        (ticket) =>
          (state ? [state] : states).includes(ticket.state) &&
          (urgent === null || ticket.is_urgent === urgent),
      );
      const median = medianOf(own.flatMap(({ cost }) => (cost === null ? [] : Number(cost))));
      return {
        state,
        is_urgent: urgent,
        tickets: own.length,
        median: expect.closeTo(median, 9),
        _total,
      };
    };
    return [
      ...states.flatMap((state) => flags.map((urgent) => cell(state, urgent))),
      ...states.map((state) => cell(state, null, ['is_urgent'])),
      ...flags.map((urgent) => cell(null, urgent, ['state'])),
      cell(null, null, ['state', 'is_urgent']),
    ];
  },

  'This year against last': () =>
    range(3).map((i) => {
      const [before, now] = [i, i + 12].map((at) => costOf(openedIn(month(at), month(at + 1))));
      const growth = expect.closeTo(now / before - 1, 9);
      return { time: instant(month(i + 12)), spend: now, last_year: before, growth };
    }),

  'The median number of tickets for each author': () => ({
    median: medianOf(byAuthor.map(([, own]) => own.length)),
  }),

  'Authors above the average'() {
    const spends = byAuthor.map(([author, own]) => ({ created_by: author, spend: costOf(own) }));
    const mean = sum(spends.map(({ spend }) => spend)) / spends.length;
    return spends.filter(({ spend }) => spend > mean).sort((a, b) => b.spend - a.spend);
  },
};

let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk.close());

it('knows every recipe of the page', () => {
  expect(Object.keys(RECIPES)).toEqual(read(PAGE).headings.slice(1));
});

it.each(exchangesOf(PAGE))('$request.heading, in one statement', async ({ request }) => {
  helpdesk.clearStatements();
  expect((await send(helpdesk, request)).body).toEqual(RECIPES[request.heading]());
  expect(helpdesk.statements).toHaveLength(1);
});
