import { type Answer, PlanCache, parseRequest, present, resolveRequest, Zone } from '@lib/core';
import type { Presentation, ResolveOptions, Resolution } from '@lib/core';
import type { Explanation, Prepared, RunOptions, RootSource } from '@lib/typeorm';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Subject } from 'rxjs';
import type { RouteCall } from '../access/call-context.js';
import { Resolutions } from '../access/resolutions.js';
import { toException } from '../http/query-exception.js';
import { Setup } from '../module/setup.js';
import type { AggregationContext, QueryEvent } from './types.js';

export interface Question extends Pick<ResolveOptions, 'page' | 'companionName'> {
  readonly source: RootSource;
  readonly body: unknown;
  /** A filter from the query string, which the rows must pass too. */
  readonly alsoFilter?: unknown;
  readonly durations?: Presentation['style']['durations'];
}

type Context = AggregationContext & RouteCall;

interface Resolved extends Prepared {
  readonly presentation: Presentation;
}

/** Takes one request through the stages. */
@Injectable()
export class Aggregator implements OnApplicationShutdown {
  readonly events = new Subject<QueryEvent>();
  private readonly plans = new PlanCache<Resolved>();

  constructor(
    @Inject(Setup) private readonly setup: Setup,
    @Inject(Resolutions) private readonly resolutions: Resolutions,
  ) {}

  onApplicationShutdown(): void {
    this.events.complete();
  }

  async answer(question: Question, context: Context): Promise<Answer> {
    const started = performance.now();
    try {
      const resolved = await this.resolve(question, context);
      const result = await this.setup.database.aggregate(
        resolved,
        question.source,
        this.runOptions(context),
      );
      const answer = present(resolved.query, result, resolved.presentation);
      this.report(question, started, { rows: answer.rows.length });
      return answer;
    } catch (error) {
      this.report(question, started, { rows: 0, error: toException(error) });
      throw error;
    }
  }

  async explain(question: Question, context: Context): Promise<Explanation> {
    const { query } = await this.resolve(question, context);
    return this.setup.database.explain(query, question.source, this.runOptions(context));
  }

  private async resolve(question: Question, context: Context): Promise<Resolved> {
    const { source, body, alsoFilter, page, durations } = question;
    const resolution = await this.resolutions.open(
      this.setup.catalog.resourceOf(source.table),
      context,
    );
    const asked = [body, alsoFilter, page, durations, !!question.companionName, source.withDeleted];
    return this.plans.recall(asked, resolution, () => this.resolveAnew(question, resolution));
  }

  private async resolveAnew(
    { source, body, alsoFilter, page, companionName, durations = 'iso' }: Question,
    resolution: Resolution,
  ): Promise<Resolved> {
    const { limits, settings } = this.setup;
    const request = parseRequest(body, resolution.environment, alsoFilter);
    const query = await resolveRequest(request, resolution, {
      page,
      companionName,
      withDeleted: source.withDeleted,
    });
    const style = {
      zone: Zone.named(query.zone),
      exactAsStrings: !!settings.exactNumbersAsStrings,
      durations,
    };
    // Its filters hold parts of the caller's own body.
    resolution.isPredictable &&= !request.drillDown;
    const drillDown = request.drillDown && {
      ...request.drillDown,
      settings: {
        timezone: query.zone,
        week_start: request.weekStart ?? resolution.environment.weekStart,
        ...(resolution.usesNow && { now: resolution.caller.now.toISOString() }),
      },
    };
    return { query, presentation: { style, limits, drillDown } };
  }

  private runOptions({
    signal,
    manager,
    skipRewrites,
    primary = this.setup.settings.primary,
  }: Context): RunOptions {
    return { signal, manager, skipRewrites, primary };
  }

  private report(
    { source }: Question,
    started: number,
    outcome: Pick<QueryEvent, 'rows' | 'error'>,
  ): void {
    if (!this.events.observed) return;
    const { name: resource } = this.setup.catalog.resourceOf(source.table);
    this.events.next({ resource, duration: performance.now() - started, ...outcome });
  }
}
