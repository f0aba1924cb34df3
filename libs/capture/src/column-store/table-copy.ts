// One table in DuckDB, and how far it has come.
import { randomBytes } from 'node:crypto';
import type { Column } from '@lib/core';
import { postgresText } from '@lib/sql';
import type { Capture } from '../capture.js';
import { captureOf } from './capture.js';
import { type HeldColumn, rowsOfPayload } from './columns.js';
import { CATALOG, type Session } from './engine.js';
import type { Position } from './position.js';
import type { SourceTable } from './reach.js';

const { list, quote, quotePath } = postgresText;

/** Has a row for each table that is loaded, which changes in one transaction with that table. */
export const INDEX = `${CATALOG}.cf_copies`;
/** Of what is saved there. A table that was saved in another is loaded again. */
const FORMAT = 1;

export interface Progress {
  readonly identity: string;
  readonly position: Position;
  readonly rows: number;
  /** The columns that have an odd value. */
  readonly odd: readonly string[];
}

export interface Saved {
  readonly format: number;
  readonly name: string;
  readonly location: readonly string[];
  readonly asked: readonly string[];
  /** Those of them that no request can name, but that a statement has needed. */
  readonly learned: readonly string[];
  readonly columns: readonly HeldColumn[];
  readonly progress: Progress;
}

export class TableCopy {
  readonly location: readonly string[];
  readonly key: readonly Column[];
  readonly capture: Capture;
  /** In DuckDB. Each load has a name of its own. */
  readonly path: readonly string[];
  columns: readonly HeldColumn[] = [];
  progress?: Progress;
  /** Grows with each change of its rows. */
  version = 0;
  /** Set while changes are applied in steps, between which its rows are of no one moment. */
  isBehind = false;
  isDropped = false;

  /** `asked` are the columns that it is to hold, as far as it can. */
  constructor(
    readonly source: SourceTable,
    readonly asked: readonly string[],
    saved?: Saved,
  ) {
    const [{ location, key }] = source.tables;
    [this.location, this.key, this.capture] = [location, key, captureOf(location, key)];
    this.path = [CATALOG, saved?.name ?? `${location.at(-1)}_${randomBytes(4).toString('hex')}`];
    if (saved) [this.columns, this.progress] = [saved.columns, saved.progress];
  }

  /** Offers each whole table of a file to `take`, and drops all that are not taken. */
  static async restore(session: Session, take: (saved: Saved) => boolean): Promise<void> {
    await session.run(`CREATE TABLE IF NOT EXISTS ${INDEX} (name VARCHAR, saved VARCHAR)`);
    const kept = (await session.select(`SELECT saved FROM ${INDEX} WHERE saved IS NOT NULL`))
      .map(([text]) => JSON.parse(text as string) as Saved)
      .filter((saved) => saved.format === FORMAT && take(saved));
    for (const [name] of await session.select(`SELECT name FROM ${INDEX}`)) {
      if (!kept.some((saved) => saved.name === name)) await drop(name as string, session);
    }
  }

  get keyColumns(): HeldColumn[] {
    return this.key.flatMap(({ name }) => this.column(name) ?? []);
  }

  column(name: string): HeldColumn | undefined {
    return this.columns.find((column) => column.name === name);
  }

  async create(session: Session): Promise<void> {
    const columns = this.columns.map(({ name, type }) => `${quote(name)} ${type}`);
    await session.run(`CREATE TABLE ${quotePath(this.path)} (${list(columns, 'cf_odd VARCHAR')})`);
    await session.run(`INSERT INTO ${INDEX} VALUES ($1, NULL)`, [this.path[1]]);
  }

  drop(session: Session): Promise<void> {
    this.isDropped = true;
    return drop(this.path[1], session);
  }

  /** Deletes the rows of some keys, and inserts rows. Gives how many more it has then. */
  async replace(session: Session, gone: string | null, rows: string | null): Promise<number> {
    const [table, { keyColumns }] = [quotePath(this.path), this];
    const matches = keyColumns.map(({ name }, i) => `t.${quote(name)} = gone.v${i}`).join(' AND ');
    const deletion = `DELETE FROM ${table} t USING (${rowsOfPayload(keyColumns)}) gone
      WHERE ${matches}`;
    const deleted = gone ? await session.run(deletion, [gone]) : 0;
    const insertion = `INSERT INTO ${table} ${rowsOfPayload(this.columns)}`;
    return (rows ? await session.run(insertion, [rows]) : 0) - deleted;
  }

  async oddColumns(session: Session): Promise<string[]> {
    const found = await session.select(
      `SELECT DISTINCT cf_odd FROM ${quotePath(this.path)} WHERE cf_odd IS NOT NULL`,
    );
    const positions = new Set(found.flatMap(([odd]) => (odd as string).split(',')));
    return [...positions].map((position) => this.columns[Number(position)].name);
  }

  async save(session: Session, progress: Progress): Promise<void> {
    const [{ location, asked, columns }, name] = [this, this.path[1]];
    const learned = asked.filter((column) => !this.source.open.has(column));
    const saved: Saved = { format: FORMAT, name, location, asked, learned, columns, progress };
    await session.run(`UPDATE ${INDEX} SET saved = $1 WHERE name = $2`, [
      JSON.stringify(saved),
      name,
    ]);
  }

  /** A digest of its rows, in whatever order they are. */
  async checksum(session: Session): Promise<string> {
    const row = list(this.columns.map(({ name }) => quote(name)));
    const sum = `SELECT CONCAT(COUNT(*), ' ', SUM(HASH(HASH(${row}))))
      FROM ${quotePath(this.path)}`;
    return (await session.select(sum))[0][0] as string;
  }
}

async function drop(name: string, session: Session): Promise<void> {
  await session.run(`DROP TABLE IF EXISTS ${quotePath([CATALOG, name])}`);
  await session.run(`DELETE FROM ${INDEX} WHERE name = $1`, [name]);
}
