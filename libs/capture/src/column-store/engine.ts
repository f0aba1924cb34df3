// The embedded DuckDB: its file, its limits, and sessions on it.
import { mkdir, realpath, rm } from 'node:fs/promises';
import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';
import type { Driver, NativeConnection, NativeInstance, NativeResult } from './driver.js';
import type { ColumnStoreSettings } from './settings.js';

/** What the copy's tables are in. */
export const CATALOG = 'store';

/** Of the memory that the process may have. Node needs the rest, and DuckDB overshoots a little. */
const MEMORY_SHARE = 0.25;
/** Each instance of the application that shares a directory takes one file in it. */
const MOST_FILES = 64;
/** A statement that has not begun yet forgets that it was interrupted. In milliseconds. */
const INTERRUPT_AGAIN = 20;

const SEALED = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  allow_community_extensions: 'false',
  allow_persistent_secrets: 'false',
};

/** The system's lock on a file keeps out other processes, but not a second module in this one. */
const filesInUse = new Set<string>();

const quoteText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** DuckDB's messages can quote values, so only their first words may be shown. */
export const kindOfFailure = (error: unknown): string | undefined =>
  /^(?:Failed to [a-z ]+: )?([A-Z][\w ]{1,30} Error):/.exec((error as Error).message)?.[1];

export const OUT_OF_MEMORY = 'Out of Memory Error';

/** After these, the file or the instance cannot be trusted. */
export const isDamage = (error: unknown): boolean =>
  /^(FATAL|IO|Serialization|Data Corruption)/i.test(kindOfFailure(error) ?? '');

/** A connection of its own. It runs one statement at a time. */
export class Session {
  private running?: Promise<unknown>;
  private closing?: Promise<void>;

  constructor(
    private readonly connection: NativeConnection,
    private readonly onClose: () => void,
  ) {}

  /** Gives the number of rows that it changed. */
  run(text: string, values?: unknown[]): Promise<number> {
    return this.use(
      this.connection.run.bind(this.connection, text, values),
      (result) => result.rowsChanged,
    );
  }

  async select(text: string, values?: unknown[]): Promise<unknown[][]> {
    const all: unknown[][] = [];
    await this.stream(text, values, (rows) => all.push(...rows));
    return all;
  }

  /** Hands over the rows as they come, two thousand at a time. */
  stream(
    text: string,
    values: unknown[] | undefined,
    take: (rows: unknown[][], names: readonly string[]) => void,
  ): Promise<void> {
    const start = () => this.connection.stream(text, values);
    return this.use(start, async (result) => {
      const names = result.columnNames();
      for (let chunk; (chunk = await result.fetchChunk())?.rowCount;) take(chunk.getRows(), names);
    });
  }

  /** Stops what is running, and rolls back what was not committed. */
  close(): Promise<void> {
    return (this.closing ??= this.stop());
  }

  private async stop(): Promise<void> {
    const interrupt = (): void => this.connection.interrupt();
    const timer = setInterval(interrupt, INTERRUPT_AGAIN);
    interrupt();
    await this.running?.catch(() => {});
    clearInterval(timer);
    this.connection.closeSync();
    this.onClose();
  }

  private use<T>(
    start: () => Promise<NativeResult>,
    read: (result: NativeResult) => T | Promise<T>,
  ): Promise<T> {
    const work = async (): Promise<T> => {
      if (this.closing) throw new Error('The session is closed.');
      const result = await start();
      try {
        return await read(result);
      } finally {
        result.closeSync();
      }
    };
    return (this.running = work());
  }
}

export class Engine {
  private readonly sessions = new Set<Session>();
  private closing?: Promise<void>;

  private constructor(
    private readonly instance: NativeInstance,
    /** Absent if the copy is in memory. */
    readonly file?: string,
  ) {}

  /** Once it is open, no statement can reach another file or the network, or change a setting. */
  static async open(
    driver: Driver,
    { directory, memoryLimit, threads }: ColumnStoreSettings,
    functions: readonly unknown[],
  ): Promise<Engine> {
    const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
    const limit = memoryLimit ?? Math.floor(memory * MEMORY_SHARE);
    const instance = await driver.DuckDBInstance.create(':memory:', {
      ...SEALED,
      // It takes two branches of a union that have the same joins for one, and then loses rows.
      disabled_optimizers: 'common_subplan',
      memory_limit: typeof limit === 'number' ? `${limit}B` : limit,
      threads: String(threads ?? availableParallelism()),
    });
    const connection = await instance.connect();
    try {
      for (const each of functions) connection.registerScalarFunction(each);
      const file = directory === undefined ? undefined : await attachIn(directory, connection);
      if (!file) await connection.run(`ATTACH ':memory:' AS ${CATALOG} (COMPRESS)`);
      // Without a directory, nothing is written to a disk.
      await connection.run(`SET temp_directory = ${quoteText(file ? `${file}.tmp` : '')};
        SET enable_external_access = false; SET lock_configuration = true`);
      return new Engine(instance, file);
    } catch (error) {
      instance.closeSync();
      throw error;
    } finally {
      connection.closeSync();
    }
  }

  async inSession<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const connection = await this.instance.connect();
    const session = new Session(connection, () => this.sessions.delete(session));
    this.sessions.add(session);
    try {
      if (this.closing) throw new Error('The column store is closed.');
      return await work(session);
    } finally {
      await session.close();
    }
  }

  inTransaction<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.inSession(async (session) => {
      await session.run('BEGIN');
      const result = await work(session);
      await session.run('COMMIT');
      return result;
    });
  }

  /** Compresses what was written, and frees what was deleted. It gives way to work under way. */
  async compact(): Promise<void> {
    await this.inSession((session) => session.run(`CHECKPOINT ${CATALOG}`)).catch(
      (error: unknown) => {
        if (isDamage(error)) throw error;
      },
    );
  }

  close({ discards = false } = {}): Promise<void> {
    const close = async (): Promise<void> => {
      await Promise.all([...this.sessions].map((session) => session.close()));
      this.instance.closeSync();
      if (!this.file) return;
      if (discards) await remove(this.file);
      filesInUse.delete(this.file);
    };
    return (this.closing ??= close());
  }
}

async function remove(file: string): Promise<void> {
  for (const suffix of ['.wal', '.wal.checkpoint', '.wal.recovery', '.tmp', '']) {
    await rm(file + suffix, { force: true, recursive: true });
  }
}

/** Takes the first file that nobody has open. One that cannot be read is begun anew. */
async function attachIn(directory: string, connection: NativeConnection): Promise<string> {
  await mkdir(directory, { recursive: true, mode: 0o700 });
  const folder = await realpath(directory);
  for (let number = 1; number <= MOST_FILES; number++) {
    const file = join(folder, `column-store-${number}.duckdb`);
    if (filesInUse.has(file)) continue;
    filesInUse.add(file);
    const attach = () => connection.run(`ATTACH ${quoteText(file)} AS ${CATALOG} (TYPE duckdb)`);
    try {
      await attach().catch(async (error: unknown) => {
        if (isLocked(error)) throw error;
        await remove(file);
        await attach();
      });
      return file;
    } catch (error) {
      filesInUse.delete(file);
      if (!isLocked(error)) throw error;
    }
  }
  throw new Error(`More than ${MOST_FILES} instances use the directory ${directory}.`);
}

const isLocked = (error: unknown): boolean =>
  /Could not set lock|already open in/.test((error as Error).message);
