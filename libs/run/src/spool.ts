import { randomUUID } from 'node:crypto';
import { appendFileSync, closeSync, openSync, readSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Bytes that a spool holds without a file. */
const IN_MEMORY = 8_000_000;

/**
 * Keeps pieces until they are read: the first in memory, and the rest in a temporary file. It never
 * waits, so that it can take all rows of a statement in one tick.
 */
export class Spool implements Iterable<Buffer> {
  bytes = 0;
  /** A piece, or the length of one that is in the file. */
  private readonly pieces: (Buffer | number)[] = [];
  private file?: number;

  write(piece: Buffer): void {
    const fits = (this.bytes += piece.length) <= IN_MEMORY;
    if (!fits) appendFileSync((this.file ??= namelessFile()), piece);
    this.pieces.push(fits ? piece : piece.length);
  }

  *[Symbol.iterator](): Generator<Buffer> {
    let position = 0;
    for (const piece of this.pieces) {
      if (typeof piece !== 'number') {
        yield piece;
        continue;
      }
      const read = Buffer.allocUnsafe(piece);
      if (this.file === undefined || readSync(this.file, read, 0, piece, position) < piece) {
        throw new Error('The temporary file of an export is gone.');
      }
      position += piece;
      yield read;
    }
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }
}

/** Nobody else can open it, and it goes when it is closed or the process ends. */
function namelessFile(): number {
  const path = join(tmpdir(), `complex-filter-${randomUUID()}`);
  const file = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return file;
}
