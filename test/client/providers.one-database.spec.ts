import {
  reactAdminProvider,
  refineProvider,
  UntranslatableError,
} from 'nestjs-complex-filter/adapters';
import { createClient, type Client } from 'nestjs-complex-filter/client';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
import { liveTickets, type Case } from './tickets.js';

let helpdesk: TestApp;
let client: Client;
beforeAll(async () => {
  helpdesk = await startHelpdesk();
  client = createClient({ url: `${helpdesk.url}/aggregation` });
});
afterAll(() => helpdesk.close());

const IN_UTC = { timezone: 'UTC' };
const idsOf = (records: any[]) => records.map(({ id }) => id);
const day = (ticket) => ticket.created_at.slice(0, 10);

describe('react-admin', () => {
  it.each<Case<object>>([
    ['cleared inputs', { q: '', state: undefined, priority: [] }, () => true],
    ['false and zero', { is_urgent: false, flags: 0 }, (t) => !t.is_urgent && !Number(t.flags)],
    ['null', { priority: null }, (t) => t.priority === null],
    ['a list', { id: [3, 1], state_neq: ['open'] }, (t) => t.id === 1],
    ['a nested source', { service: { name_q: 'MAIL' } }, (t) => t.service === 2],
    ['a range', { priority_gt: 1, priority__lte: 3 }, (t) => t.priority > 1 && t.priority <= 3],
    ['a whole day', { created_at: '2024-03-10' }, (t) => day(t) === '2024-03-10'],
    ['until a day', { created_at_lte: '2024-03-10' }, (t) => day(t) <= '2024-03-10'],
    ['no value', { closed_at_isnull: true }, (t) => !t.closed_at],
    ['a tree', { filters: { type: 'none', data: { attribute: 'tags' } } }, (t) => !t.tags.length],
  ])('filters by %s', async (_, filter, selects) => {
    const { data, total } = await reactAdminProvider(client, IN_UTC).getList('ticket', { filter });
    expect(idsOf(data)).toEqual(idsOf(liveTickets.filter(selects)));
    expect(total).toBe(data.length);
  });

  it('gives records the shape and the key that were asked for', async () => {
    const provider = reactAdminProvider(client, { resources: { tag: { key: 'name' } } });
    expect(await provider.getOne('tag', { id: 'vip' })).toEqual({
      data: { id: 'vip', name: 'vip' },
    });
    const meta = { select: 'state', include: { tags: { select: 'id' } } };
    expect(await provider.getMany('ticket', { ids: [1], meta })).toEqual({
      data: [{ id: 1, state: 'closed', tags: [{ id: 2 }, { id: 3 }] }],
    });
  });

  it('rejects a missing record, and a misspelt filter', async () => {
    const provider = reactAdminProvider(client);
    const deleted = helpdeskData.ticket.find((ticket) => ticket.deleted_at);
    await expect(provider.getOne('ticket', deleted)).rejects.toMatchObject({
      status: 404,
      code: 'not_found',
    });
    await expect(provider.getList('ticket', { filter: { stat: 'open' } })).rejects.toMatchObject({
      code: 'unknown_field',
    });
  });

  it('leaves writing to another provider, and refuses it without one', async () => {
    await expect(reactAdminProvider(client).create()).rejects.toThrow('only reads');
    const writes = { create: () => 'created', getOne: () => 'not this one' };
    const provider = reactAdminProvider(client, { writes });
    expect(provider.create()).toBe('created');
    expect(await provider.getOne('tag', { id: 1 })).toEqual({ data: { id: 1, name: 'bug' } });
  });
});

describe('Refine', () => {
  const is = (field: string, operator: string, value: unknown) => ({ field, operator, value });
  const list = (filter) =>
    refineProvider(client, IN_UTC).getList({
      resource: 'ticket',
      filters: [filter],
      pagination: { mode: 'off' },
    });

  it.each<Case<object>>([
    ['a cleared input', is('state', 'ncontains', ''), () => true],
    ['ne', is('priority', 'ne', 3), (t) => t.priority !== 3],
    ['nin', is('id', 'nin', [1, 2]), (t) => t.id > 2],
    ['contains', is('state', 'contains', 'OS'), (t) => t.state === 'closed'],
    ['containss', is('title', 'containss', 'Ошиб'), (t) => t.title.includes('Ошиб')],
    ['nstartswith', is('state', 'nstartswith', 'O'), (t) => t.state !== 'open'],
    ['nnull', is('cost', 'nnull', true), (t) => t.cost !== null],
    [
      'an open range',
      is('created_at', 'between', [null, '2024-03-10']),
      (t) => day(t) <= '2024-03-10',
    ],
    ['nbetween', is('id', 'nbetween', [3, 490]), (t) => t.id < 3 || t.id > 490],
    [
      'or',
      { operator: 'or', value: [is('id', 'lt', 3), is('state', 'eq', 'open')] },
      (t) => t.id < 3 || t.state === 'open',
    ],
  ])('filters by %s', async (_, filter, selects) => {
    expect(idsOf((await list(filter)).data)).toEqual(idsOf(liveTickets.filter(selects)));
  });

  it('refuses an operator that it does not know', () =>
    expect(list(is('id', 'near', 1))).rejects.toThrow(UntranslatableError));

  it('gives every error a statusCode', async () => {
    const provider = refineProvider(client);
    const failing = (reason: unknown) =>
      refineProvider(createClient({ url: '', fetch: () => Promise.reject(reason as Error) }));
    const tags = { resource: 'tag' };
    const calls = [
      provider.getOne({ ...tags, id: 999 }),
      provider.getMany({ ...tags, ids: ['x'] }),
      list(is('id', 'near', 1)),
      provider.deleteOne(),
      failing(new TypeError('Failed to fetch')).getList(tags),
      failing(undefined).getList(tags),
      failing({ message: 'Signed out', statusCode: 401 }).getList(tags),
    ];
    const codes = calls.map((call: Promise<unknown>) => call.catch((error) => error.statusCode));
    expect(await Promise.all(codes)).toEqual([404, 400, 400, 405, 0, 0, 401]);
  });

  it('takes no text in meta for a signal or for includes', async () => {
    const meta = { signal: 'on', include: 'all' };
    expect(await refineProvider(client).getOne({ resource: 'tag', id: 1, meta })).toEqual({
      data: { id: 1, name: 'bug' },
    });
  });
});

describe.each([
  ['react-admin', reactAdminProvider, ['tag', { id: 1 }]],
  ['Refine', refineProvider, [{ resource: 'tag', id: 1 }]],
])('writes in %s', (_, providerOf: (client: Client, options: object) => any, tagOne) => {
  class Base {
    #log: string[] = [];
    http = Object.assign(() => 'called', { get: () => 'got' });
    made = 0;

    get log() {
      return this.#log;
    }
    create() {
      this.#log.push(`create ${++this.made}`);
    }
    update() {
      this.#log.push('overridden');
    }
    getOne() {
      return 'not this one';
    }
  }
  class Writes extends Base {
    override update() {
      this.log.push('update');
    }
  }

  it('may be an instance, which keeps its methods and its state', async () => {
    const writes = new Writes();
    const provider = providerOf(client, { writes });
    const { create, update } = { ...provider };
    create();
    update();
    expect(provider).toMatchObject({ log: ['create 1', 'update'], made: 1 });
    expect(writes.made).toBe(1);
    expect(provider.http.get()).toBe('got');
    expect(await provider.getOne(...tagOne)).toEqual({ data: helpdeskData.tag[0] });
  });

  it('may be a plain object, whose `this` has the reading methods too', async () => {
    const writes = {
      reader(this: any) {
        return this.getOne;
      },
    };
    const provider = providerOf(client, { writes });
    expect(await provider.reader()(...tagOne)).toEqual({ data: helpdeskData.tag[0] });
  });
});
