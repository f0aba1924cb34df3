// The server-side row model is in AG Grid's commercial edition, so these are its requests as its
// published types describe them. The example holds the data source against those types.
import { agGridDatasource } from 'nestjs-complex-filter/adapters';
import { createClient } from 'nestjs-complex-filter/client';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
import { liveTickets } from './tickets.js';

let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk.close());

const FIELDS = ['id', 'service.name', 'state', 'is_urgent', 'cost', 'priority'];
const api = {
  getColumns: () =>
    FIELDS.map((field) => ({ getColId: () => field, getColDef: () => ({ field }) })),
  getGridOption: () => '|',
};
const column = (id: string, aggFunc?: string) => ({ id, field: id, aggFunc });

function ask(changes: object, needsGrandTotal = false): Promise<any> {
  const request = {
    startRow: 0,
    endRow: 100,
    rowGroupCols: [column('service.name'), column('state')],
    groupKeys: [],
    valueCols: [column('cost', 'sum'), column('priority', 'max')],
    pivotCols: [],
    pivotMode: false,
    filterModel: { id: { filterType: 'number', type: 'greaterThan', filter: 50 } },
    sortModel: [],
    ...changes,
  };
  const client = createClient({ url: `${helpdesk.url}/aggregation` });
  return new Promise((success, reject) => {
    let hasFailed = false;
    const onError = (error: unknown) => reject(Object.assign(error as Error, { hasFailed }));
    const fail = () => (hasFailed = true);
    const datasource = agGridDatasource(client, 'ticket', { onError });
    datasource.getRows({ api, request, needsGrandTotal, success, fail });
  });
}

const tickets = liveTickets.filter(({ id }) => id > 50);
const serviceOf = (ticket) =>
  helpdeskData.service.find(({ id }) => id === ticket.service)?.name ?? null;
const ofService = (name: string | null) => tickets.filter((t) => serviceOf(t) === name);
const services = [...new Set(tickets.map(serviceOf))];

function costOf(some: any[]) {
  const cents = some.filter(({ cost }) => cost !== null).map(({ cost }) => Math.round(cost * 100));
  return cents.length ? cents.reduce((sum, more) => sum + more) / 100 : null;
}
const valuesOf = (some: any[]) => ({
  cost: costOf(some),
  priority: Math.max(...some.map(({ priority }) => priority)),
});

it('gives a block of groups, sorted by an aggregate, with the grand total', async () => {
  const sortModel = [{ colId: 'cost', sort: 'desc' }];
  const block = await ask({ startRow: 3, endRow: 6, sortModel }, true);
  const groups = services
    .map((name) => ({
      service: { name },
      childCount: ofService(name).length,
      ...valuesOf(ofService(name)),
    }))
    .sort((a, b) => b.cost! - a.cost!);
  expect(block).toMatchObject({
    rowData: groups.slice(3, 6),
    rowCount: services.length,
    grandTotalData: valuesOf(tickets),
  });
});

it('opens a group, also the blank one, down to its rows', async () => {
  const sortModel = [{ colId: 'ag-Grid-AutoColumn', sort: 'desc' }];
  const { rowData } = await ask({ groupKeys: [null], sortModel });
  const inState = (state: string) => ofService(null).filter((t) => t.state === state);
  expect(rowData).toMatchObject(
    ['resolved', 'pending', 'open', 'closed'].map((state) => ({
      state,
      cost: costOf(inState(state)),
    })),
  );

  const leaves = await ask({ groupKeys: [null, 'closed'], sortModel, startRow: 1, endRow: 4 });
  expect(leaves.rowCount).toBe(inState('closed').length);
  expect(leaves.rowData.map(({ id }) => id)).toEqual(
    inState('closed')
      .slice(1, 4)
      .map(({ id }) => id),
  );
});

describe('a pivot', () => {
  const pivot = {
    pivotMode: true,
    pivotCols: [column('is_urgent')],
    valueCols: [column('cost', 'sum'), column('id', 'count')],
  };
  const cellsOf = (some: any[]) =>
    Object.fromEntries(
      [false, true].flatMap((urgent) => {
        const part = some.filter((t) => t.is_urgent === urgent);
        return [
          [`${urgent}|cost`, costOf(part)],
          [`${urgent}|id`, part.length || null],
        ];
      }),
    );

  it('has a column for each key and value, and sorts by one of them', async () => {
    const sortModel = [{ colId: 'true|cost', sort: 'desc' }];
    const groups = services
      .map((name): any => ({ service: { name }, ...cellsOf(ofService(name)) }))
      .sort((a, b) => b['true|cost'] - a['true|cost']);
    expect(await ask({ ...pivot, startRow: 2, endRow: 4, sortModel })).toMatchObject({
      rowData: groups.slice(2, 4),
      rowCount: services.length,
      pivotResultFields: ['false|cost', 'false|id', 'true|cost', 'true|id'],
    });
  });

  it('is one row where nothing is grouped', async () => {
    expect((await ask({ ...pivot, rowGroupCols: [] })).rowData).toEqual([cellsOf(tickets)]);
  });
});

it('tells the grid that a block failed, and the application why', () =>
  expect(ask({ valueCols: [column('state', 'sum')] })).rejects.toMatchObject({
    code: 'type_mismatch',
    hasFailed: true,
  }));

it('asks nothing of a grid that is destroyed', async () => {
  const asked: string[] = [];
  const getColumns = () => (asked.push('columns'), null);
  const destroyed = { ...api, getColumns, isDestroyed: () => true };
  const params = { sortModel: [], filterModel: null, successCallback() {}, failCallback() {} };
  const client = createClient({ url: `${helpdesk.url}/aggregation` });
  agGridDatasource(client, 'ticket').getRows({ ...params, api: destroyed });
  await Promise.resolve();
  expect(asked).toEqual([]);
});

it('gives no rows of an empty table to a grid that hides its columns', async () => {
  const empty = await startHelpdesk({ data: {} });
  const { warn } = console;
  console.warn = () => {};
  try {
    const block = new Promise((resolve, onError) =>
      agGridDatasource(createClient({ url: `${empty.url}/aggregation` }), 'tag', {
        onError,
      }).getRows({
        startRow: 0,
        endRow: 100,
        sortModel: [],
        filterModel: null,
        successCallback: (rows, count) => resolve({ rows, count }),
        failCallback() {},
      }),
    );
    expect(await block).toEqual({ rows: [], count: 0 });
  } finally {
    console.warn = warn;
    await empty.close();
  }
});
