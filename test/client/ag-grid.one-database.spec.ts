import {
  fromAgGrid,
  UntranslatableError,
  type AgFilterModel,
} from 'nestjs-complex-filter/adapters';
import { useTickets, type Case } from './tickets.js';

const expectToSelect = useTickets();

const text = (type: string, filter?: string) => ({ filterType: 'text', type, filter });
const number = (type: string, filter?: number, filterTo?: number) => ({
  filterType: 'number',
  type,
  filter,
  filterTo,
});
const date = (type: string, dateFrom?: string, dateTo?: string) => ({
  filterType: 'date',
  type,
  dateFrom,
  dateTo,
});
const day = (ticket) => ticket.created_at.slice(0, 10);

it.each<Case<AgFilterModel | null>>([
  ['no model', null, () => true],
  [
    'equals, in any case',
    { title: text('equals', 'ОШИБКА ВХОДА') },
    (t) => t.title === 'Ошибка входа',
  ],
  [
    'notEqual on text, with blanks',
    { description: text('notEqual', 'see THE log') },
    (t) => t.description !== 'See the log',
  ],
  ['contains', { description: text('contains', 'LOG') }, (t) => /log/i.test(t.description ?? '')],
  [
    'notContains',
    { description: text('notContains', 'LOG') },
    (t) => !/log/i.test(t.description ?? ''),
  ],
  ['startsWith', { state: text('startsWith', 'O') }, (t) => t.state.startsWith('o')],
  ['endsWith', { state: text('endsWith', 'N') }, (t) => t.state.endsWith('n')],
  ['blank text', { description: text('blank') }, (t) => !t.description?.trim()],
  ['notBlank text', { description: text('notBlank') }, (t) => t.description?.trim()],
  ['a boolean column', { is_urgent: text('false') }, (t) => !t.is_urgent],
  ['equals zero', { flags: number('equals', 0) }, (t) => Number(t.flags) === 0],
  [
    'notEqual on numbers, without blanks',
    { priority: number('notEqual', 3) },
    (t) => t.priority !== null && t.priority !== 3,
  ],
  ['lessThan', { id: number('lessThan', 9) }, (t) => t.id < 9],
  ['lessThanOrEqual', { id: number('lessThanOrEqual', 9) }, (t) => t.id <= 9],
  ['greaterThan', { id: number('greaterThan', 9) }, (t) => t.id > 9],
  ['greaterThanOrEqual', { id: number('greaterThanOrEqual', 9) }, (t) => t.id >= 9],
  [
    'inRange, without its ends',
    { priority: number('inRange', 1, 4) },
    (t) => t.priority > 1 && t.priority < 4,
  ],
  ['blank number', { priority: number('blank') }, (t) => t.priority === null],
  [
    'bigint',
    { flags: { filterType: 'bigint', type: 'equals', filter: '31' } },
    (t) => Number(t.flags) === 31,
  ],
  [
    'a whole day',
    { created_at: date('equals', '2024-03-10 00:00:00') },
    (t) => day(t) === '2024-03-10',
  ],
  [
    'after a whole day',
    { created_at: date('greaterThan', '2024-03-10 00:00:00') },
    (t) => day(t) > '2024-03-10',
  ],
  [
    'days in a range',
    { due_date: date('inRange', '2024-03-19', '2024-06-01') },
    (t) => t.due_date > '2024-03-19' && t.due_date < '2024-06-01',
  ],
  [
    'a time of day',
    { created_at: date('lessThan', '2024-03-10 07:00:00') },
    (t) => t.created_at < '2024-03-10T07:00:00Z',
  ],
  [
    'a set',
    { priority: { filterType: 'set', values: ['1', null] } },
    (t) => t.priority === 1 || t.priority === null,
  ],
  [
    'a set in any case, whose blank includes the empty text',
    { description: { filterType: 'set', values: ['SEE THE LOG', null] } },
    (t) => !t.description || t.description === 'See the log',
  ],
  ['a set of booleans', { is_urgent: { filterType: 'set', values: ['true'] } }, (t) => t.is_urgent],
  [
    'a set of more values than a request may have conditions',
    {
      state: {
        filterType: 'set',
        values: ['OPEN', ...Array.from({ length: 600 }, (_, n) => `s${n}`)],
      },
    },
    (t) => t.state === 'open',
  ],
  ['an empty set', { priority: { filterType: 'set', values: [] } }, () => false],
  [
    'two columns, one combined',
    {
      id: {
        filterType: 'number',
        operator: 'OR',
        conditions: [number('lessThan', 50), number('greaterThan', 450)],
      },
      state: text('equals', 'open'),
    },
    (t) => (t.id < 50 || t.id > 450) && t.state === 'open',
  ],
  [
    'a multi filter',
    {
      id: {
        filterType: 'multi',
        filterModels: [null, number('lessThan', 9), number('greaterThan', 3)],
      },
    },
    (t) => t.id > 3 && t.id < 9,
  ],
  ['unfinished filters', { id: number('inRange', 1), title: text('contains') }, () => true],
])('%s', (_, model, selects) => expectToSelect(fromAgGrid(model), selects));

it.each([
  [
    { inRangeInclusive: true },
    'priority',
    number('inRange', 2, 3),
    (t) => t.priority === 2 || t.priority === 3,
  ],
  [{ includeBlanksInNotEqual: true }, 'priority', number('notEqual', 3), (t) => t.priority !== 3],
  [
    { includeBlanksInGreaterThan: true },
    'priority',
    number('greaterThan', 3),
    (t) => (t.priority ?? 9) > 3,
  ],
  [{ caseSensitive: true }, 'state', text('equals', 'OPEN'), () => false],
  [{ caseSensitive: true }, 'state', { filterType: 'set', values: ['OPEN'] }, () => false],
  [{ caseSensitive: true }, 'title', text('contains', 'Ошиб'), (t) => t.title.includes('Ошиб')],
  [
    { includeTime: true },
    'created_at',
    date('greaterThan', '2024-03-10 00:00:00'),
    (t) => day(t) >= '2024-03-10',
  ],
])('follows %j', (params, path, model, selects) =>
  expectToSelect(
    fromAgGrid({ column: model }, { path: () => path, filterParams: { column: params } }),
    selects,
  ),
);

describe('a named range', () => {
  const now = '2024-10-27T12:00:00Z';
  it.each([
    ['today', '2024-10-27', '2024-10-27'],
    ['lastWeek', '2024-10-14', '2024-10-20'],
    ['nextMonth', '2024-11-01', '2024-11-30'],
    ['lastQuarter', '2024-07-01', '2024-09-30'],
    ['thisYear', '2024-01-01', '2024-12-31'],
    ['yearToDate', '2024-01-01', '2024-10-27'],
    ['last30Days', '2024-09-27', '2024-10-27'],
    ['last6Months', '2024-04-27', '2024-10-27'],
  ])('%s is from %s to %s', (type, from, to) => {
    const filter = fromAgGrid({ created_at: date(type) });
    return expectToSelect(
      { type: 'with', data: { filter, now } },
      (t) => day(t) >= from && day(t) <= to,
    );
  });
});

it.each<[string, ...Parameters<typeof fromAgGrid>]>([
  ['a custom text option', { title: text('regex', 'x') }],
  ['a custom option without a value', { id: number('even') }],
  ['a custom filter', { id: { filterType: 'slider' } }],
  ['a combined filter without conditions', { id: { filterType: 'number', operator: 'OR' } }],
  ['an advanced filter', { filterType: 'join', type: 'AND', conditions: [] } as never],
])('refuses %s', (_, ...args) => expect(() => fromAgGrid(...args)).toThrow(UntranslatableError));
