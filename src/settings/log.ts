import { Logger } from '@nestjs/common';

/** Milliseconds for which a message is not repeated. */
const QUIET = 60_000;
const MOST_REMEMBERED = 1_000;

/** The module's lines in the log. */
export class Log {
  private readonly logger = new Logger('ComplexFilterModule');
  private readonly written = new Map<string, number>();

  readonly inform = (message: string): void => this.logger.log(message);
  readonly warn = (message: string): void => this.logger.warn(message);

  /** For what clients can cause, so that they cannot flood the log with it. */
  readonly warnSparingly = (message: string): void => {
    const now = performance.now();
    if (now - (this.written.get(message) ?? -Infinity) < QUIET) return;
    if (this.written.size >= MOST_REMEMBERED) this.written.clear();
    this.written.set(message, now);
    this.warn(message);
  };
}
