// Reads a whole table into its copy, or a long stretch of its log, a few pages at a time.
//
// Each step is a short statement with a snapshot of its own, so nothing holds a connection or holds
// back VACUUM. A row that is written meanwhile may be missed, or read twice. But then its key is in
// the log past the position that the sweep began at, and the next catch-up replaces it.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Send } from '../commands.js';
import { type Position, positionOf } from './position.js';
import * as readings from './readings.js';
import type { Reading } from './readings.js';
import type { Progress, TableCopy } from './table-copy.js';

const { read, Trouble, troubleWith } = readings;

/** What a step aims at. A text of this size holds up the event loop for some milliseconds. */
const STEP_BYTES = 4_000_000;
const PAGES = { first: 4, most: { table: 2_048, log: 256 } };
/** The next step may go to a replica that is behind the last one. `pause` is in milliseconds. */
const RETRIES = { most: 100, pause: 100 };

export interface Sweep {
  /** Lends a connection for one statement. */
  readonly send: Send;
  /** Puts a reading into the copy. */
  readonly take: (reading: Reading, position: Position, share: number) => Promise<void>;
}

/** Fails if the copy cannot follow the table that was read. */
export async function readOne(
  copy: TableCopy,
  wanted: readings.Wanted,
  send: Send,
): Promise<Reading> {
  const { progress } = copy;
  const [reading] = await read([copy], wanted, send);
  const trouble = troubleWith(copy, reading, progress);
  if (trouble) throw trouble;
  return reading;
}

async function readPatiently(copy: TableCopy, pages: readings.Pages, send: Send): Promise<Reading> {
  for (let count = 0; ; count++) {
    try {
      return await readOne(copy, pages, send);
    } catch (error) {
      if (!(error instanceof Trouble) || error.isLost || count === RETRIES.most) throw error;
      await sleep(RETRIES.pause);
    }
  }
}

/** `first` was read before it. Afterwards the copy is at that reading's position. */
export async function sweep(
  copy: TableCopy,
  of: readings.Pages['of'],
  first: Reading,
  { send, take }: Sweep,
): Promise<void> {
  const total = of === 'table' ? first.table_pages : first.log_pages;
  const { position: began } = copy.progress as Progress;
  let { witnesses } = positionOf(first);
  let taking: Promise<void> = Promise.resolve();
  try {
    for (let start = 0, count = PAGES.first; start < total;) {
      const end = Math.min(total, start + count);
      const reading = await readPatiently(copy, { of, start, end }, send).catch(
        (error: unknown) => {
          if (!readings.isTooLarge(error) || count === 1) throw error;
        },
      );
      if (!reading || readings.wasWithheld(reading)) {
        count = Math.ceil(count / 8);
        continue;
      }
      if (of === 'log' && reading.log_file !== first.log_file) {
        throw new Trouble(copy, 'its log was rewritten while it caught up');
      }
      // The next pages are read while DuckDB takes these.
      await taking;
      ({ witnesses } = positionOf(reading));
      taking = take(reading, { ...began, witnesses }, end / total);
      taking.catch(() => {});
      const fitting = Math.floor((count * STEP_BYTES) / (reading.bytes || 1));
      [start, count] = [end, Math.max(1, Math.min(count * 2, fitting, PAGES.most[of]))];
    }
  } finally {
    await taking;
  }
  await take({ ...first, gone: null, rows: null }, { ...positionOf(first), witnesses }, 1);
}
