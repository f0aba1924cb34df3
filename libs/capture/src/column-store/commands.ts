// What an application can have done to its column store.
import type { Table } from '@lib/core';
import { type ConnectionSource, Deadline } from '@lib/run';
import { type Backend, locationIn } from '@lib/sql';
import type { Capture } from '../capture.js';
import { install, isLockTimeout, listInstalled, markAsDifferent, type Send } from '../commands.js';
import { installStatements } from '../install.js';
import { dropStatement } from '../remove.js';
import { captureOf, PROBLEMS, STEM } from './capture.js';
import { NO_KEY } from './loader.js';
import { tablesReachedFrom } from './reach.js';
import { Trouble } from './readings.js';
import type { Slot } from './slot.js';
import type { ColumnStore } from './store.js';
import { TableCopy } from './table-copy.js';

/** A table, and what keeps it from being answered by the copy. */
export interface TableReport {
  readonly table: Table;
  readonly problem?: string;
}

const tableOf = ({ source }: Slot): Table => source.tables[0];

const captureIn = (slot: Slot, backend: Backend): Capture =>
  captureOf(locationIn(backend, tableOf(slot)), tableOf(slot).key);

export class ColumnStoreCommands {
  constructor(private readonly store: ColumnStore) {}

  statements(root: Table | undefined, backend: Backend): string[] {
    const slots = this.slotsFor(root).filter((slot) => tableOf(slot).key.length);
    return this.store.isSupported
      ? slots.flatMap((slot) => installStatements(captureIn(slot, backend)))
      : [];
  }

  /** Never fails. The tables are loaded afterwards, in the background. */
  install(root: Table | undefined, source: ConnectionSource): Promise<TableReport[]> {
    const { upkeep, loader } = this.store;
    return this.report(root, async (slot) => {
      if (!tableOf(slot).key.length) return NO_KEY;
      return upkeep.insist(
        slot,
        source,
        async (send, { backend }) => {
          const { problem } = await install(captureIn(slot, backend), send);
          slot.retryAtOnce();
          void loader.refresh(slot);
          return problem && PROBLEMS[problem];
        },
        (problem) => loader.report(slot, problem),
      );
    });
  }

  ready(): Promise<TableReport[]> {
    const { loader } = this.store;
    return this.report(undefined, async (slot) => {
      slot.retryAtOnce();
      await loader.refresh(slot);
      return slot.copy || !slot.isWanted ? undefined : slot.problem;
    });
  }

  /** Loads each table a second time, and compares the two copies at one moment. */
  verify(root: Table | undefined): Promise<TableReport[]> {
    const { loader, upkeep, pool } = this.store;
    return this.report(root, async (slot) => {
      await loader.refresh(slot);
      return loader.enqueue(async () => {
        const { copy } = slot;
        if (!copy) return slot.isWanted ? slot.problem : undefined;
        try {
          if (await this.isAsLoadedAnew(copy)) return undefined;
        } catch (error) {
          if (error instanceof Trouble) return error.problem;
          throw error;
        }
        await loader.unload(slot, PROBLEMS.differs);
        await upkeep.on(pool, (send) => markAsDifferent(copy.capture, send));
        loader.report(slot, PROBLEMS.differs);
        return PROBLEMS.differs;
      });
    });
  }

  /** Removes the captures of these tables, whether or not the copy is still to have them. */
  async drop(tables: readonly Table[], source: ConnectionSource): Promise<void> {
    const { upkeep, loader, slots, isSupported } = this.store;
    if (!isSupported) return;
    const dropFrom = async (table: Table, send: Send, backend: Backend): Promise<void> => {
      const location = locationIn(backend, table);
      const found = await listInstalled([location], STEM, send);
      // It is named even without its triggers, which go with a dropped table.
      await send(dropStatement(location, [...found, captureOf(location, table.key)]));
    };
    const own = slots.filter(({ source }) => source.tables.some((table) => tables.includes(table)));
    try {
      await upkeep.on(source, async (send, { backend, pool }) => {
        for (const slot of own) upkeep.desist(slot, pool);
        for (const table of tables) await dropFrom(table, send, backend);
      });
    } catch (cause) {
      if (!isLockTimeout(cause)) throw cause;
      throw new Error(`The column store could not be dropped: ${PROBLEMS.busy}.`, { cause });
    }
    for (const slot of own) void loader.refresh(slot);
  }

  /** Those that a resource's requests can read, or else all. */
  private slotsFor(root?: Table): Slot[] {
    const reached = root && tablesReachedFrom([root], true);
    return this.store.slots.filter(({ source }) =>
      source.tables.some((it) => reached?.has(it) ?? true),
    );
  }

  private async report(
    root: Table | undefined,
    work: (slot: Slot) => Promise<string | undefined>,
  ): Promise<TableReport[]> {
    const reports: TableReport[] = [];
    for (const slot of this.slotsFor(root)) {
      const problem = this.store.isSupported ? await work(slot) : PROBLEMS.database;
      reports.push({ table: tableOf(slot), problem });
    }
    return reports;
  }

  private async isAsLoadedAnew(copy: TableCopy): Promise<boolean> {
    const { loader, upkeep } = this.store;
    const { engine, catchUp } = await loader.open();
    const fresh = new TableCopy(copy.source, copy.asked);
    fresh.columns = copy.columns;
    await loader.load(fresh);
    try {
      for (const each of [copy, fresh]) await loader.follow(each);
      return await engine.inSession(async (session) => {
        const begin = (send: Send) =>
          catchUp.begin(session, [copy, fresh], send, new Deadline(Infinity));
        await upkeep.on(loader.source, begin);
        return (await copy.checksum(session)) === (await fresh.checksum(session));
      });
    } finally {
      await catchUp.exchange(fresh);
    }
  }
}
