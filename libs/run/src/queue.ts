import { QueryError } from '@lib/core';
import { Deadline } from './deadline.js';

/** Who asks for a turn. */
export interface Turn {
  readonly deadline: Deadline;
  /** Tasks with the same caller share that caller's part of the queue. */
  readonly caller?: unknown;
  /** Tasks that wait with the same key run once. It is asked for only if the task must wait. */
  mergeKey?(): string | undefined;
}

/** One caller's tasks. */
interface Lane {
  readonly caller: unknown;
  running: number;
  readonly waiting: Set<Waiter>;
}

/** What takes one place in the queue: a task, and everyone who waits for its result. */
interface Job {
  readonly key: unknown;
  readonly waiters: Set<Waiter>;
  /** Passes when the last of them has left. */
  shared?: Deadline;
  result?: Promise<unknown>;
}

interface Waiter {
  readonly lane: Lane;
  readonly job: Job;
  /** The one who is told `true` runs the task for all. */
  admit(leads: boolean): void;
  refuse(error: QueryError): void;
}

const overloaded = (): QueryError =>
  new QueryError(
    'overloaded',
    'Too many requests at once. The options limits.concurrency and limits.queue set this limit.',
  );

/**
 * Lets a few tasks run at a time and a few more wait, and is fair between callers:
 *
 * - A free turn goes to the caller with the fewest tasks running, and then round in turn.
 * - One caller cannot take the last turn, so that another's quick task never waits for slow ones.
 * - When the queue is full, the caller with the most waiting loses a place to a newcomer.
 *
 * Identical tasks merge only while they wait, so a result is never older than its request.
 */
export class Queue {
  private running = 0;
  private readonly lanes = new Map<unknown, Lane>();
  private readonly jobs = new Map<unknown, Job>();

  /** `share` is the most turns of one caller. Of only two, holding one back would cost too much. */
  constructor(
    private readonly width: number,
    private readonly places: number,
    private readonly share = width > 2 ? width - 1 : width,
  ) {}

  /** The task must end soon after the deadline that it is given has passed. */
  async run<T>(turn: Turn, task: (deadline: Deadline) => Promise<T>): Promise<T> {
    const { deadline } = turn;
    deadline.check();
    const lane = this.laneOf(turn.caller);
    if (this.mayStart(lane)) {
      this.start(lane);
      return this.inTurn(lane, task, deadline);
    }

    let waiter!: Waiter;
    const admitted = new Promise<boolean>((admit, refuse) => {
      waiter = { lane, admit, refuse, job: this.jobFor(turn.mergeKey?.() ?? Symbol(), lane) };
      lane.waiting.add(waiter);
      waiter.job.waiters.add(waiter);
    });
    // The task starts in its caller's own asynchronous context, even if that caller has just left.
    const result = admitted.then((leads) => {
      const { job } = waiter;
      if (leads) job.result = this.inTurn(lane, task, job.shared ?? deadline);
      return job.result as Promise<T>;
    });
    try {
      return await deadline.race(result);
    } catch (error) {
      if (error === deadline.reason) await this.leave(waiter, error as QueryError);
      throw error;
    } finally {
      this.forgetIfIdle(lane);
    }
  }

  private async inTurn<T>(lane: Lane, task: (deadline: Deadline) => Promise<T>, until: Deadline) {
    try {
      until.check();
      return await task(until);
    } finally {
      this.running--;
      lane.running--;
      this.forgetIfIdle(lane);
      this.admitNext();
    }
  }

  private laneOf(caller: unknown): Lane {
    const lane = this.lanes.get(caller) ?? { caller, running: 0, waiting: new Set() };
    this.lanes.set(caller, lane);
    return lane;
  }

  private forgetIfIdle(lane: Lane): void {
    const isIdle = !lane.running && !lane.waiting.size;
    if (isIdle && this.lanes.get(lane.caller) === lane) this.lanes.delete(lane.caller);
  }

  /** Nameless callers may be many, so they have no share. */
  private mayStart({ caller, running }: Lane): boolean {
    return this.running < this.width && (caller === undefined || running < this.share);
  }

  private start(lane: Lane): void {
    this.running++;
    lane.running++;
  }

  private jobFor(key: unknown, lane: Lane): Job {
    let job = this.jobs.get(key);
    if (job) return job;
    if (this.jobs.size >= this.places && !this.makeRoomFor(lane)) throw overloaded();
    this.jobs.set(key, (job = { key, waiters: new Set() }));
    return job;
  }

  private makeRoomFor(newcomer: Lane): boolean {
    let longest: Waiter[] = [];
    for (const { waiting } of this.lanes.values()) {
      const alone = [...waiting].filter(({ job }) => job.waiters.size === 1);
      if (alone.length > longest.length) longest = alone;
    }
    if (longest.length <= newcomer.waiting.size + 1) return false;
    const last = longest[longest.length - 1];
    last.lane.waiting.delete(last);
    this.jobs.delete(last.job.key);
    last.refuse(overloaded());
    return true;
  }

  private admitNext(): void {
    let next: Lane | undefined;
    for (const lane of this.lanes.values()) {
      const isReady = lane.waiting.size > 0 && this.mayStart(lane);
      if (isReady && (!next || lane.running < next.running)) next = lane;
    }
    if (!next) return;
    const [leader] = next.waiting;
    const { job } = leader;
    this.start(next);
    this.lanes.delete(next.caller);
    this.lanes.set(next.caller, next);
    this.jobs.delete(job.key);
    if (job.waiters.size > 1) job.shared = new Deadline(Infinity);
    leader.admit(true);
    for (const waiter of job.waiters) {
      waiter.lane.waiting.delete(waiter);
      waiter.admit(false);
    }
  }

  /** The last one to leave a task stops it, and waits until it has stopped. */
  private async leave(waiter: Waiter | undefined, reason: QueryError): Promise<void> {
    if (!waiter) return;
    const { job, lane } = waiter;
    const wasWaiting = lane.waiting.delete(waiter);
    job.waiters.delete(waiter);
    if (job.waiters.size) return;
    if (wasWaiting) return void this.jobs.delete(job.key);
    job.shared?.pass(reason);
    await job.result?.catch(() => {});
  }
}
