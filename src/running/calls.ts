import { isLarge, type QueryContext, type Resource, type ResultRow } from '@lib/core';
import { type Deadline, Queue, type RunOptions, type RunStats } from '@lib/typeorm';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Subject } from 'rxjs';
import type { RouteCall } from '../access/call-context.js';
import { Resolutions } from '../access/resolutions.js';
import type { AggregationContext, QueryEvent } from '../aggregation/types.js';
import { toException } from '../http/query-exception.js';
import { Setup } from '../module/setup.js';
import { Deadlines } from './deadlines.js';
import { type Operation, Telemetry } from './telemetry.js';

/** The context of a call from code, or from one of our routes. */
export interface RunContext extends AggregationContext, RouteCall {
  /** Default: one that starts with the call, and passes when `signal` aborts. */
  readonly deadline?: Deadline;
  /** Told how many milliseconds old a result is, if the call may use the cache. */
  noteAge?(age: number): void;
}

/** What the work of one call is given. It is also the options of `Database.run` and `hold`. */
export interface Call extends RunOptions {
  readonly stats: RunStats;
}

type Result = readonly ResultRow[];

/** Frames every call that reaches the database: its deadline, its manager, and its report. */
@Injectable()
export class Calls implements OnApplicationShutdown {
  readonly events = new Subject<QueryEvent>();
  private readonly largeAnswers = new Queue(1, Infinity);

  constructor(
    @Inject(Setup) private readonly setup: Setup,
    @Inject(Resolutions) private readonly resolutions: Resolutions,
    @Inject(Deadlines) private readonly deadlines: Deadlines,
    @Inject(Telemetry) private readonly telemetry: Telemetry,
  ) {}

  onApplicationShutdown(): void {
    this.events.complete();
  }

  /** `work` races whatever else it waits for, such as scopes, against `call.deadline`. */
  run<T>(
    operation: Operation,
    resource: Resource,
    context: RunContext,
    work: (call: Call) => Promise<T>,
  ): Promise<T> {
    const stats: RunStats = { started: performance.now(), rows: 0 };
    return this.telemetry.trace(operation, resource, stats, async () => {
      const deadline = context.deadline ?? this.deadlines.open(context.signal);
      try {
        deadline.check();
        const result = await work({ ...this.optionsOf(context, deadline), stats });
        this.report(operation, resource, stats);
        return result;
      } catch (error) {
        this.report(operation, resource, stats, { error: toException(error), rows: 0 });
        throw error;
      } finally {
        if (!context.deadline) this.deadlines.close(deadline);
      }
    });
  }

  /**
   * Reads a result, and has `finish` make the answer. Large results are finished one at a time:
   * several at once would be no faster, and would take several times the memory. One that has
   * others ahead of it keeps its statement's turn until they are done, so that a crowd waits in the
   * queue, where it holds no rows.
   */
  async answer<T>(
    call: Call,
    read: (options: RunOptions) => Promise<Result>,
    finish: (result: Result) => Promise<T>,
  ): Promise<T> {
    const { caller, deadline } = call;
    const keepTurn = (result: Result, until: Deadline): Promise<void> | undefined =>
      isLarge(result)
        ? this.largeAnswers.run({ caller, deadline: until }, () => Promise.resolve())
        : undefined;
    const result = await read({ ...call, keepTurn });
    if (!isLarge(result)) return finish(result);
    return this.largeAnswers.run({ caller, deadline }, () => finish(result));
  }

  /** For work that `run` cannot frame, such as a stream. */
  optionsOf(context: RunContext, deadline: Deadline): RunOptions {
    const { settings } = this.setup;
    const { manager, skipRewrites, primary = settings.primary, request } = context;
    const { userId } = this.resolutions.identify(context);
    const asker = (): QueryContext => this.resolutions.queryContextOf(context);
    return {
      deadline,
      manager,
      skipRewrites,
      primary,
      caller: userId ?? (request as { ip?: string } | undefined)?.ip,
      lender: settings.runIn && (async (run) => settings.runIn!(asker(), run)),
      partition:
        settings.cache?.partition && (() => partitionOf(settings.cache!.partition!(asker()))),
      skipCache: context.cache === false,
      noteAge: context.noteAge?.bind(context),
    };
  }

  private report(
    operation: Operation,
    { name: resource }: Resource,
    { started, rows, age }: RunStats,
    failure?: Partial<QueryEvent>,
  ): void {
    if (!this.events.observed || operation === 'explain' || operation === 'list') return;
    const duration = performance.now() - started;
    this.events.next({ resource, duration, rows, ...(age !== undefined && { age }), ...failure });
  }
}

/** Anything but a name or a number, such as the `undefined` of a missing tenant, shares nothing. */
function partitionOf(given: unknown): string | false {
  const isName = typeof given === 'string' && given !== '';
  return isName || typeof given === 'bigint' || Number.isFinite(given) ? String(given) : false;
}
