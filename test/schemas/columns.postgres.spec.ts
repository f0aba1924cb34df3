import { defineResource, FilterService, sql } from 'nestjs-complex-filter';
import {
  Column,
  type DataSource,
  Entity,
  ManyToOne,
  PrimaryColumn,
  ViewColumn,
  ViewEntity,
} from 'typeorm';
import { startApp, type TestApp } from '../support/index.js';
import { COUNT, queries, where } from './queries.js';

@Entity('depot')
class Depot {
  @PrimaryColumn() id!: number;
  @Column() city!: string;
}

@Entity('parcel', { schema: 'Other Schema' })
class Parcel {
  @PrimaryColumn() id!: number;
  @Column('integer', { array: true }) sizes!: number[];
  @Column('text', { array: true }) notes!: string[];
  @Column('enum', { enum: ['air', 'sea'], array: true }) legs!: string[];
  @Column('enum', { enum: ['sent', 'lost'] }) state!: string;
  @Column('real') weight!: number;
  @Column('json') label!: object;
  @Column('timestamp') packedAt!: Date;
  @Column('point') place!: string;
  @Column() year!: number;
  @ManyToOne(() => Depot) depot!: Depot;
}

@ViewEntity('parcel_view', {
  expression: 'SELECT id, state, sizes, "packedAt" FROM "Other Schema".parcel',
})
class ParcelView {
  @ViewColumn() id!: number;
  @ViewColumn() state!: string;
  @ViewColumn() sizes!: number[];
  @ViewColumn() packedAt!: Date;
}

async function seed(dataSource: DataSource) {
  await dataSource.query('CREATE SCHEMA "Other Schema"');
  await dataSource.synchronize();
  await dataSource.query(`
    INSERT INTO depot VALUES (1, 'Kiel'), (2, 'Graz');
    INSERT INTO "Other Schema".parcel (id, sizes, notes, legs, state, weight, label, "packedAt", place, year, "depotId")
    VALUES (1, '{1,2}', '{"a,b"}', '{air}', 'sent', 0.1, '{"to": "Jo"}', '2024-01-15 12:00', '(1,1)', 0, 1),
           (2, '{1,2}', '{a,b}', '{air,sea}', 'lost', 0.5, '{"to":"Jo"}', '2024-07-15 12:00', '(9,9)', 0, 1),
           (3, '{}', '{}', '{}', 'lost', 2, '{"to": "Al"}', '2024-07-16 00:30', '(1,2)', 0, 2)`);
}

let app: TestApp;
let parcels: ReturnType<typeof queries>;
beforeAll(async () => {
  const near = {
    name: 'near_origin',
    compare: ({ field }: any) => sql`${field} <-> '(0,0)'::point < 3`,
  };
  const computed = { packedIn: sql`EXTRACT(year FROM ${sql.field('packedAt')})`.as('decimal') };
  app = await startApp({
    seed,
    entities: [Depot, Parcel, ParcelView],
    connection: { synchronize: false },
    options: {
      storedTimezone: 'Europe/Berlin',
      comparisons: [near],
      resources: [Depot, defineResource(Parcel, { computed, fields: ['*', 'place'] })],
    },
  });
  parcels = queries(app, Parcel);
});
afterAll(() => app.close());

it.each<[string, string, unknown, number[]]>([
  ['sizes', 'has', 2, [1, 2]],
  ['notes', 'has', 'a,b', [1]],
  ['legs', 'has_all', ['air', 'sea'], [2]],
  ['weight', '=', 0.1, [1]],
  ['label.to', '=', 'Jo', [1, 2]],
  ['packedAt', '=', '2024-01-15T11:00:00Z', [1]],
  ['packedAt', '=', '2024-07-15T10:00:00Z', [2]],
  ['place', 'near_origin', undefined, [1, 3]],
  ['depot.city', '=', 'Graz', [3]],
])('filters a table in another schema by %s %s %j', async (field, operator, value, expected) => {
  expect(await parcels.matching(field, operator, value)).toEqual(expected);
});

// prettier-ignore
it.each<[string, unknown[][]]>([
  ['sizes', [[[], 1], [[1, 2], 2]]],
  ['legs', [[[], 1], [['air'], 1], [['air', 'sea'], 1]]],
  ['weight', [[0.1, 1], [0.5, 1], [2, 1]]],
  ['label', [[{ to: 'Al' }, 1], [{ to: 'Jo' }, 2]]],
  ['packedAt__date', [['2024-01-15', 1], ['2024-07-15', 2]]],
  ['depot.city', [['Graz', 1], ['Kiel', 2]]],
])('groups it by %s', async (key, expected) => {
  expect(await parcels.groups(key)).toEqual(expected);
});

it("learns a view's enums, arrays and timestamps from the database", async () => {
  const view = queries(app, ParcelView);
  expect(await view.matching('sizes', 'has', 1)).toEqual([1, 2]);
  expect(await view.measure('max', 'packedAt')).toBe('2024-07-15T22:30:00Z');
  await expect(
    view.aggregate({ ...COUNT, filters: where('state', '=', 'gone') }),
  ).rejects.toMatchObject({
    code: 'invalid_value',
  });
});

it("keeps a caller's parameter out of a cast of the same name", async () => {
  const builder = app.dataSource
    .createQueryBuilder(Parcel, 'parcel')
    .where('parcel.id > :point', { point: 1 });
  await app.app.get(FilterService).apply(builder, where('place', 'near_origin'));
  expect(await builder.getCount()).toBe(1);
});

it('updates in another schema, with a word of SQL that is also a property', async () => {
  const update = app.dataSource.createQueryBuilder().update(Parcel).set({ year: 1 });
  const filters = app.app.get(FilterService);
  await filters.apply(update, where('packedIn', '=', 2024));
  await filters.apply(update, where('depot.city', '=', 'Kiel'));
  await update.execute();
  expect(await parcels.matching('year', '=', 1)).toEqual([1, 2]);
});
