// The background's work on the copies: it loads a table, keeps it close behind the database, and
// loads it again when it is lost. One table is worked on at a time.
import { AsyncResource } from 'node:async_hooks';
import type { ConnectionSource, Pool } from '@lib/run';
import { causeOf, inspect, type Send } from '../commands.js';
import type { Upkeep } from '../upkeep.js';
import { captureOf, PROBLEMS } from './capture.js';
import { CatchUp } from './catch-up.js';
import { heldColumns, sentFor } from './columns.js';
import { type Engine, isDamage, kindOfFailure, OUT_OF_MEMORY } from './engine.js';
import { load } from './load.js';
import { isSettled, positionOf } from './position.js';
import { Trouble } from './readings.js';
import type { ColumnStoreSettings } from './settings.js';
import { LOADING, type Slot } from './slot.js';
import { readOne, type Sweep, sweep } from './sweep.js';
import { type Progress, type Saved, TableCopy } from './table-copy.js';

/** Rows that are replaced before the copy is compressed again. */
const COMPACT_AFTER = 100_000;
/** Milliseconds for which a catch-up in the background may hold up the requests' own. */
const FOLLOW_TIMEOUT = 60_000;

/** DuckDB while it is open, and what keeps its tables up to date. */
export interface Opened {
  readonly engine: Engine;
  readonly catchUp: CatchUp;
}

export class Loader {
  opened?: Opened;
  private queue: Promise<void> = Promise.resolve();
  /** Work that a request has set off is none of that request's, nor of its tenant's. */
  private readonly context = new AsyncResource('ColumnStore');

  constructor(
    private readonly slots: readonly Slot[],
    private readonly pool: Pool,
    private readonly upkeep: Upkeep,
    private readonly settings: ColumnStoreSettings,
    private readonly openEngine: () => Promise<Engine>,
  ) {}

  /** Runs work once that before it has ended. */
  enqueue<T>(work: () => Promise<T>): Promise<T> {
    const result = this.context.runInAsyncScope(() => this.queue.then(work));
    this.queue = result.then(
      () => {},
      () => {},
    );
    return result;
  }

  /** Settles when the table has been looked at anew, and loaded if need be. It never fails. */
  refresh(slot: Slot): Promise<void> {
    return (slot.queued ??= this.enqueue(async () => {
      slot.queued = undefined;
      if (!this.pool.isOpen || this.upkeep.isStopped) return;
      // The log of a table that no statement has needed yet must be trimmed all the same.
      if (!slot.isWanted && !slot.isWatched) await this.watch(slot).catch(() => {});
      if (!slot.isWanted) return;
      await this.keepUp(slot).catch((error: unknown) => this.fail(slot, error));
      slot.lookedAt = performance.now();
    }));
  }

  /** Opens DuckDB unless it is open, and takes over the tables that its file has. */
  async open(): Promise<Opened> {
    if (this.opened) return this.opened;
    this.checkRunning();
    const engine = await this.openEngine();
    const found = new Map<Slot, Saved>();
    const take = (saved: Saved): boolean => {
      const slot = this.slots.find((each) => !found.has(each) && this.suits(saved, each));
      return !!slot && !!found.set(slot, saved);
    };
    try {
      await engine.inTransaction((session) => TableCopy.restore(session, take));
    } catch (error) {
      await engine.close({ discards: true });
      throw error;
    }
    for (const [slot, saved] of found) {
      for (const name of saved.learned) slot.wanted.add(name);
      [slot.copy, slot.isWanted] = [new TableCopy(slot.source, saved.asked, saved), true];
    }
    return (this.opened = { engine, catchUp: new CatchUp(engine) });
  }

  /** Closes DuckDB. With `discards`, its file goes too. */
  async close(problem: string, discards = false): Promise<void> {
    const { opened } = this;
    this.opened = undefined;
    for (const slot of this.slots) [slot.copy, slot.problem] = [undefined, problem];
    await opened?.engine.close({ discards });
  }

  /** Begins again from nothing, if that instance of DuckDB is still the one in use. */
  async replace(engine: Engine, error: unknown): Promise<void> {
    if (this.opened?.engine !== engine) return;
    this.settings.warn(
      `The column store is damaged, and is loaded again (${kindOfFailure(error)}).`,
    );
    await this.close(LOADING, true);
    for (const slot of this.slots) void this.refresh(slot);
  }

  async unload(slot: Slot, problem: string): Promise<void> {
    const { copy } = slot;
    [slot.copy, slot.problem] = [undefined, problem];
    if (copy) await this.opened?.catchUp.exchange(copy);
  }

  /** Says it once in the log. */
  report(slot: Slot, problem: string): void {
    if (problem === slot.reported) return;
    slot.reported = problem;
    this.settings.warn(`The column store cannot use ${slot.name}: ${problem}.`);
  }

  /** Lends a connection for each statement. */
  readonly send: Send = async (text) => {
    this.checkRunning();
    return this.upkeep.on(this.source, (send) => send(text));
  };

  /** Where requests read. */
  get source(): ConnectionSource {
    return this.settings.primary ? this.pool : this.pool.forReading;
  }

  /** Reads a table into a new copy, which then lacks only what was written meanwhile. */
  async load(copy: TableCopy): Promise<void> {
    const [{ engine }, { send }] = [await this.open(), this];
    const first = await readOne(copy, 'nothing', send);
    if (!copy.columns.length) {
      copy.columns = await heldColumns(copy.source, copy.asked, this.pool.backend, send);
    }
    await load(copy, first, { engine, send, inform: this.settings.inform });
  }

  /** Catches up, in steps where a copy is far behind. */
  async follow(copy: TableCopy): Promise<void> {
    const { engine, catchUp } = await this.open();
    // A lock on the table is met here, where no request waits behind it.
    const look = await readOne(copy, 'nothing', this.send);
    const { position } = copy.progress as Progress;
    if (!copy.isBehind && (look.changes || !isSettled(position))) {
      await this.upkeep.on(this.source, (send) => catchUp.follow(copy, send), FOLLOW_TIMEOUT);
    }
    // On a replica, no copy gets past a transaction that is still open.
    const isHeldBack = look.is_replica && positionOf(look).from === position.from;
    if (copy.isBehind && !isHeldBack) {
      const take: Sweep['take'] = (reading, to) => catchUp.apply([{ copy, reading, position: to }]);
      await sweep(copy, 'log', await readOne(copy, 'nothing', this.send), {
        send: this.send,
        take,
      });
      copy.isBehind = false;
      catchUp.churn = Infinity;
    }
    if (catchUp.churn < COMPACT_AFTER) return;
    catchUp.churn = 0;
    await engine.compact();
  }

  /** Nothing would cancel what began after the shutdown. */
  private checkRunning(): void {
    if (this.upkeep.isStopped) throw new Error('The column store is closed.');
  }

  /** A copy that only lacks a column, or room for a decimal, answers until the next is loaded. */
  private async keepUp(slot: Slot): Promise<void> {
    const { catchUp } = await this.open();
    const { isWatched } = slot;
    if (isWatched && (await this.isKept(slot))) return;
    const problem = await this.watch(slot);
    if (problem) throw new Trouble(slot.source.tables[0], problem, problem !== PROBLEMS.busy);
    if ((!isWatched && (await this.isKept(slot))) || !slot.mayLoad) return;

    slot.problem = LOADING;
    const copy = new TableCopy(slot.source, [...slot.wanted]);
    await this.load(copy).catch((error: unknown) => {
      if (!isFleeting(error)) slot.retryLater();
      throw error;
    });
    const old = slot.copy;
    [slot.copy, slot.unfit, slot.reported] = [copy, copy.progress?.odd ?? [], undefined];
    await catchUp.exchange(old, copy);
    slot.retryAtOnce();
    await this.follow(copy);
  }

  /** Has its copy follow the table, and unloads one that is lost. False if it needs another. */
  private async isKept(slot: Slot): Promise<boolean> {
    if (!slot.copy) return false;
    try {
      await this.follow(slot.copy);
      return slot.isWhole && !(await this.isOutgrown(slot, slot.copy));
    } catch (error) {
      // The reading fails if it names a table or a column that is gone.
      const isLost =
        error instanceof Trouble ? error.isLost : /^(42|3F)/.test(causeOf(error).code ?? '');
      if (!isLost) throw error;
    }
    await this.unload(slot, LOADING);
    return false;
  }

  /** Whether a decimal has been written that a wider type would hold. */
  private async isOutgrown(slot: Slot, copy: TableCopy): Promise<boolean> {
    const odd = copy.progress?.odd.filter((name) => copy.column(name)?.kind === 'decimal') ?? [];
    const news = odd.filter((name) => !slot.unfit.includes(name));
    slot.unfit = odd;
    if (!news.length) return false;
    const fitting = await heldColumns(slot.source, news, this.pool.backend, this.send);
    return fitting.some(({ name, type }) => type !== copy.column(name)?.type);
  }

  /** Has the table's log trimmed from now on, and gives what is wrong with its capture. */
  private async watch(slot: Slot): Promise<string | undefined> {
    const [{ location, key }] = slot.source.tables;
    if (!key.length) return NO_KEY;
    const capture = captureOf(location, key);
    const { problem, place } = await this.upkeep.on(this.source, (send) => inspect(capture, send));
    if (place) this.upkeep.watch(this.pool, place, capture.location.at(-1) as string);
    slot.isWatched = !problem;
    return problem && PROBLEMS[problem];
  }

  /** A copy that is there stays, unless it is lost: the database or memory may be back soon. */
  private async fail(slot: Slot, error: unknown): Promise<void> {
    const { opened, upkeep } = this;
    if (upkeep.isStopped) return;
    const failure = kindOfFailure(error);
    const isTrouble = error instanceof Trouble;
    const lacksMemory = failure === OUT_OF_MEMORY;
    const problem = isTrouble
      ? error.problem
      : lacksMemory
        ? 'it does not fit in columnStore.memoryLimit'
        : `loading it failed (${failure ?? causeOf(error).code ?? causeOf(error).message})`;
    const isLost = isTrouble ? error.isLost : !!failure && !lacksMemory;
    // The first look comes before an `install` at start.
    const isEarly = slot.lookedAt === -Infinity && !slot.isWatched;
    if (isTrouble ? isLost && !isEarly : isLost || !slot.isWhole) this.report(slot, problem);
    if (opened && isDamage(error)) await this.replace(opened.engine, error);
    else if (isLost || !slot.copy) await this.unload(slot, problem).catch(() => {});
  }

  /** Whether a saved table holds what this release would put into it, and no more. */
  private suits({ location, asked, learned, columns }: Saved, { source, name }: Slot): boolean {
    const isSentAlike = ({ name, sent, kind }: Saved['columns'][number]): boolean => {
      const column = source.columns.get(name);
      return column?.type.kind === kind && sent === sentFor(column, source, this.pool.backend);
    };
    return (
      location.join('.') === name &&
      asked.every(
        (each) => source.open.has(each) || (learned.includes(each) && source.columns.has(each)),
      ) &&
      columns.every(isSentAlike)
    );
  }
}

export const NO_KEY = 'it has no primary key';

/** The database was not to be had. */
const isFleeting = (error: unknown): boolean =>
  ['unavailable', 'timeout', '55P03'].includes((error as { code?: string }).code ?? '');
