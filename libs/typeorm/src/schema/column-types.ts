import * as core from '@lib/core';

/** What one of a database's column types holds, and how. */
export interface ColumnType {
  readonly type: core.ValueType;
  readonly storedAs?: 'wall-clock' | 'single' | 'text' | 'cast' | 'bytes' | 'flag';
  /** Set where the driver gives a transformer something else than is usual for the type. */
  readonly driverGives?: 'money' | 'bit';
}

/**
 * By the name that an entity declares or, failing that, by the one that TypeORM's driver makes of
 * it.
 */
export type ColumnTypes = Readonly<Record<string, ColumnType>>;

export const integer = (bits: 16 | 32 | 64): ColumnType => ({ type: { kind: 'integer', bits } });
export const DECIMAL: ColumnType = { type: core.DECIMAL };
export const DOUBLE: ColumnType = { type: core.FLOAT };
export const SINGLE: ColumnType = { type: core.FLOAT, storedAs: 'single' };
export const TEXT: ColumnType = { type: core.TEXT };
export const ENUM: ColumnType = { type: { kind: 'enum' } };
export const BOOLEAN: ColumnType = { type: core.BOOLEAN };
/** A number that TypeORM reads as true unless it is 0. */
export const NUMERIC_BOOLEAN: ColumnType = { type: core.BOOLEAN, storedAs: 'flag' };
/** Usable only where it is known to hold a uuid. */
export const BYTES: ColumnType = { type: { kind: 'uuid' }, storedAs: 'bytes' };
export const INSTANT: ColumnType = { type: core.INSTANT };
export const WALL_CLOCK: ColumnType = { type: core.INSTANT, storedAs: 'wall-clock' };
export const INTERVAL: ColumnType = { type: core.DURATION };
export const NATIVE_JSON: ColumnType = { type: core.JSON_VALUE };
export const JSON_TEXT: ColumnType = { type: core.JSON_VALUE, storedAs: 'text' };
export const COMMA_LIST: ColumnType = {
  type: { kind: 'array', element: core.TEXT },
  storedAs: 'text',
};
/** Only an application's own comparison can do anything with one. */
export const SHAPE: ColumnType = { type: core.OPAQUE };

export function each(names: readonly string[], type: ColumnType): ColumnTypes {
  return Object.fromEntries(names.map((name) => [name, type]));
}

/** What TypeORM offers on every database. */
export const PORTABLE_TYPES: ColumnTypes = {
  ...each(['decimal', 'numeric'], DECIMAL),
  smallint: integer(16),
  integer: integer(32),
  bigint: integer(64),
  'double precision': DOUBLE,
  varchar: TEXT,
  text: TEXT,
  uuid: { type: { kind: 'uuid' } },
  date: { type: core.DATE },
  time: { type: core.TIME },
  'simple-enum': ENUM,
  'simple-array': COMMA_LIST,
  'simple-json': JSON_TEXT,
};
