import type { Awaitable, RequestKind } from '@lib/core';
import type { RootSource } from '@lib/typeorm';
import { Inject, Injectable } from '@nestjs/common';
import { paged } from '../http/pages.js';
import { Pipeline, type SourcedQuestion } from '../pipeline/pipeline.js';
import { Deadlines } from '../running/deadlines.js';
import type { AggregationRouteOptions } from '../settings/route-options.js';
import { Setup } from '../settings/setup.js';
import { Exports } from './exports.js';
import { Replies } from './replies.js';
import { type Messages, RouteContext } from './route-context.js';

export interface Route {
  readonly kind: RequestKind;
  readonly method: 'GET' | 'POST';
  readonly options?: AggregationRouteOptions;
}

/** Answers GET and POST for any kind of request, on our controller or the application's. */
@Injectable()
export class Responder {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(Pipeline) private readonly pipeline!: Pipeline;
  @Inject(Deadlines) private readonly deadlines!: Deadlines;
  @Inject(Replies) private readonly replies!: Replies;
  @Inject(Exports) private readonly exports!: Exports;

  respond(
    route: Route,
    messages: Messages,
    findSource: () => Awaitable<RootSource>,
  ): Promise<unknown> {
    return RouteContext.serve(messages, this.setup, this.deadlines, async (context) => {
      const { format, deadline, request } = context;
      const asked = this.read(route, context);
      const found = findSource();
      const source = 'then' in found ? await deadline.race(found) : found;
      const question = { ...asked, source };
      const { name } = this.setup.catalog.resourceOf(source.table);
      if (format && question.form === 'export') {
        return this.exports.send(question, name, format, context);
      }
      return this.pipeline.answer(
        route.kind,
        question,
        context,
        (answer, { stats }): Promise<unknown> => {
          const { data, rows, numbered } = answer;
          if (format?.name === 'csv') return this.replies.csv(answer, name, format, context, stats);
          if (format) return this.replies.workbook([[name, answer]], name, context, stats);
          return this.replies.json(
            numbered ? paged(rows, numbered, request) : data,
            context,
            stats,
          );
        },
      );
    });
  }

  private read(route: Route, context: RouteContext): Omit<SourcedQuestion, 'source'> {
    const { kind, method } = route;
    const { settings, filterParameter } = this.setup;
    const { parameters, format } = context;
    const options = {
      ...settings.queryString,
      ...route.options,
      filterParameter,
      isTable: !!format,
    };
    const asked =
      method === 'GET'
        ? kind.fromQueryString(parameters, { ...options, key: context.request.params.key })
        : context.posted(options.ignoreParameters);
    const form = !format ? 'json' : kind.isExport?.(asked.body) ? 'export' : 'table';
    return { ...asked, form, headers: format?.headers, mapRow: options.mapRow?.bind(options) };
  }
}
