import {
  type BatchAnswer,
  type BatchPart,
  dataOf,
  type ErrorBody,
  limitExceeded,
  parseBatch,
  parseBatchPart,
  refuseUnknownKeys,
} from '@lib/core';
import { HttpException, Inject, Injectable, Logger } from '@nestjs/common';
import { GuardRunner } from '../access/guard-runner.js';
import { Aggregator, type Question } from '../aggregation/aggregator.js';
import { csvPieces, type CsvTable } from '../http/csv.js';
import { jsonPieces } from '../http/json.js';
import { measure } from '../http/measure.js';
import { toException } from '../http/query-exception.js';
import { Setup } from '../module/setup.js';
import { Lister, type RowsQuestion } from '../rows/lister.js';
import { Deadlines } from '../running/deadlines.js';
import { Replies } from './replies.js';
import { RouteContext, type Messages } from './route-context.js';

/** As CSV, each part's data is its text. */
type Part = BatchPart | { status: 200; data: string };

/** Is given an answer in both forms: as CSV writes it, and as JSON does. */
type Packer = (table: CsvTable, data: Extract<BatchPart, { status: 200 }>['data']) => Promise<Part>;

/** Answers several named requests in one round trip. */
@Injectable()
export class Batches {
  private readonly logger = new Logger('ComplexFilter');

  constructor(
    @Inject(Setup) private readonly setup: Setup,
    @Inject(GuardRunner) private readonly guardRunner: GuardRunner,
    @Inject(Aggregator) private readonly aggregator: Aggregator,
    @Inject(Lister) private readonly lister: Lister,
    @Inject(Deadlines) private readonly deadlines: Deadlines,
    @Inject(Replies) private readonly replies: Replies,
  ) {}

  post(messages: Messages): Promise<BatchAnswer> {
    const { limits, settings } = this.setup;
    return RouteContext.serve(messages, this.setup, this.deadlines, async (context) => {
      context.refuseOtherParameters(settings.queryString?.ignoreParameters);
      const parts = parseBatch(context.jsonBody(), limits);
      // A guard can sign the user in, so all have their say before any part reads who is asking.
      const admitted: (Question | RowsQuestion | Part)[] = [];
      for (const [, part] of parts) {
        admitted.push(await context.deadline.race(this.admit(part, context)).catch(this.failure));
      }
      const pack = this.packer(context);
      const results = await inTurns(admitted, limits.batchConcurrency, async (part) =>
        'status' in part ? part : this.answer(part, context, pack).catch(this.failure),
      );
      if (context.deadline.reason?.code === 'limit_exceeded') throw context.deadline.reason;
      // Parts that were ready in time are sent, though others may have used the time up.
      const named = parts.map(([name], i) => [name, results[i] as BatchPart] as const);
      return this.replies.json({ results: Object.fromEntries(named) }, context, { isLate: true });
    });
  }

  private async admit(part: unknown, context: RouteContext): Promise<Question | RowsQuestion> {
    const { resource: name, request: body } = parseBatchPart(part);
    const resource = 'rows' in body ? this.setup.rowsEndpoint(name) : this.setup.endpoint(name);
    await this.guardRunner.askGuards(resource, context);
    const source = this.setup.sourceOf(resource);
    const alsoFilter = context.alsoFilter(this.setup.settings.queryString?.ignoreParameters);
    if (!('rows' in body)) return { source, body, alsoFilter, isCsv: !!context.csv };
    refuseUnknownKeys(body, ['rows'], '');
    return { source, body: body.rows, alsoFilter, form: context.csv ? 'table' : 'cursors' };
  }

  private answer(
    part: Question | RowsQuestion,
    context: RouteContext,
    pack: Packer,
  ): Promise<Part> {
    if (!('form' in part)) {
      return this.aggregator.answer(part, context, (answer) => pack(answer, dataOf(answer)));
    }
    return this.lister.page(part, context, ({ answer, columns }) =>
      pack({ columns, rows: answer.results }, { ...answer }),
    );
  }

  /**
   * Makes parts of answers. One that is too large by itself fails alone. Once they are too large
   * together, the whole batch is refused, and what is still running stops.
   */
  private packer({ csv, deadline }: RouteContext): Packer {
    const { limits } = this.setup;
    let total = 0;
    return async (table, data) => {
      let text = '';
      const bytes = await (csv
        ? measure(csvPieces(table, csv), limits, deadline, (piece) => (text += piece))
        : measure(jsonPieces(data), limits, deadline));
      total += bytes;
      if (total > limits.answerBytes) deadline.pass(limitExceeded(limits, 'answerBytes'));
      return csv ? { status: 200, data: text } : { status: 200, data };
    };
  }

  /** What Nest would have answered, had the part been sent alone. */
  private readonly failure = (thrown: unknown): Part => {
    const error = toException(thrown);
    if (!(error instanceof HttpException)) {
      this.logger.error(error);
      return { status: 500, error: { statusCode: 500, message: 'Internal server error' } };
    }
    const [status, body] = [error.getStatus(), error.getResponse()];
    const details = typeof body === 'string' ? {} : (body as Partial<ErrorBody>);
    return { status, error: { statusCode: status, message: error.message, ...details } };
  };
}

async function inTurns<In, Out>(
  items: readonly In[],
  atOnce: number,
  work: (item: In) => Promise<Out>,
): Promise<Out[]> {
  const results: Out[] = [];
  const waiting = items.entries();
  const takeTurns = async (): Promise<void> => {
    for (const [index, item] of waiting) results[index] = await work(item);
  };
  await Promise.all(items.slice(0, atOnce).map(takeTurns));
  return results;
}
