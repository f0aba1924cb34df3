import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { ZipFile } from 'yazl';
import type { Emit } from './writer.js';

/** With a fixed time, the same content gives the same bytes, and so the same `ETag`. */
const ENTRY = { mtime: new Date(1980, 0, 1), forceDosTimestamp: true, compressionLevel: 3 };

/**
 * Writes an archive from front to back. Its directory comes last, so one that is broken off opens
 * nowhere. Past 4 GB in all, it takes the form Zip64.
 */
export class Zip {
  private readonly file = new ZipFile();
  private readonly output = this.file.outputStream as PassThrough;
  private readonly failure = new AbortController();
  private readonly sending: Promise<void>;
  private entry?: PassThrough;

  constructor(emit: Emit) {
    this.sending = this.send(emit);
    this.sending.catch(() => this.failure.abort());
  }

  add(path: string, text: string): void {
    this.file.addBuffer(Buffer.from(text), path, ENTRY);
  }

  /** Ends the entry that `write` went to, and begins another. */
  begin(path: string): void {
    this.entry?.end();
    this.file.addReadStream((this.entry = new PassThrough()), path, ENTRY);
  }

  /** Settles when there is room for more. If `emit` has failed, so does this. */
  async write(bytes: Buffer): Promise<void> {
    if (!this.entry || this.entry.write(bytes)) return;
    await once(this.entry, 'drain', { signal: this.failure.signal }).catch(() => this.sending);
  }

  end(): Promise<void> {
    this.entry?.end();
    this.file.end();
    return this.sending;
  }

  close(): void {
    this.output.destroy();
  }

  private async send(emit: Emit): Promise<void> {
    for await (const piece of this.output) await emit(piece as Buffer);
  }
}
