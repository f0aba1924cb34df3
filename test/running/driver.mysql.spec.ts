import { createRequire } from 'node:module';
import { createDatabase, type TestDatabase } from '../support/index.js';
import { Job, startSlowApp } from './slow.js';

let database: TestDatabase;
beforeAll(async () => (database = await createDatabase()));
afterAll(() => database.drop());

it("refuses a mysql2 that would paste a client's value into a literal '?'", async () => {
  const driver = createRequire(import.meta.url)('mysql2-3.16');
  expect(driver.format("SELECT '?', ?", ['value'])).toContain("''value''");
  await expect(startSlowApp(database, { connection: { driver } })).rejects.toThrow('mysql2 3.17');
});

it("leaves a connection in the smallest of the nodes' pools", async () => {
  const node = { url: database.url };
  const replication = { master: node, slaves: [{ ...node, poolSize: 3 }] };
  const app = await startSlowApp(database, {
    connection: { url: undefined, replication },
    limits: { queue: 0 },
  });
  // TypeORM 0.3 has no size for a single node, but the module must count the same on both.
  const running = [app.stall(), app.stall()];
  await app.untilStalled(2);
  expect(await app.stall().code).toBe('overloaded');
  expect(await app.dataSource.manager.count(Job)).toBe(2);
  await Promise.all(running.map(({ abort }) => abort()));
  await app.close();
});
