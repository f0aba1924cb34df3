import { type Awaitable, translateRowsQueryString } from '@lib/core';
import { cancelled, type RootSource, Spool } from '@lib/typeorm';
import { Inject, Injectable } from '@nestjs/common';
import { CSV_TYPE, csvPieces, csvRecords, type CsvTable } from '../http/csv.js';
import { type CsvFormat, varyByAccept } from '../http/format.js';
import { closed, rawOf } from '../http/messages.js';
import { paged } from '../http/pages.js';
import { breakOff, dropIfStalled, lacksChunks } from '../http/readers.js';
import { type Pieces, takeOver } from '../http/take-over.js';
import { Setup } from '../module/setup.js';
import type { RowsRouteOptions } from '../routes/options.js';
import { Replies } from '../routes/replies.js';
import { type Messages, RouteContext } from '../routes/route-context.js';
import { Deadlines } from '../running/deadlines.js';
import { pulled } from './handover.js';
import { csvFormOf, Lister, type RowsQuestion } from './lister.js';

type FindSource = () => Awaitable<RootSource>;

interface File {
  readonly body: Pieces;
  readonly length?: number;
}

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
    const { request, response } = context;
    const { body, length } =
      request.method === 'HEAD'
        ? await this.lister.check(question, context).then((): File => ({ body: [] }))
        : await this.startFile(question, format, context);
    varyByAccept(response);
    response.header('X-Content-Type-Options', 'nosniff');
    takeOver(response, () => ({ type: CSV_TYPE, body, length }));
  }

  /** Settles when there is something to send, so that what fails until then gets its status. */
  private async startFile(question: RowsQuestion, format: CsvFormat, context: RouteContext) {
    const { response } = context;
    const { exportTimeout, readerTimeout } = this.setup.limits;
    const raw = rawOf(response);
    const deadline = this.deadlines.open(undefined, exportTimeout, 'exportTimeout');
    context.deadline = this.deadlines.tie(deadline, response);
    const stop = (): void => deadline.pass(cancelled());
    // An interceptor may answer in our place, and then nobody reads the rows.
    void closed(raw).then(stop);
    dropIfStalled(raw, readerTimeout, (reason) => deadline.pass(reason));

    let batches = 0;
    const textOf = (batch: CsvTable): Iterable<string> =>
      batches++ ? csvRecords(batch.columns, batch.rows) : csvPieces(batch, format);
    // Without chunks, only its length tells a file from half of one, so it is made whole first.
    const whole = lacksChunks(raw) ? new Spool() : undefined;
    const keep = (batch: CsvTable): Promise<void> => {
      for (const piece of textOf(batch)) whole?.write(Buffer.from(piece));
      return Promise.resolve();
    };
    const parts = pulled<Iterable<string | Buffer>>(async (push) => {
      try {
        await (whole
          ? this.lister.export(question, context, keep, () => push(whole))
          : this.lister.export(question, context, (batch) => push(textOf(batch))));
      } catch (error) {
        // The reader may have stalled, and would learn of the failure only when it read on.
        if (raw.headersSent) breakOff(raw);
        throw error;
      } finally {
        whole?.close();
      }
    }, stop);

    const first = await parts.next();
    async function* body(): AsyncGenerator<string | Buffer> {
      if (!first.done) yield* first.value;
      for await (const part of parts) yield* part;
    }
    return { body: body(), length: whole?.bytes };
  }
}
