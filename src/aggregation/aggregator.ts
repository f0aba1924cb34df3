import {
  type Answer,
  leastRowBytes,
  parseRequest,
  Plans,
  present,
  type Presentation,
  type ResolveOptions,
  type Resource,
  showsEveryRow,
  Zone,
} from '@lib/core';
import type { Deadline, Explanation, Prepared, RootSource } from '@lib/typeorm';
import { Inject, Injectable } from '@nestjs/common';
import { Resolutions } from '../access/resolutions.js';
import { Setup } from '../module/setup.js';
import { Calls, type RunContext } from '../running/calls.js';

export interface Question extends Pick<ResolveOptions, 'page' | 'companionName' | 'isList'> {
  readonly source: RootSource;
  readonly body: unknown;
  /** A filter from the query string, which the rows must pass too. */
  readonly alsoFilter?: unknown;
  readonly durations?: Presentation['style']['durations'];
  /** Set if the answer goes out as CSV, where a row does not repeat the names. */
  readonly isCsv?: boolean;
}

interface Resolved extends Prepared {
  readonly presentation: Presentation;
}

/** Takes one request through the stages. */
@Injectable()
export class Aggregator {
  private readonly plans = new Plans();

  constructor(
    @Inject(Setup) private readonly setup: Setup,
    @Inject(Resolutions) private readonly resolutions: Resolutions,
    @Inject(Calls) private readonly calls: Calls,
  ) {}

  /** `deliver` gives the answer its final form, and holds that to `limits.answerBytes`. */
  answer<T>(
    question: Question,
    context: RunContext,
    deliver: (answer: Answer, deadline: Deadline) => Promise<T>,
  ): Promise<T> {
    return this.calls.run('aggregate', this.resourceOf(question), context, async (call) => {
      const { deadline } = call;
      const resolved = await deadline.race(this.resolve(question, context));
      const { query, presentation } = resolved;
      return this.calls.answer(
        call,
        (options) => this.setup.database.aggregate(resolved, question.source, options),
        async (result) => deliver(await present(query, result, presentation, deadline), deadline),
      );
    });
  }

  explain(question: Question, context: RunContext): Promise<Explanation> {
    return this.calls.run('explain', this.resourceOf(question), context, async (call) => {
      const { query } = await call.deadline.race(this.resolve(question, context));
      return this.setup.database.explain(query, question.source, call);
    });
  }

  private resourceOf({ source }: Question): Resource {
    return this.setup.catalog.resourceOf(source.table);
  }

  private async resolve(question: Question, context: RunContext): Promise<Resolved> {
    const { source, body, alsoFilter, page, companionName, isCsv, durations = 'iso' } = question;
    const { limits, settings } = this.setup;
    const resolution = await this.resolutions.open(this.resourceOf(question), context);
    const request = parseRequest(body, resolution.environment, alsoFilter);
    const options = {
      page,
      companionName,
      isList: question.isList,
      withDeleted: source.withDeleted,
    };
    const query = await this.plans.aggregation(request, resolution, options);
    const style = {
      zone: Zone.named(query.zone),
      exactAsStrings: !!settings.exactNumbersAsStrings,
      durations,
    };
    const fiscalYearStart = request.fiscalYearStart ?? resolution.environment.fiscalYearStart;
    const drillDown = request.drillDown && {
      ...request.drillDown,
      settings: {
        timezone: query.zone,
        week_start: request.weekStart ?? resolution.environment.weekStart,
        ...(fiscalYearStart && { fiscal_year_start: fiscalYearStart }),
        ...(resolution.usesNow && { now: resolution.caller.now.toISOString() }),
      },
    };
    // Where few rows fit in an answer, the database can refuse before it makes the others.
    const rowBytes = isCsv ? 0 : leastRowBytes(query, drillDown);
    const mostRows = Math.min(limits.rows, Math.floor(limits.answerBytes / rowBytes));
    return {
      query,
      mostRows: mostRows < limits.rows && showsEveryRow(query) ? mostRows : undefined,
      presentation: { style, limits, drillDown, mostRows, rowBytes },
    };
  }
}
