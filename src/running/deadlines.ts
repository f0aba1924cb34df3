import { QueryError } from '@lib/core';
import { cancelled, Deadline } from '@lib/run';
import { type BeforeApplicationShutdown, Inject, Injectable } from '@nestjs/common';
import { closed, type HttpResponse, isClosed, rawOf } from '../http/messages.js';
import { Setup } from '../settings/setup.js';

const shuttingDown = (): QueryError =>
  new QueryError('unavailable', 'The server is shutting down. Try again.');

/** Gives each request its deadline, and makes all of them pass when the application shuts down. */
@Injectable()
export class Deadlines implements BeforeApplicationShutdown {
  private readonly running = new Set<Deadline>();
  private readonly byResponse = new WeakMap<object, Deadline>();
  private isShuttingDown = false;

  constructor(@Inject(Setup) private readonly setup: Setup) {}

  /** Nest calls this before it waits for open requests, and before TypeORM closes its pool. */
  async beforeApplicationShutdown(): Promise<void> {
    this.isShuttingDown = true;
    for (const deadline of this.running) deadline.pass(shuttingDown());
    await this.setup.database.drained();
  }

  /** For a call from code, which must `close` it. `limit` names the option of `timeout`. */
  open(signal?: AbortSignal, timeout = this.setup.limits.timeout, limit?: string): Deadline {
    const deadline = new Deadline(timeout, signal, limit);
    this.running.add(deadline);
    return deadline;
  }

  close(deadline: Deadline): void {
    deadline.clear();
    this.running.delete(deadline);
  }

  /** The one deadline of an HTTP request. It starts when first asked for, usually by a guard. */
  of(response: object): Deadline {
    let deadline = this.byResponse.get(response);
    if (!deadline) this.byResponse.set(response, (deadline = this.tie(this.open(), response)));
    return deadline;
  }

  /** Makes a deadline pass when the client leaves, and closes it with the response. */
  tie(deadline: Deadline, response: object): Deadline {
    const raw = rawOf(response as HttpResponse);
    const end = (): void => {
      if (!raw.writableEnded) deadline.pass(cancelled());
      this.close(deadline);
    };
    if (this.isShuttingDown) deadline.pass(shuttingDown());
    if (isClosed(raw)) end();
    else void closed(raw).then(end);
    return deadline;
  }
}
