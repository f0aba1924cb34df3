// In SQL, instants are DATETIMEs in UTC, times and durations are microseconds, and JSON and arrays
// are JSON text.
import type { Column } from '@lib/core';
import type { Dialect } from '../dialect.js';
import { flagIs, powerOfTen, storedZone, storeFlag } from '../standard/columns.js';
import type { Likeness } from '../standard/comparisons.js';
import { withoutStandIns, withStandIns } from './escapes.js';
import { fromSingle } from './floats.js';
import { collate, EPOCH, microsOf, unicode } from './values.js';
import type { WallClocks } from './zones.js';

/**
 * Text made from literals has the collation of the connection that made it, and cannot be compared
 * with a literal of another. JSON_UNQUOTE gives text that is as weak, but `utf8mb4_bin`, which wins
 * such a tie. A column's collation still outranks it.
 */
export const foreignText = (sql: string): string => `CONCAT(${sql}, JSON_UNQUOTE(_utf8mb4 '""'))`;

/** Null for `0000-00-00` and `2024-00-00`, which are no dates. */
const ifDated = (date: string, value: string): string =>
  `CASE WHEN MONTH(${date}) * DAYOFMONTH(${date}) > 0 THEN ${value} END`;

function fromIsoText(sql: string, { type }: Column, zone: string, clocks: WallClocks): string {
  // Without the conversion, MySQL misreads what a regular expression found when it casts it.
  const part = (of: string, regex: string): string => unicode(`REGEXP_SUBSTR(${of}, '${regex}')`);
  const start = part(sql, '^[0-9]{4}-[0-9]{2}-[0-9]{2}([T ][0-9:.]+){0,1}');
  const wall = `CAST(IF(LENGTH(${start}) > 0, ${start}, NULL) AS DATETIME(6))`;
  if (type.kind === 'date') return ifDated(wall, `DATE(${wall})`);
  const offset = part(`SUBSTR(${sql}, 17)`, '[+-][0-9:]+$');
  // With its minutes, and without the colon, +05:30 is the number 530.
  const digits = `CAST(RPAD(REPLACE(${offset}, ':', ''), 5, '0') AS SIGNED)`;
  const atOffset = `TIMESTAMPADD(MINUTE, -(${digits} DIV 100 * 60 + ${digits} % 100), ${wall})`;
  const plain = clocks.fromWall(wall, zone);
  const instant =
    `CASE WHEN ${sql} LIKE '%Z' THEN ${wall} ` +
    `WHEN LENGTH(${offset}) > 0 THEN ${atOffset} ELSE ${plain} END`;
  return ifDated(wall, instant);
}

function fromStorage(sql: string, column: Column, clocks: WallClocks): string | undefined {
  const { type, storage } = column;
  switch (storage?.as) {
    case 'wall-clock':
      return clocks.fromWall(sql, storage.zone);
    case 'iso-text':
      return fromIsoText(sql, column, storage.zone, clocks);
    case 'number': {
      const exact = `CAST(${sql} AS DECIMAL(40, 12))`;
      const micros = `CAST(ROUND(${exact} * ${storage.microsPerUnit}) AS SIGNED)`;
      return type.kind === 'instant' ? `TIMESTAMPADD(MICROSECOND, ${micros}, ${EPOCH})` : micros;
    }
    case 'flag':
      return flagIs(sql, storage, true);
    case 'scaled':
      return `(${sql} * ${powerOfTen(-storage.decimals)})`;
    case 'bytes': {
      const dashed = [9, 14, 19, 24].reduce(
        (hex, at) => `INSERT(${hex}, ${at}, 0, '-')`,
        `HEX(${sql})`,
      );
      // HEX gives the connection's collation, which may clash with that of a client's value.
      return collate(`LOWER(${dashed})`);
    }
    case 'cast':
      return `CAST(${sql} AS SIGNED)`;
    case 'single':
      return fromSingle(sql);
    default:
      return undefined;
  }
}

function fromType(sql: string, { type, query, isLiteralText }: Column): string {
  switch (type.kind) {
    case 'instant':
      // A TIMESTAMP reads as the session's wall clock. Only this function sees the instant itself.
      return `TIMESTAMPADD(MICROSECOND, UNIX_TIMESTAMP(${sql}) * 1000000, ${EPOCH})`;
    case 'time':
      return microsOf(`ADDTIME(${EPOCH}, ${sql})`);
    case 'json':
      return collate(sql);
    case 'array':
      return collate(
        `IF(${sql} = '', '[]', CONCAT('[', REPLACE(JSON_QUOTE(${unicode(sql)}), ',', '","'), ']'))`,
      );
    case 'text':
    case 'enum':
    case 'uuid':
      return query || isLiteralText ? foreignText(sql) : sql;
    default:
      return sql;
  }
}

export function likeness(column: Column): Likeness | undefined {
  if (column.type.kind === 'instant' && storedZone(column) !== 'UTC') return 'rough';
  return column.zeroDates ? 'close' : undefined;
}

export const toBytes = (uuid: string): string => `UNHEX(REPLACE(${collate(uuid)}, '-', ''))`;

function store(sql: string, { type, storage }: Column, clocks: WallClocks): string {
  switch (storage?.as) {
    case 'wall-clock':
      return clocks.toWall(sql, storage.zone);
    case 'iso-text':
      return type.kind === 'date'
        ? sql
        : `CONCAT(LEFT(DATE_FORMAT(${sql}, '%Y-%m-%dT%H:%i:%s.%f'), 23), 'Z')`;
    case 'number':
      return (
        `(${type.kind === 'instant' ? microsOf(sql) : sql} ` +
        `* 1.000000000000 / ${storage.microsPerUnit})`
      );
    case 'flag':
      return storeFlag(sql, storage);
    case 'scaled':
      return `(${sql} * ${powerOfTen(storage.decimals)})`;
    case 'bytes':
      return toBytes(sql);
    default:
      if (type.kind === 'instant') return `FROM_UNIXTIME(${microsOf(sql)} * 0.000001)`;
      return type.kind === 'time' ? `SEC_TO_TIME(${sql} * 0.000001)` : sql;
  }
}

export const columnForms = (clocks: WallClocks): Pick<Dialect, 'read' | 'store'> => ({
  read(sql, column, context) {
    if (column.type.kind === 'json' && column.storage) return withStandIns(sql, context);
    const value = fromStorage(sql, column, clocks) ?? fromType(sql, column);
    return column.zeroDates ? ifDated(sql, value) : value;
  },
  store: (sql, column, context) =>
    column.type.kind === 'json' ? withoutStandIns(sql, context) : store(sql, column, clocks),
});
