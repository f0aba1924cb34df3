// Writes a request's statement for the copies that are loaded now.
import type { Column, Table } from '@lib/core';
import type { Attempt, Executable, Pool } from '@lib/run';
import { type Backend, COLUMN_STORE, duckdbSql } from '@lib/sql';
import type { Session } from './engine.js';
import { Locale, MissingFact } from './locale.js';
import { Trouble } from './readings.js';
import type { Slot } from './slot.js';
import type { Progress, TableCopy } from './table-copy.js';

const { Refusal } = duckdbSql;

/**
 * Characters of SQL, and tables and subqueries. DuckDB's planning grows much faster than these, and
 * cannot be interrupted: with 266 tables among correlated subqueries, it took over half a minute.
 */
const LARGEST = { statementSize: 200_000, tables: 120 };

export interface Compiled {
  readonly statement: Executable;
  /** Those that it reads. */
  readonly copies: readonly TableCopy[];
}

export class CopyCompiler {
  private readonly slotOfTable = new Map<Table, Slot>();
  private readonly slotOfColumn = new Map<Column, Slot>();
  private readonly locale = new Locale();
  /** For the copies that were loaded when it was made. */
  private latest?: { readonly copies: (TableCopy | undefined)[]; readonly backend: Backend };

  /** `wake` has a table loaded, or loaded again with the columns that it lacks. */
  constructor(
    private readonly slots: readonly Slot[],
    private readonly pool: Pool,
    private readonly wake: (slot: Slot) => void,
  ) {
    for (const slot of slots) {
      for (const table of slot.source.tables) this.slotOfTable.set(table, slot);
      for (const column of slot.source.members) this.slotOfColumn.set(column, slot);
    }
  }

  async compile(
    { prepared, connection, statement: own }: Attempt,
    session: Session,
  ): Promise<Compiled> {
    const rollupVerdicts = own.rollupVerdicts.map((verdict) => {
      return { ...verdict, reason: verdict.reason ?? 'it serves only a part of the request' };
    });
    for (;;) {
      const backend = this.backend();
      try {
        const compiled = prepared.compile(backend);
        const rewrites = [...compiled.rewrites, COLUMN_STORE];
        const sent = backend.dialect.statement(compiled.sql);
        const statement: Executable = { ...compiled, ...sent, backend, rewrites, rollupVerdicts };
        return { statement, copies: this.copiesFor(statement) };
      } catch (error) {
        if (!(error instanceof MissingFact)) throw error;
        await error.learn(connection, session);
      }
    }
  }

  copyOf(table: Table): TableCopy {
    const slot = this.slotOfTable.get(table);
    if (!slot) throw new Refusal(`${table.name} is not in columnStore.resources`);
    if (slot.copy) return slot.copy;
    this.wake(slot);
    throw new Trouble(table, slot.problem);
  }

  /** Fails if the statement reads a column in which this copy has an odd value. */
  refuseOdd({ columns }: Executable, copy: TableCopy, { odd }: Progress): void {
    const own = columns.filter((column) => this.slotOfColumn.get(column)?.source === copy.source);
    const read = [...copy.key, ...own].find(({ name }) => odd.includes(name));
    if (read) throw new Trouble(copy, `${read.name} has a value that only the database can hold`);
  }

  /** Has whatever they lack loaded, for the next such statement. */
  private copiesFor({ tables, columns }: Executable): TableCopy[] {
    for (const column of columns) {
      const slot = this.slotOfColumn.get(column);
      if (!slot || slot.wanted.has(column.name)) continue;
      slot.wanted.add(column.name);
      slot.lookedAt = -Infinity;
    }
    for (const slot of tables.flatMap((table) => this.slotOfTable.get(table) ?? [])) {
      if (!slot.isWhole) this.wake(slot);
    }
    const copies = [...new Set(tables.map((table) => this.copyOf(table)))];
    for (const column of columns) {
      const [{ name }, copy] = [column, this.slotOfColumn.get(column)?.copy];
      if (copy?.column(name)) continue;
      throw new Refusal(
        copy && !copy.asked.includes(name)
          ? `the column ${name} is being added to the copy`
          : `the column ${name} is of a type that the copy cannot hold exactly`,
      );
    }
    return copies;
  }

  /** Statements are kept by the identity of their backend, so there is a new one for each load. */
  private backend(): Backend {
    const copies = this.slots.map(({ copy }) => copy);
    if (this.latest?.copies.every((copy, i) => copy === copies[i])) return this.latest.backend;
    const copyOf = (table: Table) => this.slotOfTable.get(table)?.copy;
    const { limits } = this.pool.backend;
    const backend: Backend = {
      dialect: duckdbSql.dialectFor({
        column: (column) => this.slotOfColumn.get(column)?.copy?.column(column.name),
        zone: this.locale.zone,
        collation: this.locale.collation,
      }),
      limits: {
        ...limits,
        statementSize: Math.min(limits.statementSize, LARGEST.statementSize),
        tables: Math.min(limits.tables, LARGEST.tables),
      },
      lacksIndexes: true,
      locationOf: (table) => copyOf(table)?.path ?? table.location,
      rowsIn: (table) => copyOf(table)?.progress?.rows,
    };
    this.latest = { copies, backend };
    return backend;
  }
}
