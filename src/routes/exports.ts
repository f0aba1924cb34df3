import { ROWS } from '@lib/core';
import { cancelled, Spool } from '@lib/run';
import { Inject, Injectable } from '@nestjs/common';
import { CsvWriter } from '../http/csv.js';
import { type FileFormat, MEDIA_TYPES, varyByAccept } from '../http/format.js';
import { statusIfMatched } from '../http/freshness.js';
import { closed, rawOf } from '../http/messages.js';
import { breakOff, dropIfStalled, lacksChunks } from '../http/readers.js';
import { type Pieces, takeOver } from '../http/take-over.js';
import type { Emit, TableWriter } from '../http/writer.js';
import { Workbook } from '../http/xlsx/workbook.js';
import { pulled } from '../pipeline/handover.js';
import { Pipeline, type SourcedQuestion } from '../pipeline/pipeline.js';
import { Deadlines } from '../running/deadlines.js';
import { Setup } from '../settings/setup.js';
import type { RouteContext } from './route-context.js';

interface File {
  readonly body: Pieces;
  readonly length?: number;
}

/** Sends all rows that pass as a file, as fast as the client reads it. */
@Injectable()
export class Exports {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(Pipeline) private readonly pipeline!: Pipeline;
  @Inject(Deadlines) private readonly deadlines!: Deadlines;

  /** Gives the handler nothing to return, so that no interceptor can cache or wrap half a file. */
  async send(question: SourcedQuestion, name: string, format: FileFormat, context: RouteContext) {
    const { request, response } = context;
    const status = statusIfMatched(request);
    const { body, length } =
      status || request.method === 'HEAD'
        ? await this.pipeline.check(ROWS, question, context).then((): File => ({ body: [] }))
        : await this.startFile(question, name, format, context);
    varyByAccept(response);
    const head = { type: MEDIA_TYPES[format.name], fileName: `${name}.${format.name}` };
    takeOver(response, () => (status ? { status } : { ...head, body, length }));
  }

  /** Settles when there is something to send, so that what fails until then gets its status. */
  private async startFile(
    question: SourcedQuestion,
    name: string,
    format: FileFormat,
    context: RouteContext,
  ) {
    const { response } = context;
    const { exportTimeout, readerTimeout } = this.setup.limits;
    const raw = rawOf(response);
    const deadline = this.deadlines.open(undefined, exportTimeout, 'exportTimeout');
    context.deadline = this.deadlines.tie(deadline, response);
    const stop = (): void => deadline.pass(cancelled());
    // An interceptor may answer in our place, and then nobody reads the rows.
    void closed(raw).then(stop);
    dropIfStalled(raw, readerTimeout, (reason) => deadline.pass(reason));

    // Without chunks, only its length tells a file from half of one, so it is made whole first.
    const whole = lacksChunks(raw) ? new Spool() : undefined;
    const pieces = pulled<string | Buffer>(async (push) => {
      const writer = writerOf(format, whole ? (piece) => whole.write(Buffer.from(piece)) : push);
      const finish = async (): Promise<void> => {
        await writer.end?.();
        for (const piece of whole ?? []) await push(piece);
      };
      try {
        await this.pipeline.export(question, context, (batch) => writer.add(batch, name), finish);
      } catch (error) {
        // The reader may have stalled, and would learn of the failure only when it read on.
        if (raw.headersSent) breakOff(raw);
        throw error;
      } finally {
        writer.close?.();
        whole?.close();
      }
    }, stop);

    const first = await pieces.next();
    async function* body(): AsyncGenerator<string | Buffer> {
      if (!first.done) yield first.value;
      yield* pieces;
    }
    return { body: body(), length: whole?.bytes };
  }
}

const writerOf = (format: FileFormat, emit: Emit): TableWriter =>
  format.name === 'csv' ? new CsvWriter(emit, format) : new Workbook(emit);
