import { AsyncResource } from 'node:async_hooks';
import type { AnswerRow, AnswerTable, Question, RequestKind } from '@lib/core';
import { cancelled, type Deadline, type Explanation } from '@lib/run';
import { Inject, Injectable } from '@nestjs/common';
import type { ObjectLiteral } from 'typeorm';
import { jsonPieces } from '../http/json.js';
import { measure } from '../http/measure.js';
import { toException, withExceptions } from '../http/query-exception.js';
import { pulled } from '../pipeline/handover.js';
import { Pipeline } from '../pipeline/pipeline.js';
import type { AggregationContext, AggregationSource } from '../pipeline/types.js';
import { Deadlines } from '../running/deadlines.js';
import { Setup } from '../settings/setup.js';

type Asked<Row extends ObjectLiteral> = [AggregationSource<Row>, unknown, AggregationContext];
type Start = (deadline: Deadline, push: (batch: AnswerTable) => Promise<void>) => Promise<void>;

/** Puts the services' calls to the pipeline, as `Responder` does the routes' requests. */
@Injectable()
export class FromCode {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(Pipeline) private readonly pipeline!: Pipeline;
  @Inject(Deadlines) private readonly deadlines!: Deadlines;

  answer<Data, Row extends ObjectLiteral>(
    kind: RequestKind<Data>,
    ...[source, body, context]: Asked<Row>
  ): Promise<Data> {
    return withExceptions(() => {
      const question = this.questionOf(source, body);
      return this.pipeline.answer(kind, question, context, async ({ data }, { deadline }) => {
        await measure(jsonPieces(data), this.setup.limits, deadline);
        return data;
      });
    });
  }

  explain<Row extends ObjectLiteral>(
    kind: RequestKind,
    ...[source, body, context]: Asked<Row>
  ): Promise<Explanation> {
    return withExceptions(() =>
      this.pipeline.explain(kind, this.questionOf(source, body), context),
    );
  }

  stream<Row extends ObjectLiteral>(...[source, body, context]: Asked<Row>) {
    // A generator's body runs in the context of whoever asks for its next value.
    const start: Start = AsyncResource.bind((deadline, push) => {
      const question = this.questionOf(source, body, 'export');
      return this.pipeline.export(question, { ...context, deadline }, push);
    });
    return this.rowsFrom(start, context.signal);
  }

  private questionOf(source: unknown, body: unknown, form: Question['form'] = 'json') {
    // TypeORM 0.3 does not take a builder of one entity for a builder of any.
    return { source: this.setup.rootsOf(source as AggregationSource), body, form };
  }

  private async *rowsFrom(start: Start, signal?: AbortSignal): AsyncIterable<AnswerRow> {
    const { exportTimeout } = this.setup.limits;
    const deadline = this.deadlines.open(signal, exportTimeout, 'exportTimeout');
    try {
      const batches = pulled<AnswerTable>(
        (push) => start(deadline, push),
        () => deadline.pass(cancelled()),
      );
      for await (const { rows } of batches) yield* rows;
    } catch (error) {
      throw toException(error);
    } finally {
      this.deadlines.close(deadline);
    }
  }
}
