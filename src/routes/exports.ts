import { type AnswerTable, ROWS } from '@lib/core';
import { cancelled, Spool } from '@lib/run';
import { Inject, Injectable } from '@nestjs/common';
import { CSV_TYPE, type CsvFormat, csvPieces, csvRecords } from '../http/csv.js';
import { varyByAccept } from '../http/format.js';
import { statusIfMatched } from '../http/freshness.js';
import { closed, rawOf } from '../http/messages.js';
import { breakOff, dropIfStalled, lacksChunks } from '../http/readers.js';
import { type Pieces, takeOver } from '../http/take-over.js';
import { pulled } from '../pipeline/handover.js';
import { Pipeline, type SourcedQuestion } from '../pipeline/pipeline.js';
import { Deadlines } from '../running/deadlines.js';
import { Setup } from '../settings/setup.js';
import type { RouteContext } from './route-context.js';

interface File {
  readonly body: Pieces;
  readonly length?: number;
}

/** Sends all rows that pass as a CSV file, as fast as the client reads it. */
@Injectable()
export class Exports {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(Pipeline) private readonly pipeline!: Pipeline;
  @Inject(Deadlines) private readonly deadlines!: Deadlines;

  /** Gives the handler nothing to return, so that no interceptor can cache or wrap half a file. */
  async send(question: SourcedQuestion, format: CsvFormat, context: RouteContext) {
    const { request, response } = context;
    const status = statusIfMatched(request);
    const { body, length } =
      status || request.method === 'HEAD'
        ? await this.pipeline.check(ROWS, question, context).then((): File => ({ body: [] }))
        : await this.startFile(question, format, context);
    varyByAccept(response);
    response.header('X-Content-Type-Options', 'nosniff');
    takeOver(response, () => (status ? { status } : { type: CSV_TYPE, body, length }));
  }

  /** Settles when there is something to send, so that what fails until then gets its status. */
  private async startFile(question: SourcedQuestion, format: CsvFormat, context: RouteContext) {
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
    const textOf = (batch: AnswerTable): Iterable<string> =>
      batches++ ? csvRecords(batch.columns, batch.rows) : csvPieces(batch, format);
    // Without chunks, only its length tells a file from half of one, so it is made whole first.
    const whole = lacksChunks(raw) ? new Spool() : undefined;
    const keep = (batch: AnswerTable): Promise<void> => {
      for (const piece of textOf(batch)) whole?.write(Buffer.from(piece));
      return Promise.resolve();
    };
    const parts = pulled<Iterable<string | Buffer>>(async (push) => {
      try {
        await (whole
          ? this.pipeline.export(question, context, keep, () => push(whole))
          : this.pipeline.export(question, context, (batch) => push(textOf(batch))));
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
