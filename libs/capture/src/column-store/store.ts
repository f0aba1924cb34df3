// Answers a request from a copy of the tables in an embedded DuckDB, or says why the database must.
//
//   is it worth it? → compile for DuckDB → catch up → run
//
// Whatever goes wrong on that way, the database answers. So an error is always the database's own.
import { QueryError, type ResourceCatalog, type ResultRow, sourcesOf } from '@lib/core';
import type { Selection, Table } from '@lib/core';
import { type Attempt, type Copy, type Pool, Queue, type Result } from '@lib/run';
import { type Backend, COLUMN_STORE, duckdbSql, type Prepared, type Statement } from '@lib/sql';
import { causeOf } from '../commands.js';
import { Upkeep } from '../upkeep.js';
import { PROBLEMS, STEM } from './capture.js';
import { CopyCompiler } from './compiler.js';
import { loadDriver } from './driver.js';
import { Engine, isDamage, kindOfFailure, OUT_OF_MEMORY, type Session } from './engine.js';
import { Loader, type Opened } from './loader.js';
import { QuickStatements } from './quick.js';
import { Ranks } from './ranks.js';
import { sourceTablesOf } from './reach.js';
import { Trouble } from './readings.js';
import type { ColumnStoreSettings } from './settings.js';
import { Slot } from './slot.js';

const { IN_DOUBT, RANK_FUNCTION, Refusal } = duckdbSql;

const MIN_ROWS = 100_000;
/** Each takes one of the four threads on which Node also reads files and looks up names. */
const READERS = 2;
/** Milliseconds for which requests do not have a table looked at again. */
const LOOK_AGAIN = 1_000;

/** The tables whose rows a request counts or measures. */
function rootsOf(query: Prepared['query']): Table[] {
  const sources: Selection[] = 'fields' in query ? [query] : sourcesOf(query);
  return sources.flatMap(({ stage, table }) => (stage ? rootsOf(stage.query) : table));
}

export class ColumnStore implements Copy {
  readonly upkeep: Upkeep;
  readonly loader: Loader;
  readonly slots: readonly Slot[];
  private readonly compiler: CopyCompiler;
  private readonly ranks = new Ranks();
  private readonly quick = new QuickStatements();
  private readonly readers = new Queue(READERS, Infinity);
  private readonly warned = new Set<string>();

  /** Without `isOn` it has no tables, and serves only to remove what was once installed. */
  constructor(
    readonly pool: Pool,
    catalog: ResourceCatalog,
    private readonly settings: ColumnStoreSettings,
    readonly isOn: boolean,
  ) {
    const sources = isOn ? sourceTablesOf(catalog, settings.roots) : [];
    this.slots = sources.map((source) => new Slot(source));
    this.compiler = new CopyCompiler(this.slots, pool, this.wake);
    const chores = {
      stem: STEM,
      beforeRound: () => Promise.resolve(void this.refreshAll()),
      found: () => {},
      failed: (name: string, error: unknown) =>
        this.warnOnce(`Trimming the log of ${name} failed. ${causeOf(error).message}`),
    };
    this.upkeep = new Upkeep(chores, settings.interval);
    this.loader = new Loader(this.slots, pool, this.upkeep, settings, async () => {
      const driver = await loadDriver();
      return Engine.open(driver, settings, [this.ranks.functionFor(driver)]);
    });
  }

  get isSupported(): boolean {
    return this.pool.backend.dialect.name === 'postgres';
  }

  /** Fails if DuckDB is missing or its options are wrong. The tables are loaded afterwards. */
  async start(): Promise<void> {
    if (!this.isOn || !this.isSupported) return;
    const { loader } = this;
    // The first attempt discards a file that is damaged.
    await loader.enqueue(() => loader.open().catch(() => loader.open()));
    void this.refreshAll();
    this.upkeep.start();
  }

  async stop(): Promise<void> {
    const stopped = 'the application is shutting down';
    await Promise.all([this.upkeep.stop(), this.loader.close(stopped)]);
    await this.loader.enqueue(() => this.loader.close(stopped));
  }

  async refreshAll(): Promise<void> {
    await Promise.all(this.slots.map((slot) => this.loader.refresh(slot)));
  }

  async answer(attempt: Attempt): Promise<Result | string> {
    const { opened } = this.loader;
    const used: Slot[] = [];
    try {
      const reason = await this.whyNot(attempt);
      if (reason) return reason;
      if (!opened) return 'the copy is being loaded';
      return await opened.engine.inSession((session) => this.run(attempt, opened, session, used));
    } catch (error) {
      attempt.deadline.check();
      if (error instanceof QueryError && error.code === 'unavailable') throw error;
      if (opened && isDamage(error)) {
        void this.loader.enqueue(() => this.loader.replace(opened.engine, error)).catch(() => {});
      }
      if (error instanceof Trouble || 'driverError' in (error as Error)) used.forEach(this.wake);
      return this.reasonFor(error);
    }
  }

  noteDuration(attempt: Attempt, milliseconds: number): void {
    this.quick.noteDuration(attempt, milliseconds);
  }

  private async whyNot(attempt: Attempt): Promise<string | undefined> {
    const { prepared, statement, connection } = attempt;
    const { query, skipRewrites } = prepared;
    const { roots, minRows = MIN_ROWS } = this.settings;
    if (!this.isSupported) return PROBLEMS.database;
    if (skipRewrites?.includes(COLUMN_STORE)) return 'skipRewrites names it';
    if ('fields' in query && !query.count && !query.facets?.length) {
      return 'the request is for rows alone, without a count or facets';
    }
    const isRead = (table: Table) => !statement.rollups.length || statement.scanned.includes(table);
    const read = rootsOf(query).filter(isRead);
    if (!read.length) return 'a rollup answers it';
    if (!statement.isPortable) return "the statement holds the application's own SQL";
    if (connection.isBorrowed) return "the request runs on the caller's own connection";
    if (connection.pool !== this.pool) return 'the request runs on another data source';
    const offered = read.filter((table) => !roots || roots.includes(table));
    if (!offered.length) return `${read[0].name} is not in columnStore.resources`;
    // A small budget beside many sales is as much work as the sales.
    const rowsIn = (table: Table): number => this.compiler.copyOf(table).progress?.rows ?? 0;
    const root = offered.reduce((a, b) => (rowsIn(b) > rowsIn(a) ? b : a));
    const rows = rowsIn(root);
    if (rows < minRows) return `${root.name} has fewer rows than columnStore.minRows`;
    const isQuick = minRows > 0 && (await this.quick.isQuick(attempt, rows));
    return isQuick ? 'an index answers it quickly' : undefined;
  }

  private async run(attempt: Attempt, { catchUp }: Opened, session: Session, used: Slot[]) {
    const { connection, deadline, explains } = attempt;
    const { statement, copies } = await this.compiler.compile(attempt, session);
    used.push(...this.slots.filter(({ copy }) => copy && copies.includes(copy)));
    const send = (text: string) => connection.maintain(text);
    const progress = await catchUp.begin(session, copies, send, deadline);
    copies.forEach((copy, i) => this.compiler.refuseOdd(statement, copy, progress[i]));

    const select = () => deadline.race(rowsOf(statement, session, statement.backend));
    const rows = await this.readers.run({ deadline }, () =>
      statement.text.includes(RANK_FUNCTION)
        ? this.ranks.settle(session, connection, select)
        : select(),
    );
    if (!explains) return { rows, statement };
    // The statement has run all the same, since only that shows whether it gives way.
    const plan = await session.select(
      statement.backend.dialect.explain(statement.text),
      statement.values,
    );
    return { rows: plan.map(([, text]) => ({ text: text as string })), statement };
  }

  private readonly wake = (slot: Slot): void => {
    slot.isWanted = true;
    if (performance.now() - slot.lookedAt > LOOK_AGAIN) void this.loader.refresh(slot);
  };

  /** It goes into telemetry, so it holds no value of a client or of a table. */
  private reasonFor(error: unknown): string {
    if (error instanceof Refusal) return error.message;
    if (error instanceof QueryError) {
      return error.code === 'timeout'
        ? 'catching up had to wait too long'
        : 'the statement is past a limit of the copy';
    }
    const failure = kindOfFailure(error);
    const { message, code } = causeOf(error);
    const [, doubt] = new RegExp(`^[^\n]*?${IN_DOUBT}([\\w ,]+)`).exec(message) ?? [];
    if (doubt) return `only the database can be sure of ${doubt}`;
    if (failure === OUT_OF_MEMORY) return 'the statement does not fit in columnStore.memoryLimit';
    if (!failure && code) return `catching up failed (${code})`;
    const reason = `the statement failed in DuckDB (${failure ?? (error as Error).name})`;
    const isOfValues = /^(Conversion|Out of Range|Invalid Input)/.test(failure ?? '');
    if (!isOfValues && !this.upkeep.isStopped)
      this.warnOnce(`The database answers, since ${reason}.`);
    return reason;
  }

  private warnOnce(message: string): void {
    if (!this.warned.has(message)) this.settings.warn(message);
    this.warned.add(message);
  }
}

/** Gives way on a result that may be too long for an answer, for the database to refuse it. */
async function rowsOf({ text, values }: Statement, session: Session, { limits }: Backend) {
  const all: ResultRow[] = [];
  let allowance = limits.answerBytes;
  await session.stream(text, values, (rows, names) => {
    for (const cells of rows as (string | null)[][]) {
      const row: Record<string, string | null> = {};
      cells.forEach((cell, i) => (allowance -= (row[names[i]] = cell)?.length ?? 0));
      all.push(row);
    }
    if (allowance < 0) throw new Refusal('the result is longer than limits.answerBytes');
  });
  return all;
}
