import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';

let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk.close());

const tickets = helpdeskData.ticket.filter((ticket) => !ticket.deleted_at);
const where = (attribute: string, operator: string, value?: unknown) => ({
  type: 'operator',
  data: { attribute, operator, value },
});
const call = (name: string, ...args: unknown[]) => ({ call: name, args });

it('keeps the maximum of a constant in the filled rows that have tickets', async () => {
  const { body } = await helpdesk.post('/aggregation/ticket', {
    annotations: { one: 1 },
    aggregations: { m: { type: 'max', field: 'one' }, n: { type: 'count' } },
    group_by: 'created_at__trunc__year',
    fill: { from: '2023-01-01' },
  });
  const years = new Set(tickets.map((ticket) => new Date(ticket.created_at).getUTCFullYear()));
  expect(body.map((row) => row.m)).toEqual(
    [2023, 2024, 2025].map((year) => (years.has(year) ? 1 : null)),
  );
});

describe('a list that is ordered first by a value which the server finds constant', () => {
  const id = { field: 'id' };
  const CONSTANTS = {
    'a test of a column that cannot be null': where('id', 'is_null'),
    'its negation': where('id', 'is_null', false),
    'a coalesce that stops at once': call('coalesce', 1, id),
    'a branch that is never taken': call('if', where('id', 'is_null'), id, 7),
    'a comparison past the range of the column': where('id', '<', 99999999999),
    'a column that the filter fixes': { field: 'state' },
    'a text that the filter fixes': call('concat', { field: 'state' }, '!'),
    'arithmetic on null': call('add', id, null),
  };

  it.each(Object.entries(CONSTANTS))('goes by its other terms: %s', async (_, fixed) => {
    const ask = async (ordering: string, field: string) => {
      const { body } = await helpdesk.post('/aggregation/ticket', {
        annotations: { fixed },
        filters: { type: 'and', data: [where('state', '=', 'open'), where('id', '<', 60)] },
        aggregations: { list: { type: 'array_agg', field, ordering } },
      });
      return body.list;
    };
    const open = tickets.filter((ticket) => ticket.state === 'open' && ticket.id < 60);
    const ids = open.map((ticket) => ticket.id).sort((a, b) => b - a);
    const priorities = open.map(({ priority }) => priority).sort((a, b) => (a ?? 9) - (b ?? 9));

    expect(await ask('fixed,-id', 'id')).toEqual(ids);
    expect(await ask('-fixed,-id', 'id')).toEqual(ids);
    expect(await ask('fixed', 'priority')).toEqual(priorities);
    expect(await ask('-fixed', 'priority')).toEqual(priorities);
  });
});
