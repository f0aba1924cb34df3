// Each recipe's whole answer, against one that is worked out from the sample's rows.
import { AggregationService, RowService } from 'nestjs-complex-filter';
import { startApp, startHelpdesk, type TestApp } from '../support/index.js';
import { commentsOf, costOf, groups, monthOf, sum, tickets, users } from './expected.js';
import { read, useExamples } from './pages.js';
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

  'A cohort table in percent'() {
    const joined = new Map(
      byAuthor.map(([author, own]) => [author, author && own.map(monthOf).sort()[0]]),
    );
    return groups(openedIn(month(0), month(4)), ({ created_by }) => joined.get(created_by)).flatMap(
      ([cohort, own]) =>
        range(4).map((i) => {
          const people = authorsOf(openedIn(month(i), month(i + 1), own));
          const size = Date.parse(cohort) <= month(i) ? authorsOf(own) : 0;
          const percent = size ? expect.closeTo((100 * people) / size, 9) : null;
          return { time: instant(month(i)), joined__trunc__month: cohort, people, size, percent };
        }),
    );
  },

  'A funnel of three steps'() {
    const answersTo = (ticket) =>
      commentsOf(ticket)
        .map(({ created_at }) => Date.parse(created_at))
        .filter((time) => time >= Date.parse(ticket.created_at));
    const answered = tickets.filter((ticket) => answersTo(ticket).length);
    const closed = answered.filter((ticket) =>
      answersTo(ticket).some((time) => time <= Date.parse(ticket.closed_at)),
    );
    return { opened: tickets.length, answered: answered.length, closed: closed.length };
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

  'Month to date against last month': () =>
    range(15)
      .reverse()
      .map((day) => {
        const opened = (start: number, from: number) =>
          openedIn(start + from * DAY, start + (day + 1) * DAY).length;
        const [march, february] = [month(14), month(13)];
        return {
          time: instant(march + day * DAY),
          tickets: opened(march, day),
          before: opened(february, day),
          so_far: opened(march, 0),
          so_far_before: opened(february, 0),
        };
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

const WITH_OWN_ENTITIES = ['Revenue in one currency', 'Translated names'];

let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk.close());

it('knows every recipe of the page', () => {
  expect([...Object.keys(RECIPES), ...WITH_OWN_ENTITIES]).toEqual(read(PAGE).headings.slice(1));
});

it.each(exchangesOf(PAGE))('$request.heading, in one statement', async ({ request }) => {
  helpdesk.clearStatements();
  expect((await send(helpdesk, request)).body).toEqual(RECIPES[request.heading]());
  expect(helpdesk.statements).toHaveLength(1);
});

describe('with entities of their own', () => {
  const examples = useExamples();
  let page: any;
  let shop: TestApp;
  beforeAll(async () => {
    page = await examples.of('cookbook');
    const { Purchase, Rate, Product, Translation } = page;
    shop = await startApp({
      entities: [Purchase, Rate, Product, Translation],
      options: { resources: [page.purchases, Rate, page.products], functions: [page.language] },
      async seed({ manager }) {
        await manager.insert(Rate, [
          { currency: 'EUR', since: '2020-01-01', euros: '1' },
          { currency: 'JPY', since: '2025-01-01', euros: '0.006' },
          { currency: 'JPY', since: '2025-01-20', euros: '0.005' },
        ]);
        await manager.insert(Purchase, [
          { id: 1, total: 1999, currency: 'EUR', day: '2025-01-05' },
          { id: 2, total: 1000, currency: 'JPY', day: '2025-01-19' },
          { id: 3, total: 1000, currency: 'JPY', day: '2025-01-20' },
          { id: 4, total: 3000, currency: 'JPY', day: '2025-02-01' },
          { id: 5, total: 1000, currency: 'KWD', day: '2025-02-01' },
        ]);
        await manager.insert(Product, [
          { id: 1, defaultName: 'Cheese' },
          { id: 2, defaultName: 'Espresso' },
        ]);
        await manager.insert(Translation, [
          { id: 1, product: { id: 1 }, language: 'de', name: 'Käse' },
          { id: 2, product: { id: 1 }, language: 'fr', name: 'Brie' },
        ]);
      },
    });
  });
  afterAll(() => shop?.close());

  it(WITH_OWN_ENTITIES[0], async () => {
    expect(await shop.app.get(AggregationService).aggregate('purchase', page.revenue)).toEqual([
      { day__trunc__month: '2025-01-01', euros: 30.99, without_rate: 0 },
      { day__trunc__month: '2025-02-01', euros: 15, without_rate: 1 },
    ]);
  });

  it(WITH_OWN_ENTITIES[1], async () => {
    const names = async (language: string, search = '') => {
      const request = { select: 'name', order_by: 'name', search };
      const rows = await shop.app.get(RowService).list('product', request, { user: { language } });
      return rows.results.map(({ name }) => name);
    };
    expect(await names('de')).toEqual(['Espresso', 'Käse']);
    expect(await names('fr')).toEqual(['Brie', 'Espresso']);
    expect(await names('ja')).toEqual(['Cheese', 'Espresso']);
    expect([await names('de', 'kase'), await names('fr', 'kase')]).toEqual([['Käse'], []]);
  });
});
