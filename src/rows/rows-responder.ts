import { type Awaitable, translateRowsQueryString } from '@lib/core';
import { cancelled, type RootSource } from '@lib/typeorm';
import { Inject, Injectable } from '@nestjs/common';
import { CSV_TYPE, csvHeader, csvRecords, type CsvTable } from '../http/csv.js';
import { type CsvFormat, varyByAccept } from '../http/format.js';
import { rawOf } from '../http/messages.js';
import { paged } from '../http/pages.js';
import { takeOver } from '../http/take-over.js';
import { Setup } from '../module/setup.js';
import type { RowsRouteOptions } from '../routes/options.js';
import { Replies } from '../routes/replies.js';
import { type Messages, RouteContext } from '../routes/route-context.js';
import { Deadlines } from '../running/deadlines.js';
import { pulled } from './handover.js';
import { csvFormOf, Lister, type RowsQuestion } from './lister.js';

type FindSource = () => Awaitable<RootSource>;

/** Answers POST and GET for rows, on the module's controller and on the application's. */
@Injectable()
export class RowsResponder {
  constructor(
    @Inject(Setup) private readonly setup: Setup,
    @Inject(Lister) private readonly lister: Lister,
    @Inject(Deadlines) private readonly deadlines: Deadlines,
    @Inject(Replies) private readonly replies: Replies,
  ) {}

  post(messages: Messages, findSource: FindSource, own?: RowsRouteOptions): Promise<unknown> {
    const { ignoreParameters } = { ...this.setup.settings.queryString, ...own };
    return RouteContext.serve(messages, this.setup, this.deadlines, (context) => {
      context.refuseOtherParameters(ignoreParameters);
      const asked = { body: context.jsonBody(), alsoFilter: context.alsoFilter(ignoreParameters) };
      return this.respond(findSource, asked, 'cursors', context);
    });
  }

  /** Speaks Django REST framework. */
  get(messages: Messages, findSource: FindSource, own?: RowsRouteOptions): Promise<unknown> {
    const { settings, filterParameter } = this.setup;
    const { pageSize, ignoreParameters: ignored = [] } = { ...settings.queryString, ...own };
    const options = { pageSize, ignoreParameters: [filterParameter, ...ignored] };
    return RouteContext.serve(messages, this.setup, this.deadlines, (context) => {
      const asked = translateRowsQueryString(context.parameters, options);
      const body = context.csv
        ? asked
        : { ...asked, page: asked.page ?? { size: pageSize }, count: true };
      return this.respond(findSource, { body, alsoFilter: context.filter }, 'numbered', context);
    });
  }

  private async respond(
    findSource: FindSource,
    asked: Pick<RowsQuestion, 'body' | 'alsoFilter'>,
    asJson: 'cursors' | 'numbered',
    context: RouteContext,
  ): Promise<unknown> {
    const { csv, deadline, request } = context;
    const found = findSource();
    const source = 'then' in found ? await deadline.race(found) : found;
    const question = { ...asked, source, form: csv ? csvFormOf(asked.body) : asJson };
    if (csv && question.form === 'export') return this.export(question, csv, context);
    return this.lister.page(question, context, ({ answer, columns, page }): Promise<unknown> => {
      const { results: rows, count: rowCount } = answer;
      if (csv) return this.replies.csv({ columns, rows }, csv, context);
      const shown = asJson === 'numbered' ? paged({ rows, rowCount }, page, request) : answer;
      return this.replies.json(shown, context);
    });
  }

  /** Gives the handler nothing to return, so that no interceptor can cache or wrap half a file. */
  private async export(question: RowsQuestion, format: CsvFormat, context: RouteContext) {
    const { response } = context;
    const raw = rawOf(response);
    const timeout = this.setup.limits.exportTimeout;
    const deadline = this.deadlines.tie(
      this.deadlines.open(undefined, timeout, 'exportTimeout'),
      response,
    );
    context.deadline = deadline;
    const stop = (): void => deadline.pass(cancelled());
    // An interceptor may answer in our place, and then nobody reads the rows.
    raw.on('close', stop);

    const batches = pulled<CsvTable>(async (push) => {
      try {
        await this.lister.export(question, context, push);
      } catch (error) {
        // The reader may have stalled, and would learn of the failure only when it read on.
        if (raw.headersSent) raw.destroy();
        throw error;
      }
    }, stop);
    // What fails before the first rows still gets its status.
    const first = (await batches.next()).value as CsvTable;
    async function* body(): AsyncGenerator<string> {
      yield csvHeader(first.columns, format);
      yield* csvRecords(first.columns, first.rows);
      for await (const { columns, rows } of batches) yield* csvRecords(columns, rows);
    }
    varyByAccept(response);
    response.header('X-Content-Type-Options', 'nosniff');
    takeOver(response, () => ({ type: CSV_TYPE, body: body() }));
  }
}
