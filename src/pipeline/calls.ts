import type { QueryContext, Resource } from '@lib/core';
import type { CallOptions, Deadline } from '@lib/run';
import type { TargetOptions } from '@lib/typeorm';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Subject } from 'rxjs';
import type { RouteCall } from '../access/call-context.js';
import { Resolutions } from '../access/resolutions.js';
import { cacheDemandsOf } from '../http/freshness.js';
import type { HttpRequest } from '../http/messages.js';
import { toException } from '../http/query-exception.js';
import { Deadlines } from '../running/deadlines.js';
import { type CallStats, type Operation, Telemetry } from '../running/telemetry.js';
import { Setup } from '../settings/setup.js';
import { type Asking, eventOf } from './events.js';
import type { AggregationContext, QueryEvent } from './types.js';

/** The context of a call from code, or from one of our routes. */
export interface RunContext extends AggregationContext, RouteCall {
  /** Default: one that starts with the call, and passes when `signal` aborts. */
  readonly deadline?: Deadline;
}

/** One call that reaches the database: how it is run, where, and how it has gone so far. */
export interface Call extends CallOptions, TargetOptions {
  readonly stats: CallStats;
  report(stats: Partial<CallStats>): void;
}

/** What a call does. Only one that answers a kind of request has an event. */
interface Purpose {
  readonly operation: Operation;
  readonly asked?: Pick<Asking, 'kind' | 'question'>;
}

/** Gives every call its deadline and its options, and reports it when it has ended. */
@Injectable()
export class Calls implements OnApplicationShutdown {
  readonly events = new Subject<QueryEvent>();
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(Resolutions) private readonly resolutions!: Resolutions;
  @Inject(Deadlines) private readonly deadlines!: Deadlines;
  @Inject(Telemetry) private readonly telemetry!: Telemetry;

  onApplicationShutdown(): void {
    this.events.complete();
  }

  /** `work` races whatever else it waits for, such as scopes, against `call.deadline`. */
  run<T>(
    { operation, asked }: Purpose,
    resource: Resource,
    context: RunContext,
    work: (call: Call) => Promise<T>,
  ): Promise<T> {
    const stats: CallStats = { started: performance.now(), rows: 0 };
    const announce = (failure?: Partial<QueryEvent>): void => {
      if (!asked || !this.events.observed) return;
      const asking = { ...asked, resource: resource.name, userId: this.userIdOf(context) };
      this.events.next({ ...eventOf(asking, stats), ...failure });
    };
    return this.telemetry.trace(operation, resource, stats, async () => {
      const deadline = context.deadline ?? this.deadlines.open(context.signal);
      try {
        deadline.check();
        const result = await work(this.callOf(context, deadline, stats));
        announce();
        return result;
      } catch (error) {
        announce({ error: toException(error), rows: 0 });
        throw error;
      } finally {
        if (!context.deadline) this.deadlines.close(deadline);
      }
    });
  }

  /** Asked for anew when the call has ended, since a guard can sign the user in. */
  private userIdOf(context: RunContext): QueryEvent['userId'] {
    try {
      return this.resolutions.identify(context).userId;
    } catch {
      // The option `userId` has failed the call already, which must have its event all the same.
      return undefined;
    }
  }

  private callOf(context: RunContext, deadline: Deadline, stats: CallStats): Call {
    const { settings, rollups } = this.setup;
    const { manager, primary = settings.primary, request } = context;
    const { userId } = this.resolutions.identify(context);
    const asker = (): QueryContext => this.resolutions.queryContextOf(context);
    return {
      deadline,
      caller: userId ?? (request as { ip?: string } | undefined)?.ip,
      skipCache: context.cache === false,
      cacheDemands: settings.cache && cacheDemandsOf((request as Partial<HttpRequest>)?.headers),
      stats,
      report: (more) => void Object.assign(stats, more),
      manager,
      primary,
      rollups,
      runIn: settings.runIn && (async (run) => settings.runIn!(asker(), run)),
      partition:
        settings.cache?.partition && (() => partitionOf(settings.cache!.partition!(asker()))),
    };
  }
}

/** Anything but a name or a number, such as the `undefined` of a missing tenant, shares nothing. */
function partitionOf(given: unknown): string | false {
  const isName = typeof given === 'string' && given !== '';
  return isName || typeof given === 'bigint' || Number.isFinite(given) ? String(given) : false;
}
