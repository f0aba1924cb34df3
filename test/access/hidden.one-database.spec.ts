import { Exclude, Expose, instanceToPlain, Transform, Type } from 'class-transformer';
import { defineResource, type ResourceOptions } from 'nestjs-complex-filter';
import {
  ChildEntity,
  Column,
  Entity,
  EntitySchema,
  ManyToOne,
  PrimaryColumn,
  TableInheritance,
} from 'typeorm';
import { recordedLog, startApp, type TestApp } from '../support/index.js';
import { COUNT, where } from '../support/kit.js';

class Base {
  @PrimaryColumn() id!: number;
  @Exclude() @Column({ default: 'x' }) inherited!: string;
}

class Address {
  @Column({ default: 'x' }) city!: string;
  @Exclude() @Column({ default: 'x' }) street!: string;
}

@Entity()
class Person extends Base {
  @Column({ default: 'x' }) name!: string;
  @Exclude() @Column({ default: 'x' }) excluded!: string;
  @Exclude({ toPlainOnly: true }) @Column({ default: 'x' }) outwards!: string;
  @Exclude({ toClassOnly: true }) @Column({ default: 'x' }) inwards!: string;
  @Expose({ groups: ['admin'] }) @Column({ default: 'x' }) grouped!: string;
  @Transform(({ value }) => value.toUpperCase()) @Column({ default: 'x' }) changed!: string;
  @Column(() => Address) address!: Address;
  @Exclude() @Column(() => Address) billing!: Address;
  @Type(() => Base, { discriminator: { property: 'kind', subTypes: [] } })
  @Column('simple-json', { nullable: true })
  extra!: object;
}

@Exclude()
@Entity()
class Vault {
  @Expose() @PrimaryColumn() id!: number;
  @Expose() @Transform(({ obj }) => obj.contents.trim()) @Column({ default: 'x' }) label!: string;
  @Column({ default: 'x' }) contents!: string;
  @Expose() get size() {
    return this.contents.length;
  }
}

@Entity()
@TableInheritance({ column: { name: 'kind', type: 'varchar' } })
class Account {
  @PrimaryColumn() id!: number;
}

@ChildEntity()
class BankAccount extends Account {
  @Column({ nullable: true }) bank!: string;
  @Exclude() @Column({ nullable: true }) iban!: string;
}

const SECRETS = `password passwordHash hashedPassword password_digest passwordhash password2 apiKey
  APIKey stripe_api_key accessToken refreshTokenHash clientSecret totpSecret privateKey salt
  recoveryCodes credentials`.split(/\s+/);
const PLAIN = `tokenCount passwordHint keyword sortKey contentHash secretary basalt postCode
  tokenType`.split(/\s+/);
const Names = new EntitySchema<any>({
  name: 'Names',
  columns: {
    id: { type: Number, primary: true },
    ...Object.fromEntries([...SECRETS, ...PLAIN].map((name) => [name, { type: String }])),
    renamed: { type: String, name: 'api_secret' },
    hasPassword: { type: Boolean },
    inputTokens: { type: Number },
  },
});

@Entity()
class Order {
  @PrimaryColumn() id!: number;
  @Column() price!: number;
  @Column() customerId!: number;
  @ManyToOne(() => Person) customer!: Person;
  @Exclude() @Column({ nullable: true }) sellerId!: number;
  @ManyToOne(() => Person) seller!: Person;
}

const { logger, warnings } = recordedLog();
const net = { type: 'sum', field: 'price' };
const measures = { net, gross: { type: 'formula', expression: { field: 'net' } } };
/** What each test makes of the orders' options. */
let asked: Pick<ResourceOptions, 'fields' | 'exclude' | 'uses'>;
let app: TestApp;

const start = (...resources: any[]) =>
  startApp({
    entities: [Person, Vault, Account, BankAccount, Names, Order],
    nest: { logger },
    options: { resources },
    async seed({ manager }) {
      await manager.insert(Person, { id: 7 });
      await manager.insert(Vault, { id: 1 });
      await manager.insert(Order, { id: 1, price: 5, customerId: 7, sellerId: 7 });
    },
  });

beforeAll(async () => {
  const order = defineResource(Order, {
    fields: () => (asked.fields ?? '*') as any,
    exclude: () => (asked.exclude ?? []) as any,
    uses: () => (asked.uses ?? {}) as any,
    measures,
  });
  app = await start(Person, Vault, Account, Names, order);
});
beforeEach(() => (asked = {}));
afterAll(() => app.close());

const meta = async (name: string, on = app) => (await on.get(`/aggregation/${name}/meta`)).body;
const names = (described: any[] = []) => described.map(({ name }) => name).sort();
const fieldsOf = async (name: string, on = app) => names((await meta(name, on)).fields);
const codeOf = async (name: string, body: object) =>
  (await app.post(`/aggregation/${name}`, { ...COUNT, ...body })).body.code;

describe("'*'", () => {
  it('has just the properties that class-transformer shows', async () => {
    const person = await app.dataSource.manager.findOneByOrFail(Person, { id: 7 });
    const { address, ...own } = instanceToPlain(person);
    const shown = [...Object.keys(own), ...Object.keys(address).map((key) => `address.${key}`)];
    expect(await fieldsOf('person')).toEqual(shown.sort());
    expect(shown).toEqual(['address.city', 'changed', 'extra', 'id', 'inwards', 'name']);
    expect(await fieldsOf('vault')).toEqual(['id', 'label']);
    expect(await fieldsOf('account')).toEqual(['bank', 'id']);
  });

  it('goes by the last words of a name', async () => {
    expect(await fieldsOf('names')).toEqual([...PLAIN, 'id', 'hasPassword', 'inputTokens'].sort());
  });

  it('treats a secret as a field that does not exist', async () => {
    const refusalOf = async (name: string) => {
      const { body } = await app.post('/aggregation/names/rows', {
        filters: where(name, '*', 'a'),
      });
      return JSON.stringify(body).replace(name, 'NAME');
    };
    expect(await refusalOf('clientSecret')).toBe(await refusalOf('nothingAtAll'));
    expect(await codeOf('order', { group_by: 'customer.excluded' })).toBe('unknown_field');
  });

  it('says at start what it left out', () => {
    const about = (name: string) => warnings.find((text) => text.includes(`'${name}'`));
    expect(about('person')).toMatch(/excluded \(class-transformer.*name it in the option fields/);
    expect(about('names')).toMatch(/apiKey \(its name/);
    expect(about('order')).toMatch(/seller \(it has the same key as sellerId\)/);
  });
});

it('fixed fields open a secret by its name, and choose among the measures', async () => {
  warnings.length = 0;
  const own = await start(
    defineResource(Vault, { fields: ['*', 'contents'] }),
    defineResource(Person, { fields: ['id', 'address'], measures: { people: { type: 'count' } } }),
    defineResource(Order, { fields: ['id', 'gross'], measures }),
  );
  try {
    expect(await fieldsOf('vault', own)).toEqual(['contents', 'id', 'label']);
    expect(await fieldsOf('person', own)).toEqual(['address.city', 'id']);
    expect(names((await meta('person', own)).measures)).toEqual(['people']);
    expect(names((await meta('order', own)).measures)).toEqual(['gross']);
    expect(warnings.filter((text) => text.includes('leaves out'))).toEqual([]);
  } finally {
    await own.close();
  }
});

describe('a foreign key and its relation', () => {
  const PATHS = ['customer', 'customerId', 'customer_id', 'customer.id', 'customer.pk'];

  it.each<typeof asked>([
    { exclude: ['customerId'] },
    { exclude: ['customer'] },
    { uses: { customerId: [] } },
    { uses: { customer: ['filter'] } },
  ])('are both closed by %j', async (options) => {
    for (const group_by of PATHS) expect(await codeOf('order', { group_by })).toBeUndefined();
    asked = options;
    for (const group_by of PATHS) expect(await codeOf('order', { group_by })).toBe('unknown_field');
    expect((await app.get('/aggregation/order/rows')).body.results).toEqual([{ id: 1, price: 5 }]);
  });

  it('are both secrets if one is, until fields names one', async () => {
    expect(await codeOf('order', { group_by: 'seller' })).toBe('unknown_field');
    asked = { fields: ['*', 'seller'] };
    expect(await codeOf('order', { group_by: 'seller.name' })).toBeUndefined();
  });
});

it.each<typeof asked>([{ exclude: ['net'] }, { fields: ['id', 'gross'] }, { uses: { net: [] } }])(
  '%j closes a named measure, which others may still be made of',
  async (options) => {
    const ask = async (type: string) =>
      (await app.post('/aggregation/order', { aggregations: { n: { type } } })).body;
    // Often enough for the plan to be kept.
    for (let round = 0; round < 3; round++) expect(await ask('net')).toEqual({ n: 5 });
    asked = options;
    expect((await ask('net')).code).toBe('unknown_aggregation');
    expect((await ask('nett')).message).not.toContain("'net'");
    expect(await ask('gross')).toEqual({ n: 5 });
    expect(names((await meta('order')).measures)).toEqual(['gross']);
    expect((await app.get('/aggregation/order/rows')).status).toBe(200);
  },
);
