import { ApiSecurity, DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import Ajv from 'ajv';
import { defineResource } from 'nestjs-complex-filter';
import type { TestApp } from '../support/index.js';
import { Customer, Order, startShop, TokenGuard } from '../support/shop.js';

async function documented(options = {}) {
  let document: any;
  const about = new DocumentBuilder().addBearerAuth().build();
  const configure = (app) => (document = SwaggerModule.createDocument(app, about));
  const shop = await startShop({ options, configure });
  return { shop, document: JSON.parse(JSON.stringify(document)) };
}

let shop: TestApp;
let document: any;
beforeAll(async () => ({ shop, document } = await documented()));
afterAll(() => shop.close());

it("names a resource's fields, measures and row", () => {
  const { schemas } = document.components;
  expect(schemas['order.Field'].enum).toEqual(
    expect.arrayContaining(['id', 'is_large', 'address.city', 'customer', 'lines']),
  );
  expect(schemas['order.Measure'].enum).toEqual(['revenue', 'paid', 'cities', 'fees']);
  expect(schemas['order.Row'].properties).toMatchObject({
    stage: { type: 'string', enum: ['draft', 'paid', 'it\'s "void"'] },
    total: { type: 'number', description: 'With tax' },
    fee: { type: 'number' },
    shipped_at: { type: 'string', format: 'date-time', nullable: true },
    labels: { type: 'array', items: { type: 'string' } },
  });
});

it.each([
  ['post', '/rows', {}],
  [
    'post',
    '/rows',
    { select: ['is_large', 'customer.name'], include: { lines: {}, customer: {} } },
  ],
  ['post', '/rows', { select: '*,fee', facets: { customer: { label: 'customer.name' } } }],
  ['get', '/rows', undefined],
  ['get', '/rows/{key}', undefined],
  ['post', '', { aggregations: ['revenue'], group_by: ['stage'] }],
  ['post', '', { aggregations: { n: { type: 'count' } } }],
])(
  'has schemas that the real %s of order%s with %j and its answer fit',
  async (method, end, body) => {
    const path = `/aggregation/order${end}`;
    const { requestBody, responses } = document.paths[path][method];
    const { components } = document;
    const ajv = new Ajv({ nullable: true, unknownFormats: 'ignore', logger: false });
    const fits = ({ content }: any, value: unknown) =>
      ajv.validate({ allOf: [content['application/json'].schema], components }, value);
    const headers = { authorization: 'Bearer staff' };
    const { status, body: answer } = await shop.send(
      method.toUpperCase(),
      path.replace('{key}', '7'),
      body,
      { headers },
    );

    expect([status, fits(responses[200], answer), ajv.errors]).toEqual([200, true, null]);
    expect(!body || fits(requestBody, body)).toBe(true);
    const wrong = end
      ? { ...answer, total: 'much', results: [{ total: 'much' }] }
      : { revenue: 'much' };
    expect(fits(responses[200], wrong)).toBe(false);
  },
);

it('names nothing that is hidden from some user', () => {
  const text = JSON.stringify(document);
  expect(text).not.toMatch(/margin|phone_number|risk_score|"checks"|is_even/);
  expect(Object.keys(document.paths)).toEqual(
    expect.arrayContaining(['/aggregation/customer/rows', '/aggregation/fraud-check']),
  );
});

it('says who must sign in, and by the scheme that the guards name', async () => {
  @ApiSecurity('key')
  class KeyGuard extends TokenGuard {}
  @ApiSecurity('tenant')
  class TenantGuard {
    canActivate = () => true;
  }
  const securityOf = ({ paths }: any, name: string) => {
    const { security, responses } = paths[`/aggregation/${name}`].post;
    return [security, 401 in responses];
  };
  expect(securityOf(document, 'order')).toEqual([[{ bearer: [] }], true]);

  const own = await documented({
    guards: undefined,
    resources: [
      defineResource(Order, { guards: [KeyGuard, new TenantGuard()] }),
      defineResource(Customer, { name: 'société', guards: [] }),
    ],
  });
  await own.shop.close();
  const either = [
    { bearer: [], tenant: [] },
    { key: [], tenant: [] },
  ];
  expect(securityOf(own.document, 'order')).toEqual([either, true]);
  expect(securityOf(own.document, 'société')).toEqual([undefined, false]);
  expect(Object.keys(own.document.components.schemas).join('')).toMatch(/^[\w.-]+Row[\w.-]+$/);
});
