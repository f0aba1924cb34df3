import { type Column, Zone } from '@lib/core';
import type { RenderContext } from '../dialect.js';
import { flagIs, powerOfTen, storeFlag } from '../standard/columns.js';
import { textOfJsonb, toJsonb } from './escapes.js';
import { fromSingle } from './floats.js';
import { atZone, cast, FIRST, interval, LAST } from './values.js';

const ISO_DATE = '^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])';

/**
 * Of an hour that a clock change repeats, PostgreSQL takes the second turn, and the driver the
 * first. So the offset of the day before is tried first, and stands if it leads back to this time.
 */
function firstTurn(wall: string, zone: string, context: RenderContext): string {
  const plain = atZone(wall, zone, context);
  if (Zone.named(zone).fixedOffset !== undefined) return plain;
  const dayBefore = atZone(`(${wall} - INTERVAL '24 hours')`, zone, context);
  const early = `(${dayBefore} + INTERVAL '24 hours')`;
  return `CASE WHEN ${atZone(early, zone, context)} = ${wall} THEN ${early} ELSE ${plain} END`;
}

function fromWall(wall: string, zone: string, context: RenderContext): string {
  const instant = atZone(wall, zone, context);
  if (zone === 'UTC') return instant;
  const first = firstTurn(wall, zone, context);
  const inCalendar = `TIMESTAMPTZ_SMALLER(TIMESTAMPTZ_LARGER(${first}, ${FIRST}), ${LAST})`;
  const isInCalendar = `${wall} >= '0001-01-01' AND ${wall} < '10000-01-01'`;
  return `CASE WHEN ${isInCalendar} THEN ${inCalendar} ELSE ${instant} END`;
}

function fromIsoText(sql: string, { type }: Column, zone: string, context: RenderContext): string {
  const withOffset = `${sql} ~* '[T ].*(Z|[+-][0-9:]+)$'`;
  const plain = fromWall(cast(sql, 'TIMESTAMP'), zone, context);
  const instant = `CASE WHEN ${withOffset} THEN ${cast(sql, 'TIMESTAMPTZ')} ELSE ${plain} END`;
  const value = type.kind === 'date' ? cast(`LEFT(${sql}, 10)`, 'DATE') : instant;
  return `CASE WHEN ${sql} ~ '${ISO_DATE}' THEN ${value} END`;
}

function fromNumber(sql: string, { type }: Column, microsPerUnit: number): string {
  const micros = cast(`${cast(sql, 'NUMERIC')} * ${microsPerUnit}`, 'INT8');
  if (type.kind !== 'instant') return micros;
  return microsPerUnit === 1e6
    ? `TO_TIMESTAMP(${sql})`
    : `(TIMESTAMPTZ 'epoch' + ${interval(micros)})`;
}

export function read(name: string, column: Column, context: RenderContext): string {
  const { type, storage, baseType } = column;
  const sql = baseType ? cast(name, baseType) : name;
  switch (storage?.as) {
    case 'wall-clock':
      return fromWall(sql, storage.zone, context);
    case 'iso-text':
      return fromIsoText(sql, column, storage.zone, context);
    case 'number':
      return fromNumber(sql, column, storage.microsPerUnit);
    case 'flag':
      return flagIs(sql, storage, true);
    case 'scaled':
      return `(${sql} * ${powerOfTen(-storage.decimals)})`;
    case 'bytes':
      return `CASE WHEN LENGTH(${sql}) = 16 THEN ${cast(`ENCODE(${sql}, 'hex')`, 'UUID')} END`;
    case 'cast':
      return cast(sql, 'NUMERIC');
    case 'single':
      return fromSingle(sql);
    case 'text':
      return type.kind === 'array' ? `STRING_TO_ARRAY(${sql}, ',')` : toJsonb(sql);
    default:
      return type.kind === 'time' || type.kind === 'duration'
        ? cast(`DATE_PART('epoch', ${sql}) * 1000000`, 'INT8')
        : sql;
  }
}

export function store(sql: string, { type, storage }: Column, context: RenderContext): string {
  switch (storage?.as) {
    case 'wall-clock':
      return atZone(sql, storage.zone, context);
    case 'iso-text':
      return type.kind === 'date'
        ? `TO_CHAR(${cast(sql, 'TIMESTAMP')}, 'YYYY-MM-DD')`
        : `TO_CHAR(${atZone(sql, 'UTC', context)}, 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
    case 'number': {
      const micros = type.kind === 'instant' ? `EXTRACT(EPOCH FROM ${sql}) * 1000000` : sql;
      return `(${cast(micros, 'NUMERIC')} / ${storage.microsPerUnit})`;
    }
    case 'flag':
      return storeFlag(sql, storage);
    case 'scaled':
      return `(${sql} * ${powerOfTen(storage.decimals)})`;
    case 'bytes':
      return `DECODE(REPLACE(${cast(sql, 'TEXT')}, '-', ''), 'hex')`;
    case 'cast':
      return cast(sql, 'NUMERIC');
    case 'text':
      return type.kind === 'array'
        ? `ARRAY_TO_STRING(${sql}, ',')`
        : cast(textOfJsonb(sql), 'JSON');
    default:
      if (type.kind === 'json') return cast(textOfJsonb(sql), 'JSONB');
      return type.kind === 'time' || type.kind === 'duration' ? interval(sql) : sql;
  }
}
