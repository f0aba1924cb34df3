import { Column, type DataSource, Entity, ManyToOne, PrimaryColumn, type Relation } from 'typeorm';
import { createDatabase, databaseKind, startApp, type TestApp } from '../support/index.js';
import { all, queries } from './queries.js';

const other = await createDatabase();
const otherName = new URL(other.url).pathname.slice(1);

@Entity('depot', { database: otherName })
class Depot {
  @PrimaryColumn() id!: number;
  @Column() city!: string;
}

@Entity('parcel')
class Parcel {
  @PrimaryColumn() id!: number;
  @Column({ type: 'set', enum: ['air', 'sea'] }) legs!: string[];
  @Column('float') weight!: number;
  @Column('bigint', { unsigned: true }) serial!: string;
  @Column({ type: 'varchar', charset: 'latin1', collation: 'latin1_swedish_ci' }) note!: string;
  @ManyToOne(() => Depot, { createForeignKeyConstraints: false }) depot!: Depot;
  @ManyToOne(() => Parcel) a!: Relation<Parcel>;
  @ManyToOne(() => Parcel) b!: Relation<Parcel>;
}

async function seed(dataSource: DataSource) {
  await dataSource.query(`INSERT INTO ${otherName}.depot VALUES (1, 'Kiel'), (2, 'Graz')`);
  await dataSource.query(`
    INSERT INTO parcel (id, legs, weight, serial, note, depotId)
    VALUES (1, 'air', 0.1, 18446744073709551615, 'café', 1), (2, 'air,sea', 0.5, 1, 'tea', 2)`);
}

let app: TestApp;
let parcels: ReturnType<typeof queries>;
beforeAll(async () => {
  // TypeORM lets either type connect to either server.
  const connection = { type: databaseKind === 'mysql' ? 'mariadb' : 'mysql', synchronize: false };
  const create = async (dataSource: DataSource) => {
    await dataSource.synchronize();
    await seed(dataSource);
  };
  app = await startApp({
    entities: [Depot, Parcel],
    connection,
    seed: create,
    options: { resources: [Depot, Parcel] },
  });
  parcels = queries(app, Parcel);
});
afterAll(async () => {
  await app?.close();
  await other.drop();
});

it.each<[string, string, unknown, number[]]>([
  ['legs', 'has', 'sea', [2]],
  ['weight', '=', 0.1, [1]],
  ['serial', '=', '18446744073709551615', [1]],
  ['note', '*', 'CAFÉ', [1]],
  ['depot.city', '=', 'Graz', [2]],
])('filters by %s %s %j', async (field, operator, value, expected) => {
  expect(await parcels.matching(field, operator, value)).toEqual(expected);
});

// prettier-ignore
it.each<[string, unknown[][]]>([
  ['legs', [[['air'], 1], [['air', 'sea'], 1]]],
  ['weight', [[0.1, 1], [0.5, 1]]],
  ['serial', [[1, 1], ['18446744073709551615', 1]]],
  ['depot.city', [['Graz', 1], ['Kiel', 1]]],
])('groups by %s', async (key, expected) => {
  expect(await parcels.groups(key)).toEqual(expected);
});

it('refuses more tables than the server can join', async () => {
  const paths = Array.from({ length: 32 }, (_, bits) =>
    [0, 1, 2, 3, 4].map((bit) => 'ab'[(bits >> bit) & 1]).join('.'),
  );
  const aggregations = Object.fromEntries(
    paths.map((path) => [path, { type: 'sum', field: `${path}.weight` }]),
  );
  const { status, body } = await app.post('/aggregation/parcel', { aggregations, filters: all() });
  expect([status, body.code]).toEqual([400, 'limit_exceeded']);
});
