import {
  type Answer,
  type AnswerRow,
  type Awaitable,
  dataOf,
  mapInSlices,
  type Page,
  translateQueryString,
} from '@lib/core';
import type { RootSource } from '@lib/typeorm';
import { Inject, Injectable } from '@nestjs/common';
import { Aggregator, type Question } from '../aggregation/aggregator.js';
import { checkPage, paged } from '../http/pages.js';
import { Setup } from '../module/setup.js';
import { Deadlines } from '../running/deadlines.js';
import { Replies } from './replies.js';
import { RouteContext, type Messages } from './route-context.js';
import type { AggregationRouteOptions } from './options.js';

type FindSource = () => Awaitable<RootSource>;

/** Answers POST and GET, on the module's controller and on the application's. */
@Injectable()
export class Responder {
  constructor(
    @Inject(Setup) private readonly setup: Setup,
    @Inject(Aggregator) private readonly aggregator: Aggregator,
    @Inject(Deadlines) private readonly deadlines: Deadlines,
    @Inject(Replies) private readonly replies: Replies,
  ) {}

  post(
    messages: Messages,
    findSource: FindSource,
    own?: AggregationRouteOptions,
  ): Promise<unknown> {
    const options = { ...this.setup.settings.queryString, ...own };
    return RouteContext.serve(messages, this.setup, this.deadlines, async (context) => {
      context.refuseOtherParameters(options.ignoreParameters);
      const question = {
        ...(await basicsOf(findSource, context, options)),
        body: context.jsonBody(),
      };
      return this.aggregator.answer(question, context, (answer) =>
        this.send(answer, options, context),
      );
    });
  }

  get(messages: Messages, findSource: FindSource, own?: AggregationRouteOptions): Promise<unknown> {
    const { settings, filterParameter } = this.setup;
    const options = { ...settings.queryString, ...own };
    const ignoreParameters = [filterParameter, ...(options.ignoreParameters ?? [])];
    return RouteContext.serve(messages, this.setup, this.deadlines, async (context) => {
      const { body, page } = translateQueryString(context.parameters, {
        ...options,
        ignoreParameters,
      });
      const question: Question = {
        ...(await basicsOf(findSource, context, options)),
        body,
        page,
        isList: options.ungrouped === 'list',
        durations: 'seconds',
        companionName: (_, name) => name,
      };
      return this.aggregator.answer(question, context, (answer) => {
        if (page) checkPage(answer, page);
        const shaped = options.ungrouped === 'list' ? asList(answer) : answer;
        return this.send(shaped, options, context, page);
      });
    });
  }

  private async send(
    unmapped: Answer,
    options: AggregationRouteOptions,
    context: RouteContext,
    page?: Page,
  ): Promise<unknown> {
    const answer = options.mapRow ? await mapped(unmapped, options, context) : unmapped;
    if (context.csv) return this.replies.csv(answer, context.csv, context);
    return this.replies.json(page ? paged(answer, page, context.request) : dataOf(answer), context);
  }
}

async function basicsOf(
  findSource: FindSource,
  context: RouteContext,
  { ignoreParameters }: AggregationRouteOptions,
) {
  const { deadline, csv } = context;
  const found = findSource();
  const source = 'then' in found ? await deadline.race(found) : found;
  return { source, alsoFilter: context.alsoFilter(ignoreParameters), isCsv: !!csv };
}

function asList(answer: Answer): Answer {
  if (answer.grouped) return answer;
  const rows = answer.rows.map((row) => ({ group: 'all', ...row }));
  return { ...answer, rows, grouped: true, columns: ['group', ...answer.columns] };
}

/** The columns that the mapper keeps stay in their order, and those that it adds follow. */
async function mapped(
  answer: Answer,
  options: AggregationRouteOptions,
  { deadline }: RouteContext,
): Promise<Answer> {
  if (!answer.rows.length) return answer;
  const names = new Set<string>();
  const map = (row: AnswerRow): AnswerRow => {
    const changed = options.mapRow!(row);
    for (const name of Object.keys(changed)) names.add(name);
    return changed;
  };
  const rows = await mapInSlices(answer.rows, map, deadline);
  return {
    ...answer,
    rows,
    columns: [...new Set([...answer.columns.filter((name) => names.has(name)), ...names])],
  };
}
