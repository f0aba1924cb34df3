import type { Column } from '@lib/core';
import type { Dialect } from '../dialect.js';
import { collate, EPOCH, unicode } from './values.js';
import type { WallClocks } from './zones.js';

/** Instants are DATETIMEs in UTC, times and durations are microseconds, and JSON and arrays are JSON text. */
function read(sql: string, { type, storage }: Column, clocks: WallClocks): string {
  if (storage?.as === 'wall-clock') return clocks.fromWall(sql, storage.zone, 'second');
  if (storage?.as === 'number')
    return `CAST(ROUND(CAST(${sql} AS DECIMAL(40, 12)) * ${storage.microsPerUnit}) AS SIGNED)`;
  // Through its digits, or 0.1 would become 0.10000000149.
  if (storage?.as === 'single') return `CAST(CONCAT(${sql}) AS DOUBLE)`;
  switch (type.kind) {
    case 'instant':
      // A TIMESTAMP reads as the session's wall clock. Only this function sees the instant itself.
      return `TIMESTAMPADD(MICROSECOND, UNIX_TIMESTAMP(${sql}) * 1000000, ${EPOCH})`;
    case 'time':
      return `TIMESTAMPDIFF(MICROSECOND, ${EPOCH}, ADDTIME(${EPOCH}, ${sql}))`;
    case 'json':
      return collate(sql);
    case 'array':
      return collate(
        `IF(${sql} = '', '[]', CONCAT('[', REPLACE(JSON_QUOTE(${unicode(sql)}), ',', '","'), ']'))`,
      );
    default:
      return sql;
  }
}

function store(sql: string, { type, storage }: Column, clocks: WallClocks): string {
  if (storage?.as === 'wall-clock') return clocks.toWall(sql, storage.zone);
  if (storage?.as === 'number') return `(${sql} * 1.000000000000 / ${storage.microsPerUnit})`;
  if (type.kind === 'instant')
    return `FROM_UNIXTIME(TIMESTAMPDIFF(MICROSECOND, ${EPOCH}, ${sql}) * 0.000001)`;
  return type.kind === 'time' ? `SEC_TO_TIME(${sql} * 0.000001)` : sql;
}

export const columnForms = (clocks: WallClocks): Pick<Dialect, 'read' | 'store'> => ({
  read: (sql, column) => read(sql, column, clocks),
  store: (sql, column) => store(sql, column, clocks),
});
