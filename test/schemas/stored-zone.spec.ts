// The tests' process is in Pacific/Chatham, which is 12:45 or 13:45 east of UTC.
import { types } from 'pg';
import { Column, CreateDateColumn, Entity, PrimaryColumn } from 'typeorm';
import { type AppSetup, databaseKind, recordedLog, startApp } from '../support/index.js';
import { COUNT, where } from './queries.js';

@Entity()
class Sale {
  @PrimaryColumn() id!: number;
  @Column() soldAt!: Date;
}

@Entity()
class Visit {
  @PrimaryColumn() id!: number;
  @CreateDateColumn() createdAt!: Date;
}

// The last two are the same time on Chatham's clocks, which went back an hour between them.
const WRITTEN = [
  '2024-01-31T22:30:00Z',
  '2024-06-30T22:30:00Z',
  '2024-04-06T14:30:00Z',
  '2024-04-06T13:30:00Z',
];
const isMysql = ['mysql', 'mariadb'].includes(databaseKind);

/** As applications set up `pg` to take such columns for UTC. */
const parsingAsUtc = {
  getTypeParser: (type: number, format?: any) =>
    type === types.builtins.TIMESTAMP
      ? (text: string) => new Date(`${text}Z`)
      : types.getTypeParser(type, format),
};
const CONNECTIONS: object[] = isMysql
  ? [{ timezone: undefined }, { timezone: 'Z' }, { timezone: '-03:30' }]
  : [{}, ...(databaseKind === 'postgres' ? [{ extra: { types: parsingAsUtc } }] : [])];

it.each(CONNECTIONS)(
  'a column without a zone has the instant that TypeORM reads: %j',
  async (own) => {
    const app = await startApp({
      entities: [Sale],
      connection: { ...own },
      options: { resources: [Sale] },
      seed: ({ manager }) =>
        manager.insert(
          Sale,
          WRITTEN.map((time, id) => ({ id, soldAt: new Date(time) })),
        ),
    });
    try {
      const sales = await app.dataSource.manager.find(Sale, { order: { id: 'ASC' } });
      const read = sales.map(({ soldAt }) => soldAt.toISOString().replace('.000', ''));
      const { results } = (await app.get('/aggregation/sale/rows')).body;
      expect(results.map(({ soldAt }) => soldAt)).toEqual(read);
      for (const time of read) {
        const filters = where('soldAt', '=', time);
        expect((await app.post('/aggregation/sale', { ...COUNT, filters })).body).toEqual({
          n: read.filter((other) => other === time).length,
        });
      }
      const months = await app.post('/aggregation/sale', { ...COUNT, group_by: 'soldAt__month' });
      expect(months.body.map((row) => row.soldAt__month)).toEqual(
        [...new Set(sales.map(({ soldAt }) => soldAt.getUTCMonth() + 1))].sort(),
      );
    } finally {
      await app.close();
    }
  },
);

it('the log says where the database fills such a column in another zone', async () => {
  async function warningsOf(setup: AppSetup) {
    const { logger, warnings } = recordedLog();
    const inUtc = isMysql ? "SET time_zone = '+00:00'" : "SET TIME ZONE 'UTC'";
    const app = await startApp({
      ...setup,
      nest: { logger },
      connection: { poolSize: 1 },
      seed: (db) => databaseKind === 'sqlite' || db.query(inUtc),
    });
    await app.close();
    return warnings;
  }
  const inTokyo = { storedTimezone: 'Asia/Tokyo' };
  expect(await warningsOf({ entities: [Sale, Visit], options: inTokyo })).toEqual([
    expect.stringMatching(/fills these columns in another zone[^:]*: Visit\.createdAt\..*Tokyo/),
  ]);
  expect(await warningsOf({ entities: [Sale], options: inTokyo })).toEqual([]);
  expect(await warningsOf({ entities: [Visit], options: { storedTimezone: 'UTC' } })).toEqual([]);
  // Here only `pg` is left in the zone of the process.
  expect(await warningsOf({ entities: [Visit] })).toHaveLength(databaseKind === 'postgres' ? 1 : 0);
});
