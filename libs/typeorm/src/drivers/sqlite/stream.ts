import type { ResultRow } from '@lib/core';
import type { Statement } from '@lib/sql';

type Cells = readonly (string | null)[];

interface BetterSqlite3 {
  prepare(sql: string): {
    columns(): { name: string }[];
    raw(): { iterate(...values: unknown[]): Iterable<Cells> };
  };
}

interface SqlJs {
  prepare(sql: string): {
    bind(values: unknown[]): void;
    getColumnNames(): string[];
    step(): boolean;
    get(): Cells;
    free(): void;
  };
}

export function* scanBetterSqlite3(database: BetterSqlite3, { text, values }: Statement) {
  const prepared = database.prepare(text);
  const names = prepared.columns().map(({ name }) => name);
  const bindable = values.map((value) => (typeof value === 'boolean' ? Number(value) : value));
  for (const cells of prepared.raw().iterate(...bindable)) yield rowOf(names, cells);
}

export function* scanSqlJs(database: SqlJs, { text, values }: Statement) {
  const prepared = database.prepare(text);
  try {
    prepared.bind(values.map((value) => value ?? null));
    const names = prepared.getColumnNames();
    while (prepared.step()) yield rowOf(names, prepared.get());
  } finally {
    prepared.free();
  }
}

/** Both drivers can make such objects, but read the names anew for each row. */
function rowOf(names: readonly string[], cells: Cells): ResultRow {
  const row: Record<string, string | null> = {};
  for (let i = 0; i < names.length; i++) row[names[i]] = cells[i];
  return row;
}
