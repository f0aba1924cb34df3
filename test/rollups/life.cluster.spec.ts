// A year in the life of two tenants, in a seeded order. Whatever has happened, an answer is that of
// the scan, the application's write works, and `install` brings the rollup back.
import type { RollupOptions } from 'nestjs-complex-filter';
import { throwAwayServers } from '../support/cluster.js';
import { createDatabase, type TestDatabase } from '../support/index.js';
import { diceFor, insertion, isServable, request, SCALE, write } from './generators.js';
import { DAMAGE, HARMLESS, HARMLESS_TO_ITS_TABLES, onEveryTable } from './life.js';
import { DAILY, sales, type ShopApp } from './shop.js';
import { clone, dump, psql, startTenant } from './tenants.js';

const SCHEMAS = ['a', 'b'];
const OWNERS = ['first', 'second'];
const OTHER_RELEASES: Record<string, RollupOptions>[] = [
  { daily: { time: 'at', keys: ['items', 'state'], values: ['amount', 'weight'] } },
  { renamed: DAILY },
];

interface Tenant {
  schema: string;
  /** A superuser's connection. */
  admin: ShopApp;
  /** The application under each role, and other releases of it. */
  apps: Record<string, ShopApp[]>;
  owner: string;
  /** Whether nothing has happened since its last install that may cost it its rollup. */
  isSound: boolean;
}

const start = throwAwayServers();
const dice = diceFor(70);
const tenants: Tenant[] = [];
let database: TestDatabase;

const appOf = ({ apps, owner }: Tenant): ShopApp => apps[owner][0];

async function handOver(tenant: Tenant, owner: string): Promise<void> {
  await tenant.admin.sql(`GRANT ALL ON SCHEMA ${tenant.schema} TO ${OWNERS};
    ${onEveryTable(`ALTER TABLE %s OWNER TO ${owner}`)}`);
  tenant.owner = owner;
}

async function createTables(tenant: Tenant): Promise<void> {
  await tenant.admin.sql(`CREATE SCHEMA IF NOT EXISTS ${tenant.schema}`);
  await tenant.admin.reset();
  await handOver(tenant, tenant.owner);
}

async function install(tenant: Tenant): Promise<void> {
  expect(await appOf(tenant).rollups.install()).toMatchObject([{ ok: true }]);
  tenant.isSound = true;
}

/** It is damaged when it has returned. The other tenant is not. */
const damaging =
  (happen: (tenant: Tenant, other: Tenant) => unknown) => async (tenant: Tenant, other: Tenant) => {
    await happen(tenant, other);
    tenant.isSound = false;
  };

/** For statements that name the rollup's objects, and so need those to be whole. */
const onRollup = (statements: string) => async (tenant: Tenant) => {
  if (!tenant.isSound) await install(tenant);
  await tenant.admin.sql(statements);
};

const mapValues = <From, To>(table: Record<string, From>, map: (value: From) => To) =>
  Object.fromEntries(Object.entries(table).map(([title, value]) => [title, map(value)]));

type Event = (tenant: Tenant, other: Tenant) => Promise<unknown>;

const EVENTS: Record<string, Event> = {
  ...mapValues(HARMLESS, (statements) => (tenant: Tenant) => tenant.admin.sql(statements)),
  ...mapValues(HARMLESS_TO_ITS_TABLES, onRollup),
  ...mapValues(DAMAGE, ([, statements]) => damaging(onRollup(statements))),
};

const LARGE_EVENTS: Record<string, Event> = {
  'a new owner': damaging((tenant) =>
    handOver(
      tenant,
      OWNERS.find((owner) => owner !== tenant.owner)!,
    ),
  ),
  'a clone of the other tenant': damaging((tenant, other) => {
    clone(database, other.schema, tenant.schema);
    tenant.owner = other.owner;
  }),
  'a new schema beside the archived one': damaging(async (tenant) => {
    await tenant.admin.sql(`DROP SCHEMA IF EXISTS archive CASCADE;
      ALTER SCHEMA ${tenant.schema} RENAME TO archive`);
    await createTables(tenant);
    await install(tenant);
    await tenant.admin.sql('TRUNCATE archive.sale; INSERT INTO archive.sale DEFAULT VALUES');
    await appOf(tenant).expectServed();
  }),
  'a reload of its data': async (tenant) => {
    if (!tenant.isSound) await install(tenant);
    const script = dump(database, '--data-only', `--schema=${tenant.schema}`);
    await tenant.admin.sql('DELETE FROM sale; DELETE FROM shop');
    psql(database, script);
  },
  'a publication that comes or goes': async ({ admin }) => {
    const { length } = await admin.sql('SELECT FROM pg_publication');
    await admin.sql(length ? 'DROP PUBLICATION pub' : 'CREATE PUBLICATION pub FOR ALL TABLES');
  },
  'releases that install at once': damaging(async (tenant) => {
    const releases = dice.several(2, 3, tenant.apps[tenant.owner]);
    await Promise.all([
      ...releases.map(({ rollups }) => rollups.install()),
      appOf(tenant).sql(insertion(dice, 20)),
    ]);
  }),
  'a drop': damaging((tenant) => appOf(tenant).rollups.drop()),
};

beforeAll(async () => {
  const server = await start('postgres-15');
  database = await createDatabase(server.url);
  psql(database, OWNERS.map((owner) => `CREATE ROLE ${owner} LOGIN;`).join(''));
  for (const schema of SCHEMAS) {
    const admin = await startTenant(database, schema);
    const tenant: Tenant = { schema, admin, apps: {}, owner: OWNERS[0], isSound: false };
    tenants.push(tenant);
    await createTables(tenant);
    for (const username of OWNERS) {
      tenant.apps[username] = [];
      for (const rollups of [{ daily: DAILY }, ...OTHER_RELEASES]) {
        const app = await startTenant(database, schema, { username, sale: { rollups } });
        tenant.apps[username].push(app);
      }
    }
  }
});

/** The servers stop in an `afterAll` that was declared earlier, and so runs first. */
async function closeAll(): Promise<void> {
  for (const { admin, apps } of tenants) {
    for (const app of [admin, ...Object.values(apps).flat()]) await app.close();
  }
}

async function work(tenant: Tenant): Promise<void> {
  const app = appOf(tenant);
  const writes = dice.list(1, dice.pick([2, 2, 24]), () => write(dice)).join(';');
  await Promise.all([app.sql(writes), dice.chance(40) && app.rollups.fold()]);
  const asked = request(dice);
  if (tenant.isSound && isServable(asked)) await app.expectServed(undefined, [asked]);
  else await app.compare(asked);
}

it(
  'the answer is that of the scan, and every write works',
  async () => {
    const story: string[] = [];
    try {
      for (let step = 0; step < 70 * SCALE; step++) {
        const [tenant, other] = dice.chance(50) ? tenants : tenants.toReversed();
        const [title, happen] = dice.pick(Object.entries(dice.chance(45) ? LARGE_EVENTS : EVENTS));
        story.push(`${tenant.schema}: ${title}`);
        await happen(tenant, other);
        await appOf(tenant).sql(sales(1, 20));
        for (const each of tenants) await work(each);
        if (dice.chance(50)) await install(tenant);
      }
      for (const tenant of tenants) {
        await install(tenant);
        expect(await appOf(tenant).rollups.verify()).toMatchObject([{ ok: true }]);
      }
    } catch (cause) {
      throw new Error(`After:\n${story.slice(-12).join('\n')}\n${cause}`, { cause });
    } finally {
      await closeAll();
    }
  },
  180_000 * Math.max(1, SCALE),
);
