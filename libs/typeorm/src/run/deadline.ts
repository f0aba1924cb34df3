import { QueryError } from '@lib/core';

/** The longest delay that a timer can hold. */
const NEVER = 2 ** 31 - 1;

/** Ends the waiting for one aggregation, when its time is up or its caller gives up. */
export class Deadline {
  /** Set once it has passed. */
  reason?: QueryError;
  private interrupt?: (reason: QueryError) => void;
  private readonly timer: NodeJS.Timeout;
  private readonly started = performance.now();

  constructor(
    private readonly timeout: number,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.timer = setTimeout(this.expire, Math.min(timeout, NEVER));
    if (signal?.aborted) this.abort();
    else signal?.addEventListener('abort', this.abort);
  }

  get isHalfSpent(): boolean {
    return performance.now() - this.started > this.timeout / 2;
  }

  check(): void {
    if (this.reason) throw this.reason;
  }

  /** Settles as `work` does, or rejects when the deadline passes. One wait at a time. */
  race<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.interrupt = reject;
      work.then(resolve, reject);
      if (this.reason) reject(this.reason);
    });
  }

  clear(): void {
    clearTimeout(this.timer);
    this.signal?.removeEventListener('abort', this.abort);
  }

  private readonly expire = (): void => {
    const message = `The request took more than ${this.timeout} ms. The option limits.timeout sets this limit.`;
    this.pass(new QueryError('timeout', message));
  };

  private readonly abort = (): void => {
    this.pass(
      new QueryError('cancelled', 'The request was cancelled.', undefined, {
        cause: this.signal?.reason,
      }),
    );
  };

  private pass(reason: QueryError): void {
    this.reason ??= reason;
    this.interrupt?.(this.reason);
  }
}
