import { type Answer, type Awaitable, type Page, translateQueryString } from '@lib/core';
import type { RootSource } from '@lib/typeorm';
import { Inject, Injectable } from '@nestjs/common';
import { Aggregator } from '../aggregation/aggregator.js';
import { CSV_TYPE, toCsv } from '../http/csv.js';
import { varyByAccept } from '../http/format.js';
import { bodyOf } from '../http/messages.js';
import { checkPage, paged } from '../http/pages.js';
import { Setup } from '../module/setup.js';
import { RouteContext, type Messages } from './route-context.js';
import type { AggregationRouteOptions } from './options.js';

type FindSource = () => Awaitable<RootSource>;

/** Answers POST and GET, on the module's controller and on the application's. */
@Injectable()
export class Responder {
  constructor(
    @Inject(Setup) private readonly setup: Setup,
    @Inject(Aggregator) private readonly aggregator: Aggregator,
  ) {}

  post(
    messages: Messages,
    findSource: FindSource,
    own?: AggregationRouteOptions,
  ): Promise<unknown> {
    const options = { ...this.setup.settings.queryString, ...own };
    return RouteContext.serve(messages, this.setup.filterParameter, async (context) => {
      context.refuseOtherParameters(options.ignoreParameters);
      const question = {
        source: await findSource(),
        body: bodyOf(context.request),
        alsoFilter: context.filter,
      };
      return send(mapped(await this.aggregator.answer(question, context), options), context);
    });
  }

  get(messages: Messages, findSource: FindSource, own?: AggregationRouteOptions): Promise<unknown> {
    const { settings, filterParameter } = this.setup;
    const options = { ...settings.queryString, ...own };
    const ignoreParameters = [filterParameter, ...(options.ignoreParameters ?? [])];
    return RouteContext.serve(messages, filterParameter, async (context) => {
      const { body, page } = translateQueryString(context.parameters, {
        ...options,
        ignoreParameters,
      });
      const source = await findSource();
      const answer = await this.aggregator.answer(
        {
          source,
          body,
          page,
          alsoFilter: context.filter,
          durations: 'seconds',
          companionName: (_, name) => name,
        },
        context,
      );
      if (page) checkPage(answer, page);
      return send(
        mapped(options.ungrouped === 'list' ? asList(answer) : answer, options),
        context,
        page,
      );
    });
  }
}

function asList(answer: Answer): Answer {
  if (answer.grouped) return answer;
  const rows = answer.rows.map((row) => ({ group: 'all', ...row }));
  return { ...answer, rows, grouped: true, columns: ['group', ...answer.columns] };
}

/** The columns that the mapper keeps stay in their order, and those that it adds follow. */
function mapped(answer: Answer, options: AggregationRouteOptions): Answer {
  if (!options.mapRow || !answer.rows.length) return answer;
  const rows = answer.rows.map((row) => options.mapRow!(row));
  const names = new Set(rows.flatMap((row) => Object.keys(row)));
  return {
    ...answer,
    rows,
    columns: [...new Set([...answer.columns.filter((name) => names.has(name)), ...names])],
  };
}

function send(answer: Answer, { request, response, csv }: RouteContext, page?: Page): unknown {
  varyByAccept(response);
  if (!csv)
    return page ? paged(answer, page, request) : answer.grouped ? answer.rows : answer.rows[0];
  const text = toCsv(answer, csv);
  response.header('Content-Type', CSV_TYPE);
  response.header('X-Content-Type-Options', 'nosniff');
  return text;
}
