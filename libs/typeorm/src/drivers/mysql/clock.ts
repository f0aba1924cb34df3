import type { DataSource } from 'typeorm';
import type { Clock } from '../driver.js';

export function mysqlClock(dataSource: DataSource): Clock {
  const valueOf = async (sql: string): Promise<unknown> =>
    (await dataSource.query<[{ value: unknown }]>(`SELECT ${sql} AS value`))[0].value;
  return {
    readWallTime: (time) => valueOf(`CAST('${time}' AS DATETIME)`),
    async offsetAt(instant) {
      const wall = await valueOf(`TIMESTAMPDIFF(SECOND, '1970-01-01', FROM_UNIXTIME(${instant}))`);
      return Number(wall) - instant;
    },
    convertsInstants: true,
  };
}
