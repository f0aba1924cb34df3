import type { DataSource } from 'typeorm';
import type { Clock } from '../driver.js';

const TIMESTAMP_OID = 1114;

interface Client {
  getTypeParser(oid: number): (text: string) => unknown;
}

export const postgresClock = (dataSource: DataSource): Clock => ({
  // The parser is asked directly, since the server would spell the time in the session's DateStyle.
  async readWallTime(time) {
    const runner = dataSource.createQueryRunner();
    const client = (await runner.connect().finally(() => runner.release())) as Client;
    return client.getTypeParser(TIMESTAMP_OID)(time);
  },
  async offsetAt(instant) {
    const sql = `SELECT EXTRACT(TIMEZONE FROM TO_TIMESTAMP(${instant})) AS east`;
    const [{ east }] = await dataSource.query<[{ east: unknown }]>(sql);
    return Number(east);
  },
});
