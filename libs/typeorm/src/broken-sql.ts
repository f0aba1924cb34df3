import { QueryError } from '@lib/core';
import type { Driver } from './drivers/driver.js';
import { driverErrorOf, translate } from './drivers/failures.js';

/** From the first quotation mark to the last. */
const QUOTED = /["'].*["']/s;

/**
 * Tells the log which of the application's SQL a refused statement held. The database's message
 * knows no resource or field, and does not always say which part it means, so all are named.
 */
export class BrokenSql {
  /** An error passes through each copy that TypeORM has made of a builder. */
  private readonly reported = new WeakSet<object>();

  constructor(
    private readonly driver: Driver,
    private readonly warn: (message: string) => void,
  ) {}

  /** `originsOf` is asked only if the statement's text can be at fault. */
  report(error: unknown, originsOf: () => readonly string[]): void {
    const reason = this.reasonFor(error);
    if (!reason || this.reported.has(error as object)) return;
    const origins = [...new Set(originsOf())];
    if (!origins.length) return;
    this.reported.add(error as object);
    const places = origins.map((origin) => `(${origin})`).join(', ');
    this.warn(`The database refused a statement with your SQL for ${places}: ${reason}`);
  }

  /** Gives nothing for a time-out, a limit or a lost connection. */
  private reasonFor(error: unknown): string | undefined {
    const known = translate(error, this.driver);
    if (!(known instanceof QueryError)) return driverErrorOf(error)?.message;
    if (known.code !== 'invalid_value' && known.code !== 'unsupported') return undefined;
    // What such a message quotes is a row's value or a client's.
    return (known.cause as Error | undefined)?.message.replace(QUOTED, '…');
  }
}
