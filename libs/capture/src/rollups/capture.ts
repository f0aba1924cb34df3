// A rollup as a capture: its log holds signed totals, and a fold adds them to its cells.
import {
  type Backend,
  locationIn,
  type Rollup,
  type RollupField,
  rollupSql as sql,
} from '@lib/sql';
import { BASE, type Capture, type CapturedColumn, SCHEMA } from '../capture.js';
import { problemsIn } from '../problems.js';
import { captured, isKeptAsStored } from '../types.js';

/** What the prefixes of all rollups begin with. */
export const STEM = 'rollup';

export const PROBLEMS = problemsIn({
  install: 'RollupService.install() builds it',
  database: 'only PostgreSQL has rollups',
  types:
    "a column's type or collation in the database is not one that it can hold exactly. Take that " +
    'column out of the rollup, or give it the type that its entity declares',
  row_security: 'row security applies to this role. Use a scope on a key instead',
});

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
