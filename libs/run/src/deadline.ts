import { QueryError } from '@lib/core';

/** The longest delay that a timer can hold. */
const NEVER = 2 ** 31 - 1;

export const cancelled = (cause?: unknown): QueryError =>
  new QueryError('cancelled', 'The request was cancelled.', undefined, { cause });

/** Ends all waiting for one request, when its time is up or its caller gives up. */
export class Deadline {
  /** Set once it has passed. */
  reason?: QueryError;
  private readonly waits = new Set<(reason: QueryError) => void>();
  private readonly timer?: NodeJS.Timeout;
  private readonly started = performance.now();

  /** `limit` is the name of the option that `timeout` comes from. */
  constructor(
    private readonly timeout: number,
    private readonly signal?: AbortSignal,
    private readonly limit = 'timeout',
  ) {
    if (timeout <= NEVER) this.timer = setTimeout(this.expire, timeout);
    if (signal?.aborted) this.abort();
    else signal?.addEventListener('abort', this.abort);
  }

  get isHalfSpent(): boolean {
    return performance.now() - this.started > this.timeout / 2;
  }

  /** Throws if it has passed. It reads the clock, since busy code keeps a timer from firing. */
  check(): void {
    if (!this.reason && performance.now() - this.started > this.timeout) this.expire();
    if (this.reason) throw this.reason;
  }

  /** Settles as `work` does, or rejects when the deadline passes. */
  race<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const forget = (): boolean => this.waits.delete(reject);
      this.waits.add(reject);
      work.then(resolve, reject).then(forget, forget);
      if (this.reason) reject(this.reason);
    });
  }

  /** Makes it pass now, as on a shutdown. */
  pass(reason: QueryError): void {
    this.reason ??= reason;
    for (const interrupt of this.waits) interrupt(this.reason);
  }

  clear(): void {
    clearTimeout(this.timer);
    this.signal?.removeEventListener('abort', this.abort);
  }

  private readonly expire = (): void => {
    const message =
      `The request took more than ${this.timeout} ms. ` +
      `The option limits.${this.limit} sets this limit.`;
    this.pass(new QueryError('timeout', message));
  };

  private readonly abort = (): void => this.pass(cancelled(this.signal?.reason));
}
