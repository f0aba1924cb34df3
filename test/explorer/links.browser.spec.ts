// Earlier releases of the page made these links. People have saved such links, so never edit them.
import { readFileSync } from 'node:fs';
import { helpdeskData } from '../support/index.js';
import {
  byCost,
  byMonthAndState,
  byState,
  counted,
  earlyAndChosen,
  idsOf,
  mentions,
  monthOf,
  openAtEndOf,
  percent,
  ranking,
  serviceOf,
  tagsOf,
  tally,
  tickets,
} from './expected.js';
import { REST, tableOf, useExplorer } from './explorer.js';

const open = useExplorer();

describe('a link of the first version', () => {
  const links = JSON.parse(readFileSync('test/explorer/first-links.json', 'utf8'));
  const some = (passes: (ticket: any) => boolean) => byState(tickets.filter(passes));
  const internalHalfHours = helpdeskData.comment.filter(
    (comment) => !comment.deleted_at && Number(comment.minutes) === 30 && comment.is_internal,
  );
  const drilled = tickets.filter(
    (t) => !t.is_urgent && monthOf(t) === '2024-03' && t.state === 'closed' && t.cost > 100,
  );
  const topTwo = (t) => (/Email|Billing/.test(serviceOf(t)) ? serviceOf(t) : '(all others)');

  it.each(
    Object.entries({
      first: tally(tickets, byMonthAndState),
      nested: some(earlyAndChosen),
      sameComment: some((t) => internalHalfHours.some((comment) => comment.ticket === t.id)),
      byLookup: some((t) => t.service !== null && serviceOf(t) > 'M'),
      drilled: tally(drilled, (t) => t.priority ?? '(none)'),
      topTwo: tally(tickets, topTwo),
    }),
  )('keeps its meaning: %s', async (name, expected) => {
    expect(counted(await tableOf(await open(links[name])))).toEqual(expected);
  });
});

describe('a link of the second version', () => {
  const links = JSON.parse(readFileSync('test/explorer/second-links.json', 'utf8'));
  const months = [...new Set([...tickets.map(monthOf), '2024-08'])].sort();
  const states = ranking(byState(tickets)).map(([state]) => state);
  const count = (passes: (ticket: any) => boolean) => tickets.filter(passes).length;
  const inMonth = (month: string, passes = (_: any) => true) =>
    count((t) => monthOf(t) === month && passes(t));
  const drilled = tickets.filter((t) => monthOf(t) === '2024-03' && t.state === 'closed');

  it.each(
    Object.entries({
      first: tally(tickets, byMonthAndState),
      backlog: Object.fromEntries(months.slice(5, 9).map((m) => [m, openAtEndOf(m).length])),
      cutMonths: { '2024-03': inMonth('2024-03'), '2024-04': inMonth('2024-04') },
      everyTag: byState(tickets.filter((t) => tagsOf(t).every((tag) => /bug|vip/.test(tag)))),
      drilled: tally(drilled, (t) => [t.created_at.slice(0, 10), t.priority ?? '(none)']),
    }),
  )('keeps its groups: %s', async (name, expected) => {
    expect(counted(await tableOf(await open(links[name])))).toEqual(expected);
  });

  it('keeps a running total', async () => {
    expect(await tableOf(await open(links.runningTotal))).toEqual(
      months.map((m) => [m, inMonth(m), count((t) => monthOf(t) <= m)].map(String)),
    );
  });

  it('keeps a share in each month', async () => {
    const lineOf = (month: string, state: string) => {
      const part = inMonth(month, (t) => t.state === state);
      return [month, state, String(part), inMonth(month) ? percent(part / inMonth(month)) : '–'];
    };
    expect(await tableOf(await open(links.shareInEachMonth))).toEqual(
      months.flatMap((month) => states.map((state) => lineOf(month, state))),
    );
  });

  it('keeps a pivot table with its top N', async () => {
    const page = await open(links.pivot);
    const top = states.slice(0, 2);
    const columnOf = ({ state }) => (top.includes(state) ? state : REST);
    const counts = [...top, REST].map((name) => inMonth('2024-01', (t) => columnOf(t) === name));
    expect((await tableOf(page, 'thead'))[0].slice(1)).toEqual([...top, REST, 'Total']);
    expect((await tableOf(page))[0]).toEqual(
      ['2024-01', ...counts, inMonth('2024-01')].map(String),
    );
  });

  it.each(
    Object.entries({
      rows: byCost(tickets.filter(mentions('bug')).filter((t) => t.state === 'closed')).slice(50),
      rowsOfBacklog: openAtEndOf('2024-02'),
    }),
  )('keeps its rows: %s', async (name, expected) => {
    expect((await tableOf(await open(links[name]))).map(([id]) => id)).toEqual(idsOf(expected));
  });
});
