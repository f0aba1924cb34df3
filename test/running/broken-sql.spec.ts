import { Controller, Get } from '@nestjs/common';
import { defineResource, Filter, Filterable, type RequestFilter, sql } from 'nestjs-complex-filter';
import { Column, DataSource, Entity, ManyToOne, PrimaryColumn } from 'typeorm';
import { startApp, type TestApp } from '../support/index.js';
import { COUNT, where } from '../support/kit.js';
import { recordedLog } from '../support/recorded-log.js';

@Entity('depot')
class Depot {
  @PrimaryColumn() id!: number;
}

@Entity('parcel')
class Parcel {
  @PrimaryColumn() id!: number;
  @Column() weight!: number;
  @ManyToOne(() => Depot) depot!: Depot;
}

@Controller('parcels')
@Filterable(Parcel)
class ParcelController {
  constructor(private readonly db: DataSource) {}

  @Get()
  list(@Filter() filter: RequestFilter) {
    const query = this.db.createQueryBuilder(Parcel, 'parcel').leftJoin('parcel.depot', 'depot');
    return filter.run(query.take(5), (filtered) => filtered.getManyAndCount());
  }

  @Get('found')
  find(@Filter() filter: RequestFilter<Parcel>) {
    return this.db.manager.findBy(Parcel, filter.where);
  }
}

const { logger, warnings } = recordedLog();
const broken = (value: unknown) => sql`no_such_function(${value})`.as('integer');
const weight = sql.field('weight');
let app: TestApp;

beforeAll(async () => {
  app = await startApp({
    entities: [Depot, Parcel],
    controllers: [ParcelController],
    nest: { logger },
    seed: ({ manager }) => manager.insert(Parcel, { id: 1, weight: 2 }),
    options: {
      resources: [
        defineResource(Depot, { computed: { size: broken(sql.field('id')) } }),
        defineResource(Parcel, {
          computed: {
            sound: sql`${weight} + 1`.as('integer'),
            ...Object.fromEntries(['a', 'b', 'c', 'd', 'e'].map((name) => [name, broken(weight)])),
          },
        }),
      ],
      comparisons: [{ name: 'odd', compare: ({ field }) => sql`${broken(field)} = 1` }],
      aggregations: [{ name: 'mode', aggregate: ({ field }) => broken(sql`max(${field})`) }],
      functions: [{ name: 'usual', compute: () => broken(1) }],
    },
  });
});
beforeEach(() => (warnings.length = 0));
afterAll(() => app.close());

const sum = (field: string, type = 'sum') => ({ aggregations: { n: { type, field } } });
const ask = (request: object) => app.post('/aggregation/parcel', request);
const count = (...condition: Parameters<typeof where>) =>
  ask({ ...COUNT, filters: where(...condition) });

it.each([
  ["resource 'parcel', field 'a'", () => ask(sum('a'))],
  ["resource 'depot', field 'size'", () => ask({ ...COUNT, group_by: 'depot.size' })],
  ["resource 'parcel', field 'weight', operator 'odd'", () => count('weight', 'odd')],
  ["resource 'parcel', field 'weight', aggregation 'mode'", () => ask(sum('weight', 'mode'))],
  ["resource 'parcel', field 'id', function 'usual'", () => count('id', '=', { func: 'usual' })],
  ["resource 'parcel', field 'b'", () => app.get('/aggregation/parcel/rows?format=csv&select=b')],
  ["resource 'parcel', field 'c'", () => app.get('/parcels', { filters: where('c', '=', 1) })],
  ["resource 'parcel', field 'd'", () => app.get('/parcels/found', { ordering: 'd' })],
])('logs %s, and tells the client nothing', async (place, send) => {
  expect((await send()).body).toEqual({ statusCode: 500, message: 'Internal server error' });
  expect(warnings).toEqual([expect.stringContaining(`your SQL for (${place}): `)]);
  expect(warnings[0]).toContain('no_such_function');
});

it('names each fragment of the statement, since any can be the one', async () => {
  await ask({ ...sum('e'), group_by: 'sound' });
  expect(warnings[0].match(/field '\w+'/g)!.sort()).toEqual(["field 'e'", "field 'sound'"]);
});

it('logs nothing for a statement that works', async () => {
  expect([(await ask(sum('sound'))).body, warnings]).toEqual([{ n: 3 }, []]);
});
