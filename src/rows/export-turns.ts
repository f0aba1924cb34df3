import { type Limits, QueryError } from '@lib/core';
import { Deadline, Queue } from '@lib/typeorm';

/** Milliseconds that an export waits for its turn. A short one ends by then, and a long one not. */
const PATIENCE = 1_000;

/**
 * Lets a few exports run at a time. Each holds a connection for as long as its reader takes, so
 * together they get less than half of the pool.
 */
export class ExportTurns {
  private readonly queue: Queue;

  constructor({ exports, queue }: Limits, poolSize = Infinity) {
    this.queue = new Queue(Math.min(exports, Math.max(1, Math.ceil(poolSize / 2) - 1)), queue);
  }

  async run(deadline: Deadline, work: () => Promise<void>): Promise<void> {
    const patience = new Deadline(PATIENCE);
    let hasStarted = false;
    try {
      await this.queue.run({ deadline: patience }, () => {
        hasStarted = true;
        patience.clear();
        deadline.check();
        return work();
      });
    } catch (error) {
      if (hasStarted) throw error;
      const message = 'Too many exports at once. The option limits.exports sets this limit.';
      throw new QueryError('overloaded', message);
    } finally {
      patience.clear();
    }
  }
}
