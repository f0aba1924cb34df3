import {
  AGGREGATION,
  type AggregationAnswer,
  type AnswerTable,
  type BatchAnswer,
  type BatchPart,
  type ErrorBody,
  invalidRequest,
  limitExceeded,
  parseBatch,
  parseBatchPart,
  placeUnder,
  type Presented,
  refuseUnknownKeys,
  type RequestKind,
  ROWS,
  type RowsAnswer,
} from '@lib/core';
import { HttpException, Inject, Injectable, Logger } from '@nestjs/common';
import { GuardRunner } from '../access/guard-runner.js';
import { csvPieces } from '../http/csv.js';
import { jsonPieces } from '../http/json.js';
import { measure } from '../http/measure.js';
import { toException } from '../http/query-exception.js';
import type { Call } from '../pipeline/calls.js';
import { Pipeline, type SourcedQuestion } from '../pipeline/pipeline.js';
import { Deadlines } from '../running/deadlines.js';
import { Setup } from '../settings/setup.js';
import { Replies } from './replies.js';
import { type Messages, RouteContext } from './route-context.js';

type Data = AggregationAnswer | RowsAnswer;

interface Admitted extends SourcedQuestion {
  readonly kind: RequestKind<Data>;
}

/** Answers several named requests in one round trip. */
@Injectable()
export class Batches {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(GuardRunner) private readonly guardRunner!: GuardRunner;
  @Inject(Pipeline) private readonly pipeline!: Pipeline;
  @Inject(Deadlines) private readonly deadlines!: Deadlines;
  @Inject(Replies) private readonly replies!: Replies;
  private readonly logger = new Logger('ComplexFilter');

  post(messages: Messages): Promise<BatchAnswer | void> {
    const { limits, settings } = this.setup;
    return RouteContext.serve(messages, this.setup, this.deadlines, async (context) => {
      const { format, deadline } = context;
      const { body, alsoFilter } = context.posted(settings.queryString?.ignoreParameters);
      const parts = parseBatch(body, limits);
      const isWorkbook = format?.name === 'xlsx';
      if (isWorkbook && !parts.length) {
        throw invalidRequest('A workbook needs at least one request.', 'requests');
      }
      const failureOf = (index: number) => (error: unknown) => {
        // A workbook has no place for an error, and must not lack a sheet in silence.
        if (isWorkbook) throw placeUnder(error, `requests.${parts[index][0].slice(0, 80)}`);
        return this.failure(error);
      };
      // A guard can sign the user in, so all have their say before any part reads who is asking.
      const admitted: (Admitted | BatchPart)[] = [];
      for (const [index, [, part]] of parts.entries()) {
        const admitting = this.admit(part, alsoFilter, context);
        admitted.push(await deadline.race(admitting).catch(failureOf(index)));
      }

      // A part that is too large by itself fails alone. Once they are too large together, the whole
      // batch is refused, and what is still running stops.
      let total = 0;
      let age: number | undefined;
      const sheets: [name: string, table: AnswerTable][] = [];
      const packOf = (index: number) => async (answer: Presented<Data>, call: Call) => {
        let text = '';
        // A table that waits for its workbook counts as much as its CSV would.
        const see = isWorkbook ? undefined : (piece: string) => (text += piece);
        const bytes = await (format
          ? measure(csvPieces(answer, format), limits, deadline, see)
          : measure(jsonPieces(answer.data), limits, deadline));
        if ((total += bytes) > limits.answerBytes)
          deadline.pass(limitExceeded(limits, 'answerBytes'));
        if (call.stats.age !== undefined) age = Math.max(age ?? 0, call.stats.age);
        if (isWorkbook) sheets[index] = [parts[index][0], answer];
        return { status: 200, data: format ? text : answer.data } as const;
      };
      const results = await inTurns(admitted, limits.batchConcurrency, async (part, index) =>
        'status' in part
          ? part
          : this.pipeline.answer(part.kind, part, context, packOf(index)).catch(failureOf(index)),
      );
      if (deadline.reason?.code === 'limit_exceeded') throw deadline.reason;
      if (isWorkbook) return this.replies.workbook(sheets, 'batch', context, { age });
      // Parts that were ready in time are sent, though others may have used the time up.
      const named = Object.fromEntries(parts.map(([name], i) => [name, results[i]]));
      return this.replies.json({ results: named }, context, { age, isLate: true });
    });
  }

  private async admit(
    part: unknown,
    alsoFilter: unknown,
    context: RouteContext,
  ): Promise<Admitted> {
    const { resource: name, request } = parseBatchPart(part);
    const kind = 'rows' in request ? ROWS : AGGREGATION;
    const resource = this.setup.endpoint(name, kind);
    await this.guardRunner.askGuards(resource, context);
    if ('rows' in request) refuseUnknownKeys(request, ['rows'], '');
    const body = 'rows' in request ? request.rows : request;
    const source = this.setup.sourceOf(resource);
    const { format } = context;
    const form = format ? 'table' : 'json';
    return { kind, source, body, alsoFilter, form, headers: format?.headers };
  }

  /** What Nest would have answered, had the part been sent alone. */
  private failure(thrown: unknown): BatchPart {
    const error = toException(thrown);
    if (!(error instanceof HttpException)) {
      this.logger.error(error);
      return { status: 500, error: { statusCode: 500, message: 'Internal server error' } };
    }
    const [status, body] = [error.getStatus(), error.getResponse()];
    const details = typeof body === 'string' ? {} : (body as Partial<ErrorBody>);
    return { status, error: { statusCode: status, message: error.message, ...details } };
  }
}

async function inTurns<In, Out>(
  items: readonly In[],
  atOnce: number,
  work: (item: In, index: number) => Promise<Out>,
): Promise<Out[]> {
  const results: Out[] = [];
  const waiting = items.entries();
  const takeTurns = async (): Promise<void> => {
    for (const [index, item] of waiting) results[index] = await work(item, index);
  };
  await Promise.all(items.slice(0, atOnce).map(takeTurns));
  return results;
}
