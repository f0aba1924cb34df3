// Goes through every column type that TypeORM has for the database. The manual's table says what
// each should be, and so cannot fall behind.
import { readFileSync } from 'node:fs';
import { defineResource } from 'nestjs-complex-filter';
import { DataSource } from 'typeorm';
import { createDatabase, databaseKind, startApp, type TestApp } from '../support/index.js';
import { COUNT, queries, where } from './queries.js';
import { entityOf } from './table.js';

/** What the manual says of each of this database's types: `integer`, `left out` and so on. */
function documentedKinds(): Map<string, string> {
  const page = readFileSync('docs/column-types.md', 'utf8');
  const lines = page.split("## TypeORM's types")[1].split('\n## ')[0].split('\n');
  const place = { postgres: 2, mysql: 3, mariadb: 3, sqlite: 4 }[databaseKind];
  return new Map(
    lines.flatMap((line) => {
      const cells = line.startsWith('|') ? line.split('|') : [];
      const kind = cells[1]?.trim().replace(/,.*/, ' as bytes');
      return [...(cells[place] ?? '').matchAll(/`(.+?)`/g)].map(
        ([, type]) => [type, kind] as const,
      );
    }),
  );
}

const isMysql = databaseKind === 'mysql' || databaseKind === 'mariadb';
const UUIDS = ['0a000000-0000-4000-8000-00000000000a', '0b000000-0000-4000-8000-00000000000b'];
const INSTANTS = ['2024-03-01T09:30:00Z', '2024-11-02T23:00:01Z'];

interface Sample {
  /** Two values as answers show them, the lesser first. */
  shown: unknown[];
  /** The same as TypeORM is given them, where that differs. */
  saved?: unknown[];
  options?: object;
}

/** By the type's name, or else by its kind. */
const SAMPLES: Record<string, Sample> = {
  integer: { shown: [9, 10] },
  year: { shown: [1999, 2024] },
  decimal: { shown: [9.25, 10.1], options: { precision: 6, scale: 2 } },
  money: { shown: [9.25, 1000.1] },
  float: { shown: [0.1, 10.5] },
  text: { shown: ['a', 'b'] },
  enum: { shown: ['small', 'large'], options: { enum: ['small', 'large'] } },
  uuid: { shown: UUIDS },
  'uuid as bytes': {
    shown: UUIDS,
    saved: UUIDS.map((uuid) => Buffer.from(uuid.replaceAll('-', ''), 'hex')),
    options: isMysql ? { length: 16 } : {},
  },
  boolean: { shown: [false, true] },
  date: { shown: ['2024-02-29', '2024-11-01'] },
  instant: { shown: INSTANTS, saved: INSTANTS.map((instant) => new Date(instant)) },
  time: { shown: ['09:30:00', '17:00:05'] },
  duration: { shown: ['P0DT09H00M00S', 'P1DT00H00M01S'], saved: ['9 hours', '1 day 1 second'] },
  json: { shown: [{ n: 1 }, { n: 2 }] },
  array: { shown: [['a'], ['b', 'c']] },
  set: { shown: [['a'], ['b', 'c']], options: { enum: ['a', 'b', 'c'] } },
};

const database = await createDatabase();
const { supportedDataTypes } = new DataSource(database.options).driver;
const documented = documentedKinds();
/** TypeORM lists these for both servers, and takes them for MariaDB alone. */
const refusedByTypeOrm = databaseKind === 'mysql' ? ['uuid', 'inet4', 'inet6'] : [];
const columns = [...documented]
  .filter(([type]) => type.startsWith('simple-') || supportedDataTypes.includes(type as 'int'))
  .filter(([type]) => !refusedByTypeOrm.includes(type))
  .map(([type, kind]) => {
    const sample = SAMPLES[type] ?? SAMPLES[kind];
    return { type, kind, field: `of_${type.replace(/\W/g, '_')}`, ...sample };
  });
const working = columns.filter(({ shown }) => shown);
const others = columns.filter(({ shown }) => !shown);

const definitions = (of: typeof columns) =>
  Object.fromEntries(of.map(({ field, type, options }) => [field, { type, ...options }]));
const Item = entityOf('Item', definitions(working));
// No statement is sent for these, so their extensions need not be installed.
const Other = entityOf('Other', definitions(others), { synchronize: false });

async function seed(dataSource: DataSource) {
  if (databaseKind === 'postgres') {
    const standIn = () => dataSource.query('CREATE DOMAIN citext AS text');
    await dataSource.query('CREATE EXTENSION citext').catch(standIn);
  }
  await dataSource.synchronize();
  const row = (i: number) =>
    Object.fromEntries(working.map(({ field, shown, saved = shown }) => [field, saved[i]]));
  // The greater value comes first, and the lesser twice.
  const rows = [{ id: 1, ...row(1) }, { id: 2, ...row(0) }, { id: 3 }, { id: 4, ...row(0) }];
  await dataSource.transaction(async (manager) => {
    // mysql2 is set to write UTC, which a TIMESTAMP takes in the session's zone.
    if (isMysql) await manager.query("SET time_zone = '+00:00'");
    await manager.insert(Item, rows);
  });
}

let app: TestApp;
let items: ReturnType<typeof queries>;
beforeAll(async () => {
  const inBytes = working.filter(({ kind }) => kind === 'uuid as bytes');
  const storedAs = Object.fromEntries(inBytes.map(({ field }) => [field, 'uuid' as const]));
  // `pg` writes a Date into a column without a zone as the process's clock shows it.
  const storedTimezone = databaseKind === 'postgres' ? process.env.TZ : 'UTC';
  app = await startApp({
    database,
    seed,
    entities: [Item, Other],
    connection: { synchronize: false, installExtensions: false },
    options: { storedTimezone, resources: [defineResource(Item, { storedAs }), Other] },
  });
  items = queries(app, Item);
});
afterAll(async () => {
  await app?.close();
  await database.drop();
});

it("has a line in the manual for each of TypeORM's types", () => {
  expect(supportedDataTypes.filter((type) => !documented.has(type as string))).toEqual([]);
});

describe.each(working)('$type', ({ field, kind, shown: [low, high] }) => {
  it('is filtered by', async () => {
    if (kind === 'array') expect(await items.matching(field, 'has', 'c')).toEqual([1]);
    else if (kind === 'json') expect(await items.matching(`${field}.n`, '>', 1)).toEqual([1]);
    else {
      expect(await items.matching(field, '=', low)).toEqual([2, 4]);
      expect(await items.matching(field, 'in', [high, null])).toEqual([1, 3]);
      expect(await items.matching(field, '>', low)).toEqual([1]);
      expect(await items.measure('max', field)).toEqual(high);
    }
  });

  it('is grouped by', async () => {
    expect(await items.groups(field)).toEqual([
      [low, 2],
      [high, 1],
      [null, 1],
    ]);
  });

  it('is shown in rows, and paged by', async () => {
    const isOrdered = kind !== 'array' && kind !== 'json';
    const request = { select: ['id', field], order_by: isOrdered ? `-${field}` : undefined };
    const rows: unknown[] = [];
    let after: string | null = null;
    do {
      const { body } = await app.post('/aggregation/item/rows', {
        ...request,
        page: { size: 1, after },
      });
      rows.push(...body.results.map((row) => [row.id, row[field]]));
      after = body.next;
    } while (after && rows.length < 5);
    const values = { 1: high, 2: low, 3: null, 4: low };
    expect(rows).toEqual((isOrdered ? [1, 2, 4, 3] : [1, 2, 3, 4]).map((id) => [id, values[id]]));
  });
});

it('leaves the other types out of "*", and names those that it cannot use', async () => {
  for (const { field, type, kind } of others) {
    const filters = where(field, 'is_null');
    const { body } = await app.post('/aggregation/other', { ...COUNT, filters });
    const named = app.dataSource.driver.normalizeType({ type: type as 'int' });
    const reason = kind === 'shape' ? 'has no field' : `the type ${named} is not supported`;
    expect(body).toMatchObject({ code: 'unknown_field', message: expect.stringContaining(reason) });
  }
});
