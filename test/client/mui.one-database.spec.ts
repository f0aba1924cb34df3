import {
  fromMuiDataGrid,
  UntranslatableError,
  type MuiFilterModel,
} from 'nestjs-complex-filter/adapters';
import { useTickets, type Case } from './tickets.js';

const expectToSelect = useTickets();

const columns = [
  { field: 'title' },
  { field: 'description', type: 'string' },
  { field: 'priority', type: 'number' },
  { field: 'is_urgent', type: 'boolean' },
  {
    field: 'state',
    type: 'singleSelect',
    valueOptions: [{ value: 'open', label: 'Waiting' }, 'closed'],
  },
  { field: 'created_at', type: 'date' },
  { field: 'closed_at', type: 'dateTime' },
  { field: 'due_date', type: 'date' },
];
const item = (field: string, operator: string, value?: unknown) => ({ field, operator, value });
const one = (...args: Parameters<typeof item>) => ({ items: [item(...args)] });
const quick = (...quickFilterValues: string[]) => ({ items: [], quickFilterValues });

const day = (ticket) => ticket.created_at.slice(0, 10);
const march10 = new Date('2024-03-10');
const minute = new Date('2024-01-02T15:25:00Z');
const mentions = (ticket, word: string) =>
  `${ticket.title} ${ticket.description ?? ''}`.toLowerCase().includes(word);

it.each<Case<MuiFilterModel>>([
  [
    'contains, trimmed',
    one('description', 'contains', ' LOG '),
    (t) => /log/i.test(t.description ?? ''),
  ],
  [
    'doesNotContain',
    one('description', 'doesNotContain', 'log'),
    (t) => !/log/i.test(t.description ?? ''),
  ],
  [
    'equals, in any case',
    one('description', 'equals', 'see THE log'),
    (t) => t.description === 'See the log',
  ],
  [
    'doesNotEqual',
    one('description', 'doesNotEqual', 'see THE log'),
    (t) => t.description !== 'See the log',
  ],
  ['startsWith', one('description', 'startsWith', 'see'), (t) => /^see/i.test(t.description ?? '')],
  ['endsWith', one('description', 'endsWith', 'LOG'), (t) => /log$/i.test(t.description ?? '')],
  [
    'isAnyOf texts',
    one('title', 'isAnyOf', ['ошибка ВХОДА ', 'x']),
    (t) => t.title === 'Ошибка входа',
  ],
  ['isEmpty', one('description', 'isEmpty'), (t) => !t.description],
  ['isNotEmpty', one('closed_at', 'isNotEmpty'), (t) => t.closed_at],
  ['!=, with nulls', one('priority', '!=', '3'), (t) => t.priority !== 3],
  ['> zero', one('priority', '>', 0), (t) => t.priority > 0],
  ['isAnyOf numbers', one('priority', 'isAnyOf', ['1', 2]), (t) => [1, 2].includes(t.priority)],
  ['is true', one('is_urgent', 'is', 'true'), (t) => t.is_urgent],
  ['is false', one('is_urgent', 'is', false), (t) => !t.is_urgent],
  ['is an option', one('state', 'is', { value: 'open' }), (t) => t.state === 'open'],
  ['not an option', one('state', 'not', 'open'), (t) => t.state !== 'open'],
  ['is a day', one('created_at', 'is', march10), (t) => day(t) === '2024-03-10'],
  [
    'not a day, without nulls',
    one('due_date', 'not', '2024-03-19'),
    (t) => t.due_date && t.due_date !== '2024-03-19',
  ],
  ['after a day', one('created_at', 'after', march10), (t) => day(t) > '2024-03-10'],
  ['onOrAfter a day', one('created_at', 'onOrAfter', march10), (t) => day(t) >= '2024-03-10'],
  ['before a day', one('created_at', 'before', march10), (t) => day(t) < '2024-03-10'],
  [
    'onOrBefore a day',
    one('created_at', 'onOrBefore', march10.toISOString()),
    (t) => day(t) <= '2024-03-10',
  ],
  [
    'is a minute',
    one('closed_at', 'is', minute),
    (t) => t.closed_at?.startsWith('2024-01-02T15:25'),
  ],
  [
    'not a minute',
    one('closed_at', 'not', minute),
    (t) => t.closed_at && !t.closed_at.startsWith('2024-01-02T15:25'),
  ],
  [
    'after the start of a minute',
    one('closed_at', 'after', minute),
    (t) => t.closed_at > '2024-01-02T15:25:00Z',
  ],
  [
    'or, with unfinished items',
    {
      logicOperator: 'or',
      items: [
        item('priority', '=', 1),
        item('state', 'is', 'open'),
        item('title', 'contains', ''),
        item('priority', 'isAnyOf', []),
        item('is_urgent', 'is'),
      ],
    },
    (t) => t.priority === 1 || t.state === 'open',
  ],
  [
    'a quick filter on labels',
    quick('waiting', 'log'),
    (t) => (t.state === 'open' || mentions(t, 'waiting')) && mentions(t, 'log'),
  ],
  ['a quick filter on numbers', quick('3'), (t) => t.priority === 3 || mentions(t, '3')],
  [
    'a quick filter with or, beside items',
    { ...quick('log', 'ошибка'), quickFilterLogicOperator: 'or', ...one('priority', '>', 2) },
    (t) => t.priority > 2 && (mentions(t, 'log') || mentions(t, 'ошибка')),
  ],
])('%s', (_, model, selects) => expectToSelect(fromMuiDataGrid(model, { columns }), selects));

it('searches hidden columns only on request', async () => {
  const options = { columns, columnVisibilityModel: { description: false } };
  await expectToSelect(fromMuiDataGrid(quick('log'), options), (t) => /log/i.test(t.title));
  const everywhere = { ...quick('log'), quickFilterExcludeHiddenColumns: false };
  await expectToSelect(fromMuiDataGrid(everywhere, options), (t) => mentions(t, 'log'));
});

it("refuses a column's own quick filter, unless it is given as a tree", async () => {
  const getApplyQuickFilterFn = (word: string) => (cell: string) => cell.startsWith(word);
  const own = { columns: [{ field: 'state', getApplyQuickFilterFn }] };
  expect(() => fromMuiDataGrid(quick('o'), own)).toThrow(UntranslatableError);

  const state = (value: string) =>
    ({ type: 'operator', data: { attribute: 'state', operator: 'starts_with', value } }) as const;
  const filter = fromMuiDataGrid(quick('o'), { ...own, quickFilters: { state } });
  await expectToSelect(filter, (t) => t.state.startsWith('o'));
});

it('finds nothing where no column can hold the word', () =>
  expectToSelect(
    fromMuiDataGrid(quick('log'), { columns: [{ field: 'id', type: 'number' }] }),
    () => false,
  ));

it.each([
  ['a custom operator, even without a value', one('priority', 'even')],
  ["another type's operator", one('is_urgent', 'contains', 'x')],
  ['a field without a column', one('cost', '>', 1)],
])('refuses %s', (_, model) =>
  expect(() => fromMuiDataGrid(model, { columns })).toThrow(UntranslatableError),
);
