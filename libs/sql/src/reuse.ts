import type { AggregationQuery, ListQuery, RowsQuery, Selection } from '@lib/core';
import * as anew from './compile.js';
import type { Backend } from './backend.js';
import type { OuterRow } from './compile.js';
import type { CompiledQuery } from './compiler.js';
import type { Sql } from './sql.js';

// A query from the plan cache has parameters in the place of its values. Its SQL is kept with it,
// and each request gets that SQL with its own values. Any other query is simply compiled.

/** The longest SQL that is kept, in characters. */
const LONGEST_KEPT = 20_000;

/** A resolved request, which can be compiled for any database that may answer it. */
export interface Prepared extends Pick<Backend, 'skipRewrites'> {
  readonly query: AggregationQuery | RowsQuery;
  compile(backend: Backend): CompiledQuery;
}

export interface PrepareOptions extends Pick<Backend, 'skipRewrites'> {
  /** The caller's own SELECT of the root rows' keys. */
  readonly roots?: string;
  /** Takes the place of `limits.rows`. */
  readonly mostRows?: number;
}

export function prepare(query: AggregationQuery | RowsQuery, options: PrepareOptions): Prepared {
  const { roots, mostRows: rows, skipRewrites } = options;
  return {
    query,
    skipRewrites,
    compile(given) {
      const limits = rows === undefined ? given.limits : { ...given.limits, rows };
      const backend = { ...given, limits, skipRewrites };
      const key = roots === undefined ? keyOf('statement', backend) : undefined;
      const compile = () => anew.compileStatement(query, backend, roots);
      const compiled = reused(query, key, compile, ({ sql }) => sql.length);
      return { ...compiled, sql: filled(compiled.sql, query) };
    },
  };
}

/** Whether a row exists for the user and passes the filter. Gives nothing if every row does. */
export function compileSelection(
  selection: Selection,
  row: OuterRow,
  backend: Backend,
): Sql | undefined {
  const compile = () => anew.compileSelection(selection, row, backend);
  const key = keyOf('selection', backend, row);
  const condition = reused(selection, key, compile, (sql) => sql?.length ?? 0);
  return condition && filled(condition, selection);
}

export function compileOrder(
  list: ListQuery,
  row: OuterRow,
  backend: Backend,
): ReturnType<typeof anew.compileOrder> {
  const terms = reused(
    list,
    keyOf('order', backend, row),
    () => anew.compileOrder(list, row, backend),
    (all) => all.reduce((length, { by }) => length + by.length, 0),
  );
  return terms.map((term) => ({ ...term, by: filled(term.by, list) }));
}

/** `key` tells apart whatever `compile` depends on beside the query. Without it nothing is kept. */
function reused<T>(
  query: Selection,
  key: string | undefined,
  compile: () => T,
  lengthOf: (compiled: T) => number,
): T {
  if (!query.bindings) return compile();
  return query.bindings.compiled(query, key, compile, (made) => lengthOf(made) <= LONGEST_KEPT);
}

const filled = (sql: Sql, { bindings }: Selection): Sql =>
  bindings ? sql.mapValues(bindings.valueFor) : sql;

/**
 * Two backends are the same if their limits are equal and their other parts are the same objects.
 * One that skips rewrites is made for a single request.
 */
function keyOf(what: string, { limits, ...parts }: Backend, row?: OuterRow): string | undefined {
  if (parts.skipRewrites) return undefined;
  const backend = [...Object.values<unknown>(parts), ...Object.values({ ...limits })].map(idOf);
  return `${what} ${backend.join()} ${row?.written} ${row?.qualifier}`;
}

const ids = new WeakMap<object, string>();
let objects = 0;

function idOf(part: unknown): unknown {
  if (!part || (typeof part !== 'object' && typeof part !== 'function')) return part;
  if (!ids.has(part)) ids.set(part, `#${objects++}`);
  return ids.get(part);
}
