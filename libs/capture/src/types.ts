// An entity can say anything about a column. These are the types that it may have in the database.
import type { Column, Storage, TypeKind } from '@lib/core';
import type { CapturedColumn } from './capture.js';

const INTEGERS = ['int2', 'int4', 'int8'];
const DECIMALS = ['numeric', ...INTEGERS];
const TEXTS = ['text', 'varchar', 'bpchar'];
const FLOATS = ['float4', 'float8'];

const TYPES: Partial<Record<TypeKind, readonly string[]>> = {
  integer: INTEGERS,
  decimal: DECIMALS,
  float: FLOATS,
  text: TEXTS,
  enum: ['enum', ...TEXTS, ...INTEGERS],
  uuid: ['uuid', ...TEXTS],
  boolean: ['bool'],
  date: ['date'],
  instant: ['timestamptz'],
  time: ['time'],
  duration: ['interval'],
  json: ['jsonb'],
};

/** By how a column holds its values, where that is not the usual way. */
const STORED_TYPES: Record<Storage['as'], readonly string[]> = {
  'wall-clock': ['timestamp'],
  'iso-text': TEXTS,
  number: [...DECIMALS, ...FLOATS],
  flag: ['enum', ...TEXTS, ...INTEGERS],
  scaled: DECIMALS,
  bytes: ['bytea'],
  cast: ['money'],
  single: FLOATS,
  text: ['json', ...TEXTS],
};

/** Whether a capture can keep a column's values as the table stores them. */
export function isKeptAsStored({ type, storage }: Column): boolean {
  if (storage?.as === 'wall-clock') return storage.zone === 'UTC';
  return !storage || storage.as === 'single' || type.kind === 'duration';
}

export function captured({ name, type, storage }: Column, fits = true): CapturedColumn {
  const types = storage ? STORED_TYPES[storage.as] : TYPES[type.kind];
  return { name, types: (fits && types) || [] };
}
