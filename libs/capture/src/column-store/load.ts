// Reads a table into a new copy.
import type { Send } from '../commands.js';
import { PROBLEMS } from './capture.js';
import type { Engine } from './engine.js';
import { positionOf } from './position.js';
import { type Reading, Trouble } from './readings.js';
import { type Sweep, sweep } from './sweep.js';
import type { Progress, TableCopy } from './table-copy.js';

/** Milliseconds between two lines of progress. */
const PROGRESS_EVERY = 5_000;
/** Rows that are inserted before they are compressed. */
const COMPACT_AFTER = 1_000_000;

interface Means {
  readonly engine: Engine;
  readonly send: Send;
  readonly inform: (message: string) => void;
}

/** `first` was read before the copy's columns were chosen. The copy ends at its position. */
export async function load(
  copy: TableCopy,
  first: Reading,
  { engine, send, inform }: Means,
): Promise<void> {
  if (copy.keyColumns.length < copy.key.length) throw new Trouble(copy, PROBLEMS.types, true);
  const { identity } = first;
  let progress: Progress = { identity, position: positionOf(first), rows: 0, odd: [] };
  copy.progress = progress;

  const name = copy.location.join('.');
  const started = performance.now();
  let [reported, compacted] = [started, 0];
  const take: Sweep['take'] = async ({ rows }, position, share) => {
    const added = await engine.inSession((session) => copy.replace(session, null, rows));
    copy.progress = progress = { ...progress, position, rows: progress.rows + added };
    if (progress.rows - compacted > COMPACT_AFTER) {
      compacted = progress.rows;
      await engine.compact();
    }
    if (performance.now() - reported < PROGRESS_EVERY) return;
    reported = performance.now();
    inform(`The column store has loaded ${Math.floor(share * 100)}% of ${name}.`);
  };

  await engine.inTransaction((session) => copy.create(session));
  try {
    await sweep(copy, 'table', first, { send, take });
    const odd = await engine.inSession((session) => copy.oddColumns(session));
    copy.progress = { ...progress, odd };
    await engine.compact();
  } catch (error) {
    await engine.inTransaction((session) => copy.drop(session)).catch(() => {});
    throw error;
  }
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  inform(`The column store has loaded ${name}: ${progress.rows} rows in ${seconds} s.`);
}
