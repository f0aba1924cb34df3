import {
  AGGREGATION,
  type AggregationAnswer,
  type BatchAnswer,
  type BatchPart,
  type ErrorBody,
  limitExceeded,
  parseBatch,
  parseBatchPart,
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

  post(messages: Messages): Promise<BatchAnswer> {
    const { limits, settings } = this.setup;
    return RouteContext.serve(messages, this.setup, this.deadlines, async (context) => {
      const { csv, deadline } = context;
      const { body, alsoFilter } = context.posted(settings.queryString?.ignoreParameters);
      const parts = parseBatch(body, limits);
      // A guard can sign the user in, so all have their say before any part reads who is asking.
      const admitted: (Admitted | BatchPart)[] = [];
      for (const [, part] of parts) {
        const admitting = this.admit(part, alsoFilter, context);
        admitted.push(await deadline.race(admitting).catch(this.failure));
      }

      // A part that is too large by itself fails alone. Once they are too large together, the whole
      // batch is refused, and what is still running stops.
      let total = 0;
      let age: number | undefined;
      const pack = async (answer: Presented<Data>, { stats }: Call): Promise<BatchPart> => {
        let text = '';
        const bytes = await (csv
          ? measure(csvPieces(answer, csv), limits, deadline, (piece) => (text += piece))
          : measure(jsonPieces(answer.data), limits, deadline));
        if ((total += bytes) > limits.answerBytes)
          deadline.pass(limitExceeded(limits, 'answerBytes'));
        if (stats.age !== undefined) age = Math.max(age ?? 0, stats.age);
        return { status: 200, data: csv ? text : answer.data };
      };
      const results = await inTurns(admitted, limits.batchConcurrency, async (part) =>
        'status' in part
          ? part
          : this.pipeline.answer(part.kind, part, context, pack).catch(this.failure),
      );
      if (deadline.reason?.code === 'limit_exceeded') throw deadline.reason;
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
    return { kind, source, body, alsoFilter, form: context.csv ? 'table' : 'json' };
  }

  /** What Nest would have answered, had the part been sent alone. */
  private readonly failure = (thrown: unknown): BatchPart => {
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
