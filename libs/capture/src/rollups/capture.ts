// A rollup as a capture: its log holds signed totals, and a fold adds them to its cells.
import type { Column, Storage, TypeKind } from '@lib/core';
import {
  type Backend,
  locationIn,
  type Rollup,
  type RollupField,
  rollupSql as sql,
} from '@lib/sql';
import { BASE, type Capture, type CapturedColumn, SCHEMA } from '../capture.js';

/** What the prefixes of all rollups begin with. */
export const STEM = 'rollup';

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

/** Whether a rollup can keep a column's values as the table stores them. */
export function isKeptAsStored({ type, storage }: Column): boolean {
  if (storage?.as === 'wall-clock') return storage.zone === 'UTC';
  return !storage || storage.as === 'single' || type.kind === 'duration';
}

function captured({ name, type, storage }: Column, fits = true): CapturedColumn {
  const types = storage ? STORED_TYPES[storage.as] : TYPES[type.kind];
  return { name, types: (fits && types) || [] };
}

const columnsOf = (field: RollupField): CapturedColumn[] =>
  field.formula?.reads.map((column) => captured(column)) ?? [
    captured(field, isKeptAsStored(field)),
  ];

export function captureOf(rollup: Rollup, backend: Backend): Capture {
  const { time, keys, values, table } = rollup;
  const location = locationIn(backend, table);
  const layout = new sql.Layout(rollup, location, SCHEMA);
  const fields = [...keys, ...values];
  // The first of a name wins, and the time's types are the fewest.
  const columns = [
    ...(time ? [captured(time, !time.storage || time.storage.as === 'wall-clock')] : []),
    ...fields.toSorted((a, b) => Number(!!a.formula) - Number(!!b.formula)).flatMap(columnsOf),
    ...(table.deletedAt ? [{ name: table.deletedAt.name }] : []),
  ];
  return {
    prefix: layout.prefix,
    label: layout.label,
    location,
    columns: columns.filter(({ name }, i) => columns.findIndex((it) => it.name === name) === i),
    zones: [...new Set(fields.flatMap(({ formula }) => formula?.zones ?? []))],
    tables: ['cells', 'log'],
    create: () => [...sql.createTables(layout), sql.piecesFunction(layout)],
    rowChanges: (added, removed) => sql.rowChanges(layout, added, removed),
    setChanges: (added, removed) => sql.setChanges(layout, added, removed),
    build: () => sql.build(layout),
    fold: () => sql.fold(layout, BASE),
    hasOddValues: () => sql.hasOddAmounts(layout),
    isIndexed: (oid) => sql.hasTimeIndex(layout, oid),
  };
}
