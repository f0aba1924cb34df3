import {
  type BatchAnswer,
  type BatchPart,
  type ErrorBody,
  parseBatch,
  parseBatchPart,
} from '@lib/core';
import { HttpException, Inject, Injectable, Logger } from '@nestjs/common';
import { GuardRunner } from '../access/guard-runner.js';
import { Aggregator, type Question } from '../aggregation/aggregator.js';
import { toCsv } from '../http/csv.js';
import { varyByAccept } from '../http/format.js';
import { bodyOf } from '../http/messages.js';
import { toException } from '../http/query-exception.js';
import { Setup } from '../module/setup.js';
import { RouteContext, type Messages } from './route-context.js';

/** As CSV, each part's data is its text. */
type Part = BatchPart | { status: 200; data: string };

/** Answers several named requests in one round trip. */
@Injectable()
export class Batches {
  private readonly logger = new Logger('ComplexFilter');

  constructor(
    @Inject(Setup) private readonly setup: Setup,
    @Inject(GuardRunner) private readonly guardRunner: GuardRunner,
    @Inject(Aggregator) private readonly aggregator: Aggregator,
  ) {}

  post(messages: Messages): Promise<BatchAnswer> {
    const { limits, settings, filterParameter } = this.setup;
    return RouteContext.serve(messages, filterParameter, async (context) => {
      context.refuseOtherParameters(settings.queryString?.ignoreParameters);
      const parts = parseBatch(bodyOf(context.request), limits);
      // A guard can sign the user in, so all have their say before any part reads who is asking.
      const admitted: (Question | Part)[] = [];
      for (const [, part] of parts)
        admitted.push(await this.admit(part, context).catch(this.failure));
      const results = await inTurns(admitted, limits.batchConcurrency, async (part) =>
        'status' in part ? part : this.answer(part, context).catch(this.failure),
      );
      varyByAccept(context.response);
      return {
        results: Object.fromEntries(parts.map(([name], i) => [name, results[i] as BatchPart])),
      };
    });
  }

  private async admit(part: unknown, context: RouteContext): Promise<Question> {
    const { resource: name, request: body } = parseBatchPart(part);
    const resource = this.setup.endpoint(name);
    await this.guardRunner.authorize(resource, context);
    return { source: this.setup.sourceOf(resource), body, alsoFilter: context.filter };
  }

  private async answer(question: Question, context: RouteContext): Promise<Part> {
    const answer = await this.aggregator.answer(question, context);
    if (context.csv) return { status: 200, data: toCsv(answer, context.csv) };
    return { status: 200, data: answer.grouped ? answer.rows : answer.rows[0] };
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
