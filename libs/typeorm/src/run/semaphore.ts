import { QueryError } from '@lib/core';
import type { Deadline } from './deadline.js';

/** Lets a few tasks run at a time, and a few more wait in the order of their arrival. */
export class Semaphore {
  private running = 0;
  private readonly waiting = new Set<() => void>();

  constructor(
    private readonly width: number,
    private readonly queue: number,
  ) {}

  async run<T>(task: () => Promise<T>, deadline: Deadline): Promise<T> {
    deadline.check();
    if (this.running < this.width) this.running++;
    else await this.turn(deadline);
    try {
      return await task();
    } finally {
      this.leave();
    }
  }

  private async turn(deadline: Deadline): Promise<void> {
    if (this.waiting.size >= this.queue) {
      const message =
        'Too many aggregations at once. The options limits.concurrency and limits.queue set this limit.';
      throw new QueryError('overloaded', message);
    }
    let admit!: () => void;
    const admitted = new Promise<void>((resolve) => this.waiting.add((admit = resolve)));
    try {
      await deadline.race(admitted);
    } catch (error) {
      // One that was admitted just as it gave up hands its place on.
      if (!this.waiting.delete(admit)) this.leave();
      throw error;
    }
  }

  private leave(): void {
    const [admit] = this.waiting;
    if (this.waiting.delete(admit)) admit();
    else this.running--;
  }
}
