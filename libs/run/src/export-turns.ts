import { type Limits, QueryError } from '@lib/core';
import { Deadline } from './deadline.js';
import { Queue, type Turn } from './queue.js';

/** Milliseconds that an export waits for its turn. A short one ends by then, and a long one not. */
const TURN_TIMEOUT = 1_000;

/**
 * Lets a few exports run at a time. Each holds a connection for as long as its reader takes, so
 * together they get less than half of the pool, and one caller cannot take the last turn.
 */
export class ExportTurns {
  private readonly queue: Queue;
  private readonly refusal: string;

  constructor({ exports, queue }: Limits, poolSize = Infinity) {
    const turns = Math.min(exports, Math.max(1, Math.ceil(poolSize / 2) - 1));
    this.queue = new Queue(turns, queue, Math.max(1, turns - 1));
    const cause =
      turns < exports
        ? "The size of the database's pool sets this limit, below limits.exports."
        : 'The option limits.exports sets this limit.';
    const share = turns > 1 ? ', and one caller cannot take the last turn' : '';
    this.refusal = `Too many exports at once: ${turns} may run${share}. ${cause}`;
  }

  async run({ deadline, caller }: Turn, work: () => Promise<void>): Promise<void> {
    const waiting = new Deadline(TURN_TIMEOUT);
    let hasStarted = false;
    try {
      await this.queue.run({ deadline: waiting, caller }, () => {
        hasStarted = true;
        waiting.clear();
        deadline.check();
        return work();
      });
    } catch (error) {
      if (hasStarted) throw error;
      throw new QueryError('overloaded', this.refusal);
    } finally {
      waiting.clear();
    }
  }
}
