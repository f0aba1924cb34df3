import { type Column, formatWall, type Literal, type TypeKind, type ValueType } from '@lib/core';
import type { RenderContext } from '../dialect.js';

/** Times and durations are microseconds. Enums and uuids are text, unless they stand beside a column. */
const TYPES: Partial<Record<TypeKind, string>> = {
  integer: 'INT8',
  decimal: 'NUMERIC',
  float: 'FLOAT8',
  text: 'TEXT',
  enum: 'TEXT',
  uuid: 'TEXT',
  boolean: 'BOOLEAN',
  date: 'DATE',
  instant: 'TIMESTAMPTZ',
  time: 'INT8',
  duration: 'INT8',
  json: 'JSONB',
};

/** Never `::`, which TypeORM would take for a parameter if the caller had one named like the type. */
export const cast = (sql: string, type: string): string => `CAST(${sql} AS ${type})`;

/** A float as its shortest decimal. A plain cast would keep only 15 digits. */
export const exactly = (float: string): string => cast(cast(float, 'TEXT'), 'NUMERIC');

export const isOwnType = ({ kind }: ValueType): boolean => kind === 'enum' || kind === 'uuid';

const spell = (value: unknown, { kind }: ValueType): unknown =>
  kind === 'instant' ? `${formatWall(BigInt(value as string), ' ')}+00` : value;

export function literal({ type, value }: Literal, context: RenderContext): string {
  const name = TYPES[type.kind];
  if (value === null) return name && !isOwnType(type) ? cast('NULL', name) : 'NULL';
  if (type.kind === 'boolean') return value ? 'TRUE' : 'FALSE';
  const { element } = type;
  if (element)
    return cast(
      context.bind((value as unknown[]).map((item) => spell(item, element))),
      `${TYPES[element.kind]}[]`,
    );
  return name ? cast(context.bind(spell(value, type)), name) : context.bind(value);
}

/** UTC goes as an interval, because postgres_fdw sends no function that takes text to a shard. */
export const atZone = (sql: string, zone: string, context: RenderContext): string =>
  `(${sql} AT TIME ZONE ${zone === 'UTC' ? "INTERVAL '0'" : cast(context.bind(zone), 'TEXT')})`;

export const interval = (micros: string): string =>
  cast(`${cast(micros, 'INT8')} || ' microseconds'`, 'INTERVAL');

export function read(sql: string, { type, storage }: Column, context: RenderContext): string {
  switch (storage?.as) {
    case 'wall-clock':
      return atZone(sql, storage.zone, context);
    case 'number':
      return cast(`${cast(sql, 'NUMERIC')} * ${storage.microsPerUnit}`, 'INT8');
    case 'single':
      // Through its digits, or 0.1 would become 0.10000000149.
      return cast(cast(sql, 'TEXT'), 'FLOAT8');
    case 'text':
      return type.kind === 'array' ? `STRING_TO_ARRAY(${sql}, ',')` : cast(sql, 'JSONB');
    default:
      return type.kind === 'time' || type.kind === 'duration'
        ? cast(`DATE_PART('epoch', ${sql}) * 1000000`, 'INT8')
        : sql;
  }
}

export function store(sql: string, { type, storage }: Column, context: RenderContext): string {
  if (storage?.as === 'wall-clock') return atZone(sql, storage.zone, context);
  if (storage?.as === 'number') return `(${cast(sql, 'NUMERIC')} / ${storage.microsPerUnit})`;
  if (storage?.as === 'text' && type.kind === 'array') return `ARRAY_TO_STRING(${sql}, ',')`;
  return type.kind === 'time' || type.kind === 'duration' ? interval(sql) : sql;
}
