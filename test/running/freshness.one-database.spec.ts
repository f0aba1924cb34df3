import { Keyv } from 'keyv';
import { AggregationService, defineResource, sql } from 'nestjs-complex-filter';
import * as orm from 'typeorm';
import { createDatabase, startApp, type TestApp, type TestDatabase } from '../support/index.js';
import { COUNT, where } from '../support/kit.js';

@orm.Entity('shelf')
class Shelf {
  @orm.PrimaryColumn() id!: number;
  @orm.Column() floor!: number;
}

@orm.Entity('book')
class Book {
  @orm.PrimaryColumn() id!: number;
  @orm.ManyToOne(() => Shelf) shelf!: Shelf;
  @orm.ManyToMany(() => Reader, (reader) => reader.books) @orm.JoinTable() readers!: Reader[];
}

@orm.Entity('reader')
class Reader {
  @orm.PrimaryColumn() id!: number;
  @orm.ManyToMany(() => Book, (book) => book.readers) books!: Book[];
}

@orm.ViewEntity('storey', { expression: 'SELECT floor FROM shelf' })
class Storey {
  @orm.ViewColumn() floor!: number;
}

const kept = new Map<string, string>();
const store = new Keyv({ store: kept });
let database: TestDatabase;
/** Two instances of one application. */
let one: TestApp, other: TestApp;
/** Holds up the next request between its statement and what it does with the rows. */
let afterStatement: (() => Promise<unknown>) | undefined;

const start = () =>
  startApp({
    database,
    entities: [Shelf, Book, Reader, Storey],
    options: {
      cache: { ttl: 600_000, store, partition: () => 'all' },
      async runIn(_, run) {
        const result = await run(one.dataSource.manager);
        const pause = afterStatement;
        afterStatement = undefined;
        await pause?.();
        return result;
      },
      resources: [
        Shelf,
        Book,
        Storey,
        defineResource(Reader, {
          computed: { top: sql`SELECT max(floor) FROM shelf`.as('integer') },
        }),
      ],
    },
  });

beforeAll(async () => {
  database = await createDatabase();
  // PGlite has one session, so both instances send their statements through the first one's pool.
  one = await start();
  other = await start();
  await one.dataSource.manager.insert(Shelf, { id: 1, floor: 1 });
  await one.dataSource.manager.insert(Reader, { id: 1 });
  await one.dataSource.manager.insert(Book, { id: 1, shelf: { id: 1 } });
});
beforeEach(async () => {
  await moveTo(1);
  kept.clear();
});
afterAll(async () => {
  await other.close();
  await one.close();
  await database.drop();
});

const moveTo = (floor: number) => one.dataSource.manager.update(Shelf, 1, { floor });
const clear = (...resource: [any?]) => other.app.get(AggregationService).clearCache(...resource);

async function most(resource: string, field: string, headers?: Record<string, string>, app = one) {
  const aggregations = { most: { type: 'max', field } };
  return (await app.post(`/aggregation/${resource}`, { aggregations }, { headers })).body.most;
}
const floor = (headers?: Record<string, string>) => most('shelf', 'floor', headers);

describe("a request's headers", () => {
  // The shelf is on floor 1 for the first request, 2 for the second and 3 for the last.
  it.each<[Record<string, string>, number[]]>([
    [{ 'cache-control': 'no-cache' }, [1, 2, 2]],
    [{ 'cache-control': 'no-transform ,NO-Cache' }, [1, 2, 2]],
    [{ 'cache-control': 'max-age=0' }, [1, 2, 2]],
    [{ 'cache-control': 'max-age="0", max-age=600' }, [1, 2, 2]],
    [{ 'cache-control': 'max-age=soon' }, [1, 2, 2]],
    [{ pragma: 'no-cache' }, [1, 2, 2]],
    [{ 'cache-control': 'no-store' }, [1, 2, 3]],
    [{ 'cache-control': 'max-age="600"' }, [1, 1, 1]],
    [{ 'cache-control': 'max-age=600', pragma: 'no-cache' }, [1, 1, 1]],
    [{ 'cache-control': 'x-no-cache, note="a,no-cache,b"' }, [1, 1, 1]],
  ])('%j give the floors %j', async (headers, floors) => {
    const first = await floor();
    await moveTo(2);
    const second = await floor(headers);
    await moveTo(3);
    expect([first, second, await floor()]).toEqual(floors);
  });

  it('leave a fresh result standing when an older statement ends after it', async () => {
    const refresh = () => most('shelf', 'floor', { 'cache-control': 'no-cache' }, other);
    afterStatement = () => moveTo(2).then(refresh);
    expect(await floor()).toBe(1);
    await moveTo(3);
    expect(await floor()).toBe(2);
  });
});

it('an export that includes lists is not kept', async () => {
  const request = { select: ['id'], include: { readers: { select: ['id'] } } };
  const { status } = await one.post('/aggregation/book/rows?format=csv', request);
  expect([status, kept.size]).toEqual([200, 0]);
});

describe('clearCache, on another instance,', () => {
  it.each([
    ['the resource', 'shelf', 'floor'],
    ['a relation to it', 'book', 'shelf.floor'],
    ['a view of it', 'storey', 'floor'],
    ['a fragment that names it', 'reader', 'top'],
  ])('drops what was read from %s', async (_, resource, field) => {
    const first = await most(resource, field);
    await moveTo(2);
    const second = await most(resource, field);
    await clear(Shelf);
    const third = await most(resource, field);
    await moveTo(3);
    expect([first, second, third, await most(resource, field)]).toEqual([1, 1, 2, 2]);
  });

  it("drops what was read from the resource's junctions", async () => {
    const request = { ...COUNT, filters: where('books.id', '=', 1) };
    const count = async () => (await one.post('/aggregation/reader', request)).body.n;
    expect(await count()).toBe(0);
    await one.dataSource.manager.save(Book, { id: 1, readers: [{ id: 1 }] });
    await clear('book');
    expect(await count()).toBe(1);
  });

  it('keeps the results of other tables, unless it is given no resource', async () => {
    await floor();
    await moveTo(2);
    await clear('book');
    expect(await floor()).toBe(1);
    await clear();
    expect(await floor()).toBe(2);
  });

  it('reaches a statement that is running', async () => {
    afterStatement = () => moveTo(2).then(() => clear('shelf'));
    expect([await floor(), await floor()]).toEqual([1, 2]);
  });

  it('holds when the store loses what it wrote', async () => {
    await floor();
    await moveTo(2);
    const before = new Map(kept);
    await clear('shelf');
    for (const [key, value] of kept) if (value !== before.get(key)) kept.delete(key);
    expect(await floor()).toBe(2);
  });

  it('rejects if the store cannot write, or the resource is unknown', async () => {
    store.store = Object.assign(new Map(), { set: () => Promise.reject(new Error('down')) });
    await expect(clear('shelf').finally(() => (store.store = kept))).rejects.toThrow('to write');
    await expect(clear('shelv')).rejects.toMatchObject({ code: 'unknown_resource' });
  });
});
