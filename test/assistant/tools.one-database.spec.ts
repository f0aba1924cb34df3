import Ajv from 'ajv';
import { AssistantService, defineResource, sql } from 'nestjs-complex-filter';
import type { TestApp } from '../support/index.js';
import { COUNT, where } from '../support/kit.js';
import {
  customers,
  INJECTION,
  lines,
  Order,
  orders,
  shopOptions,
  startShop,
} from '../support/shop.js';

let shop: TestApp;
let assistant: AssistantService;
const tenants: unknown[] = [];
beforeAll(async () => {
  shop = await startShop({
    options: {
      limits: { keys: 2 },
      runIn: ({ userId }, run) => (tenants.push(userId), run(shop.dataSource.manager)),
    },
  });
  assistant = shop.app.get(AssistantService);
});
afterAll(() => shop.close());

const as = (id: string) => ({ request: { headers: { authorization: `Bearer ${id}` } } });
const call = (name: string, input: unknown, id = 'staff') => assistant.call(name, input, as(id));
async function ask(name: string, input: object, id?: string) {
  const { text, isError } = await call(name, { resource: 'order', ...input }, id);
  expect(text.length).toBeLessThanOrEqual(20_000);
  return { isError, ...JSON.parse(text) };
}
const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);

describe('the list of tools', () => {
  it('is short: at three characters for a token, under 5,000', () => {
    expect(JSON.stringify(assistant.tools).length).toBeLessThan(15_000);
  });

  it('has examples that fit their schemas and answer their questions', async () => {
    const answers: any[] = [];
    for (const { name, description, inputSchema } of assistant.tools) {
      const fits = new Ajv().compile(inputSchema);
      for (const example of description.match(/^\{"resource":"order".*/gm) ?? []) {
        expect(fits(JSON.parse(example))).toBe(true);
        answers.push(await ask(name, JSON.parse(example)));
      }
    }
    const [countries, growth, loyal, means, above, aboveOwn, beside, shifted, tea] = answers;
    const of2024 = orders.filter(({ placedAt }) => placedAt.getUTCFullYear() === 2024);
    const revenues = [...new Set(orders.map(({ customer }) => customer.country))].map((country) =>
      sum(of2024.filter(({ customer }) => customer.country === country).map(({ total }) => +total)),
    );
    expect(countries.results.map((row) => row.revenue)).toEqual(
      revenues.sort((a, b) => b - a).slice(0, 3),
    );
    expect(growth.results[1]).toMatchObject({ orders: 14, growth: 14 / 16 - 1 });
    const ordersOf = (one: object) => orders.filter(({ customer }) => customer === one).length;
    const buyers = [...new Set(orders.map(({ customer }) => customer))];
    expect(loyal.result.customers).toBe(buyers.filter((one) => ordersOf(one) > 5).length);
    expect(means.result).toEqual({
      mean_items: sum(lines.map(({ quantity }) => quantity)) / orders.length,
      mean_wait: 86_400,
    });
    const mean = sum(orders.map(({ total }) => +total)) / orders.length;
    expect(above.result.orders).toBe(orders.filter(({ total }) => +total > mean).length);
    const meanOf = (one: object) =>
      sum(orders.filter(({ customer }) => customer === one).map(({ total }) => +total)) /
      ordersOf(one);
    expect(aboveOwn.result.orders).toBe(
      orders.filter(({ total, customer }) => +total > meanOf(customer)).length,
    );
    expect(beside.results).toEqual(
      ['BR', 'DE', 'FR', 'JP'].map((country) => ({
        'customer.country': country,
        orders: orders.filter(({ customer }) => customer.country === country).length,
        customers: customers.filter((customer) => customer.country === country).length,
      })),
    );
    const revenueOf = (month: string) =>
      sum(orders.filter((o) => o.placedAt.toISOString().startsWith(month)).map((o) => +o.total));
    expect(shifted.results).toEqual(
      ['01', '02', '03'].map((month) => ({
        time: `2025-${month}-01T00:00:00Z`,
        revenue: revenueOf(`2025-${month}`),
        before: revenueOf(`2024-${month}`),
      })),
    );
    const withTea = lines.filter(({ product }) => product.includes('tea'));
    expect(tea.count).toBe(new Set(withTea.map(({ order }) => order.id)).size);
    expect(answers).toHaveLength(9);
  });

  it('names only functions that exist', async () => {
    const [, names] = /Calls: (.*?)\. /.exec(assistant.tools[2].description)!;
    for (const name of names.replace(/\(.*?\)/g, '').split(' ')) {
      const { code } = await ask('aggregate', { ...COUNT, annotations: { a: { call: name } } });
      expect([name, code]).not.toEqual([name, 'unknown_function']);
    }
  });
});

describe('what a user may see', () => {
  it('lists and describes it, and nothing else', async () => {
    const [staff, customer] = [
      await call('list_resources', {}),
      await call('list_resources', {}, 'c4'),
    ];
    expect(staff.text).toMatch(/order - One checkout.*\ncustomer\nfraud-check$/);
    expect(customer.text).toMatch(/order - One checkout.*\ncustomer$/);

    const describe = async (resource: string, id: string) =>
      (await call('describe_resource', { resource }, id)).text;
    const order = await describe('order', 'c4');
    expect(order.split('\n')).toEqual(
      expect.arrayContaining([
        'id: integer, key (more operators: is_even)',
        'stage: one of ["draft","paid","it\'s \\"void\\""]',
        'total: decimal - With tax',
        'labels: array of text',
        'address.post_code: text?',
        'box_size: float',
        'customer: one customer',
        'fee: decimal? (money in the currency at currency)',
        'revenue: decimal',
        'fees: decimal (money in the currency at currency)',
        'Resource line, reached only through relations',
      ]),
    );
    expect(order.length).toBeLessThan(1_500);
    expect(order).not.toMatch(/margin|check[^o]/);
    expect(await describe('customer', 'staff')).toContain('phone_number');
    expect(await describe('customer', 'c4')).not.toContain('phone');
  });

  it('names a currency by its public path, to those who may use that path', async () => {
    const currencies = {
      embedded: 'address.postCode',
      of_staff: 'customer.phoneNumber',
      hidden: 'note',
      key: 'customer',
    };
    const each = (value: (path: string) => unknown): any =>
      Object.fromEntries(Object.entries(currencies).map(([name, path]) => [name, value(path)]));
    const order = defineResource(Order, {
      exclude: ['note'],
      computed: each(() => ({ field: 'total' })),
      money: each((currency) => ({ currency })),
    });
    const priced = await startShop({
      options: { resources: [order, ...shopOptions.resources.slice(1)] },
    });
    const pathsFor = async (id: string) => {
      const { headers } = as(id).request;
      const { body } = await priced.send('GET', '/aggregation/order/meta', undefined, { headers });
      return body.fields.filter(({ money }) => money).map(({ currency }) => currency);
    };
    const [staff, customer] = [await pathsFor('staff'), await pathsFor('c4').finally(priced.close)];
    expect(staff).toEqual(['address.post_code', 'customer.phone_number', undefined, 'customer']);
    expect(customer).toEqual(['address.post_code', undefined, undefined, 'customer']);
  });

  it('holds scopes and runIn in both kinds of question', async () => {
    const own = orders.filter(({ customer }) => customer.code === 'c4');
    tenants.length = 0;
    expect((await ask('aggregate', COUNT, 'c4')).result).toEqual({ n: own.length });
    const { results } = await ask('list_rows', { select: ['id'] }, 'c4');
    expect(results).toEqual(own.map(({ id }) => ({ id })));
    expect(tenants).toEqual(['c4', 'c4']);
  });

  const nested = { query: { resource: 'fraud-check', ...COUNT } };
  const countOf = (resource: string) => ({ aggregations: { n: { type: 'count', resource } } });
  it.each([
    ['aggregate', countOf('fraud-check'), 'c4', 'forbidden'],
    ['aggregate', countOf('line'), 'staff', 'unknown_resource'],
    ['aggregate', { resource: 'fraud-check', ...COUNT }, 'c4', 'forbidden'],
    ['describe_resource', { resource: 'fraud-check' }, 'c4', 'forbidden'],
    ['list_rows', { resource: 'fraud-check' }, 'c4', 'forbidden'],
    ['aggregate', { ...COUNT, group_by: 'checks.risk_score' }, 'c4', 'forbidden'],
    ['aggregate', { ...COUNT, filters: where('id', '>', nested) }, 'c4', 'forbidden'],
    ['list_rows', { select: 'customer.phone_number' }, 'c4', 'unknown_field'],
    ['list_rows', { select: 'margin' }, 'staff', 'unknown_field'],
    ['list_rows', { resource: 'fraud-check' }, 'staff', 'unknown_resource'],
    ['list_rows', { resource: 'line' }, 'staff', 'unknown_resource'],
    ['list_rows', { resource: 'Line' }, 'staff', 'unknown_resource'],
    ['aggregate', { ...COUNT, group_by: 'id,stage,total' }, 'staff', 'limit_exceeded'],
    ['list_rows', { page: { size: 10_001 } }, 'staff', 'limit_exceeded'],
    ['aggregate', COUNT, 'nobody', 'forbidden'],
  ])('refuses %s of %j for %s', async (name, input, id, code) => {
    shop.clearStatements();
    expect(await ask(name, input, id)).toMatchObject({ isError: true, code });
    expect(shop.statements).toEqual([]);
  });

  it('runs the guards unless the application says not to', async () => {
    const input = { resource: 'order', ...COUNT };
    const user = { id: 'staff' };
    expect((await assistant.call('aggregate', input, { user })).text).toContain('forbidden');
    expect((await assistant.call('list_resources', {}, { user })).text).toContain('HTTP request');
    const { text } = await assistant.call('aggregate', input, { user, skipGuards: true });
    expect(JSON.parse(text).result).toEqual({ n: orders.length });
  });
});

describe('a mistake', () => {
  it.each([
    [{ ...COUNT, group_by: ['stag'] }, 'group_by[0]', /Did you mean 'stage'.*describe_resource/],
    [{ ...COUNT, filters: where('id', 'like', 1) }, 'filters.data.operator', /starts_with/],
    [{ aggregations: { n: { type: 'mode' } } }, 'aggregations.n.type', /median/],
    [{ ...COUNT, resource: 'orders' }, 'resource', /Did you mean 'order'/],
    [{ ...COUNT, resource: undefined }, 'resource', /resource is missing/],
    [{ ...COUNT, group_by: 'id', page: { size: 5 }, then: COUNT }, 'page', /has no page/],
    [{ ...COUNT, group_by: 'id', page: 2 }, 'page', /Expected an object/],
  ])('in %j comes back with its path and its fix', async (input, path, fix) => {
    const answer = await ask('aggregate', input);
    expect(answer).toMatchObject({ isError: true, path });
    expect(`${answer.message} ${answer.fix}`).toMatch(fix);
  });

  it('does not hint at a resource that is closed to the user', async () => {
    const input = { resource: 'fraud-checks' };
    expect((await call('describe_resource', input)).text).toContain("mean 'fraud-check'");
    expect((await call('describe_resource', input, 'c4')).text).not.toContain('Did you mean');
  });

  it.each([
    ['constructor', {}],
    ['aggregate', 'count them'],
    ['list_resources', { resource: 'order' }],
    ['list_resources', { page: 2 }],
  ])('such as %s with %j is a tool error', async (name, input) => {
    expect((await call(name, input)).isError).toBe(true);
  });

  it("of the application's is thrown, since no model can mend it", async () => {
    const computed = { broken: sql`no_such_function()`.as('integer') };
    const resources = [defineResource(Order, { computed })];
    const broken = await startShop({ options: { resources }, nest: { logger: false } });
    const input = { resource: 'order', select: 'broken' };
    const calling = broken.app.get(AssistantService).call('list_rows', input, as('staff'));
    await expect(calling.finally(broken.close)).rejects.toThrow('no_such_function');
  });
});

describe('a large answer', () => {
  const notLast = where('id', '<', orders.length);
  const notes = { aggregations: { note: { type: 'max', field: 'note' } }, group_by: 'id' };

  it.each([
    ['list_rows', { select: 'id,note', filters: notLast }],
    ['list_rows', { select: 'id,note', filters: notLast, page: { size: 97 } }],
    ['list_rows', { select: 'id', filters: notLast }],
    ['aggregate', { ...notes, filters: notLast, order_by: 'id', page: { size: 5_000 } }],
    ['aggregate', { ...notes, filters: notLast, then: { ...notes, order_by: 'id' } }],
  ])('of %s with %j says how to get each row once', async (name, input: any) => {
    const ids: number[] = [];
    let calls = 0;
    for (let next: object | undefined = {}; next; calls++) {
      const { results, count, more } = await ask(name, { ...input, ...next });
      ids.push(...results.map(({ id }) => id));
      expect(count).toBe(orders.length - 1);
      if (more) expect(more).toContain(`to ${ids.length} of ${count}`);
      const page = more && JSON.parse(/\{.*\}/.exec(more)![0]);
      next = more && (more.includes('last "then"') ? { then: { ...input.then, page } } : { page });
    }
    expect(ids).toEqual(orders.slice(0, -1).map(({ id }) => id));
    expect(calls).toBeGreaterThan(2);
    expect(calls).toBeLessThan(30);
  });

  it('is refused, with the way to read it, if one row is too large', async () => {
    const one = await ask('list_rows', { filters: where('id', '=', orders.length) });
    expect(one).toMatchObject({ isError: true, code: 'limit_exceeded' });
    expect(one.message).toMatch(/'note' alone has 30002.*substr/);
    const all = await ask('aggregate', {
      aggregations: { all: { type: 'array_agg', field: 'note' } },
    });
    expect(all.message).toMatch(/'all' alone.*pages/);
  });

  it('comes in pages where it is a description', async () => {
    const names = Array.from({ length: 60 }, (_, i) => `extra_${i}`);
    const each = (value: unknown): any => Object.fromEntries(names.map((name) => [name, value]));
    const labels = each({ description: 'Words. '.repeat(70) });
    const resources = [defineResource(Order, { computed: each({ field: 'id' }), labels })];
    const wide = await startShop({ options: { ...shopOptions, resources } });
    const page = async (page: number) =>
      (
        await wide.app
          .get(AssistantService)
          .call('describe_resource', { resource: 'order', page }, as('c4'))
      ).text;
    const [first, second] = [await page(1), await page(2).finally(wide.close)];
    expect(first).toMatch(/page 1 of 2\. Repeat the call with "page": 2\.$/);
    expect(`${first}\n${second}`.match(/^extra_\d+/gm)).toEqual(names);
  });
});

it('marks stored text as data, and keeps it inside its string', async () => {
  const { text } = await call('list_rows', {
    resource: 'order',
    select: 'note',
    page: { size: 1 },
  });
  expect(text).toMatch(/^\{"notice":"[^"]*stored data[^<\n]*$/);
  expect(text).toMatch(/^[ -~]*$/);
  expect(JSON.parse(text).results).toEqual([{ note: INJECTION }]);
});
