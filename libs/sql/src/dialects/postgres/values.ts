import {
  derive,
  formatDate,
  formatWall,
  givenOf,
  isOneOf,
  type Literal,
  MOMENTS,
  type TypeKind,
  type ValueType,
  Zone,
} from '@lib/core';
import type { RenderContext } from '../dialect.js';

/**
 * Times and durations are microseconds. Enums and uuids are text, unless they stand beside a
 * column.
 */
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

/** The first and the last instant of the calendar. */
export const FIRST = "TIMESTAMPTZ '0001-01-01 00:00:00+00'";
export const LAST = "TIMESTAMPTZ '9999-12-31 23:59:59.999999+00'";

/** Never `::`, which TypeORM would take for a caller's parameter that is named like the type. */
export const cast = (sql: string, type: string): string => `CAST(${sql} AS ${type})`;

export const isOwnType = ({ kind }: ValueType): boolean => kind === 'enum' || kind === 'uuid';

function spell(value: unknown, { kind, element }: ValueType): unknown {
  if (element) return (value as unknown[]).map((item) => spell(item, element));
  return kind === 'instant' ? `${formatWall(BigInt(value as string), ' ')}+00` : value;
}

/** PostgreSQL has no year 0 and no signs: the year before 1 is 1 BC. */
const withEra = (iso: string): string =>
  iso.replace(/^([+-]?\d+)(.*)/, (_, year: string, rest: string) =>
    Number(year) > 0
      ? `${Number(year)}${rest}`
      : `${String(1 - Number(year)).padStart(4, '0')}${rest} BC`,
  );

function spellExtreme(exported: string, type: ValueType): string {
  if (!isOneOf(type, MOMENTS) || !/\d/.test(exported)) return exported;
  return withEra(
    type.kind === 'date' ? formatDate(Number(exported)) : (spell(exported, type) as string),
  );
}

export const extreme = (exported: string, type: ValueType, context: RenderContext): string =>
  cast(context.bind(spellExtreme(exported, type)), TYPES[type.kind] as string);

export function literal(of: Literal, context: RenderContext): string {
  const { type } = of;
  const value = givenOf<unknown>(of);
  const name = TYPES[type.kind];
  if (value === null) return name && !isOwnType(type) ? cast('NULL', name) : 'NULL';
  if (type.kind === 'boolean') return value ? 'TRUE' : 'FALSE';
  const bound = context.bind(derive(value, (one) => spell(one, type)));
  if (type.element) return cast(bound, `${TYPES[type.element.kind]}[]`);
  return name ? cast(bound, name) : bound;
}

/**
 * An offset goes as an interval: as text, PostgreSQL would read `+02:00` as west of Greenwich. So
 * does UTC, because postgres_fdw sends no function that takes text to a shard.
 */
export function atZone(sql: string, name: string, context: RenderContext): string {
  const { fixedOffset, currentName } = Zone.named(name);
  const zone =
    fixedOffset === undefined
      ? cast(context.bind(currentName), 'TEXT')
      : `INTERVAL '${fixedOffset && `${fixedOffset} seconds`}'`;
  return `(${sql} AT TIME ZONE ${zone})`;
}

export const interval = (micros: string): string =>
  cast(`${cast(micros, 'INT8')} || ' microseconds'`, 'INTERVAL');
