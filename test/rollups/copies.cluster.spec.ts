// Dumps, clones, renamed schemas and subscribers.
import { readFileSync } from 'node:fs';
import { until } from '../running/slow.js';
import { throwAwayServers } from '../support/cluster.js';
import { createDatabase, type TestDatabase } from '../support/index.js';
import { OBJECTS } from './life.js';
import { sales, type ShopApp, startShop } from './shop.js';
import { clone, dump, psql, startTenant } from './tenants.js';

const OK = [{ ok: true }];

const start = throwAwayServers();
let server: Awaited<ReturnType<typeof start>>;
let database: TestDatabase;
let shops: ShopApp[];

beforeAll(async () => {
  server = await start('postgres-15', { settings: { wal_level: 'logical' } });
});
beforeEach(async () => {
  [database, shops] = [await createDatabase(server.url), []];
});
afterEach(async () => {
  for (const shop of shops) await shop.close();
});

async function kept(starting: Promise<ShopApp>): Promise<ShopApp> {
  shops.push(await starting);
  return starting;
}

async function newTenant(schema: string): Promise<ShopApp> {
  psql(database, `CREATE SCHEMA ${schema}`);
  const shop = await kept(startTenant(database, schema));
  await shop.reset();
  return shop;
}

async function expectMended(shop: ShopApp, reason: RegExp) {
  await shop.expectScanned(reason);
  expect(await shop.rollups.install()).toMatchObject(OK);
  await shop.expectServed();
}

it.each([
  ['this format', (a: ShopApp) => a.rollups.install(), /restored/],
  [
    'format 1',
    (a: ShopApp) => a.sql(readFileSync('test/rollups/format-1.sql', 'utf8')),
    /another format/,
  ],
])("a clone of a tenant with %s keeps out of that tenant's rollup", async (_, install, reason) => {
  const a = await newTenant('a');
  await install(a);
  clone(database, 'a', 'b');
  await a.rollups.install();
  const b = await kept(startTenant(database, 'b'));
  for (const write of [
    sales(1, 50),
    'DELETE FROM sale WHERE id < 9',
    'TRUNCATE sale',
    sales(1, 9),
  ]) {
    await b.sql(write);
    await b.rollups.fold();
    await a.expectServed();
  }
  await expectMended(b, reason);
  await b.rollups.drop();
  expect(await b.sql(OBJECTS)).toEqual([]);
  await a.expectServed();
});

it('an archived schema keeps out of the one that took its name', async () => {
  await (await newTenant('a')).rollups.install();
  psql(database, 'ALTER SCHEMA a RENAME TO archive');
  const a = await newTenant('a');
  await a.rollups.install();
  const archive = await kept(startTenant(database, 'archive'));
  await archive.sql(`${sales(1, 50)}; TRUNCATE sale; ${sales(1, 9)}`);
  await a.expectServed();
  await expectMended(archive, /renamed/);
  await a.expectServed();
});

it('a schema that had another name during a write is not trusted', async () => {
  const a = await newTenant('a');
  await a.rollups.install();
  psql(database, 'ALTER SCHEMA a RENAME TO x; DELETE FROM x.sale; ALTER SCHEMA x RENAME TO a');
  await expectMended(a, /logged/);
});

describe('a dump', () => {
  let source: ShopApp;
  let other: TestDatabase;

  beforeEach(async () => {
    source = await kept(startShop({ database }));
    await source.reset();
    await source.rollups.install();
    await source.sql(sales(1, 50));
    other = await createDatabase(server.url);
  });

  it('of everything gives a rollup that has to be installed again', async () => {
    psql(other, dump(database));
    const copy = await kept(startShop({ database: other }));
    await copy.sql(sales(1, 50));
    await expectMended(copy, /restored/);
  });

  it.each([[[]], [['--inserts']]])('of the data %j is counted once', async (options) => {
    const copy = await kept(startShop({ database: other }));
    await copy.reset();
    await copy.rollups.install();
    await copy.sql('DELETE FROM shop; DELETE FROM sale');
    psql(other, dump(database, '--data-only', ...options));
    expect(await copy.sql('SELECT count(*)::int FROM sale')).toEqual([{ count: 1250 }]);
    await copy.expectServed();
  });

  it('of the data that switches the triggers off is noticed', async () => {
    const copy = await kept(startShop({ database: other }));
    await copy.rollups.install();
    psql(other, dump(database, '--data-only', '--disable-triggers'));
    await expectMended(copy, /trigger/);
  });
});

it('a subscriber goes on when the publisher installs, and can have a rollup of its own', async () => {
  const publisher = await kept(startShop({ database }));
  await publisher.reset();
  const subscriber = await kept(startShop({ database: await createDatabase(server.url) }));
  await subscriber.rollups.install();
  // On the same server, a subscription cannot make its own slot.
  await publisher.sql('CREATE PUBLICATION everything FOR ALL TABLES');
  await publisher.sql(`SELECT pg_create_logical_replication_slot('copy', 'pgoutput')`);
  await subscriber.sql(`CREATE SUBSCRIPTION copy CONNECTION '${database.url}'
    PUBLICATION everything WITH (create_slot = false)`);
  await subscriber.rollups.drop();

  const total = async (shop: ShopApp) => JSON.stringify(await shop.sql('SELECT sum(id) FROM sale'));
  async function expectReplicated() {
    await publisher.sql(`${sales(1, 50)}; UPDATE sale SET items = items + 1 WHERE id % 5 = 0;
      DELETE FROM sale WHERE id % 50 = 7`);
    await publisher.rollups.fold();
    await until(async () => (await total(subscriber)) === (await total(publisher)));
    await publisher.expectServed();
  }
  expect(await publisher.rollups.install()).toMatchObject(OK);
  await expectReplicated();
  await subscriber.rollups.install();
  await expectReplicated();
  await subscriber.expectServed();
});

it('a rollup that a publication keeps unlogged is not trusted on a replica or after a crash', async () => {
  const shop = await kept(startShop({ database }));
  await shop.reset();
  await shop.sql('CREATE PUBLICATION everything FOR ALL TABLES');
  await shop.rollups.install();

  const replica = await start('postgres-15', { upstream: server.url });
  const url = Object.assign(new URL(database.url), { port: replica.port }).href;
  const reader = await kept(startShop({ database, connection: { url, synchronize: false } }));
  await reader.expectScanned(/unlogged/);

  await server.halt('SIGQUIT');
  await server.resume();
  await shop.sql(sales(1, 20));
  await expectMended(shop, /emptied/);
});
