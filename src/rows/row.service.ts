import { AsyncResource } from 'node:async_hooks';
import type { AnswerRow, RowsAnswer, RowsRequest } from '@lib/core';
import { cancelled, type Deadline } from '@lib/typeorm';
import { Inject, Injectable } from '@nestjs/common';
import type { ObjectLiteral } from 'typeorm';
import type { AggregationContext, AggregationSource } from '../aggregation/types.js';
import type { CsvTable } from '../http/csv.js';
import { jsonPieces } from '../http/json.js';
import { measure } from '../http/measure.js';
import { toException, withExceptions } from '../http/query-exception.js';
import { Setup } from '../module/setup.js';
import { Deadlines } from '../running/deadlines.js';
import { pulled } from './handover.js';
import { Lister, type RowsQuestion } from './lister.js';

type Start = (deadline: Deadline, push: (batch: CsvTable) => Promise<void>) => Promise<void>;

/**
 * Answers requests for rows from code. What it refuses is a `QueryException`.
 *
 * @example
 * constructor(private readonly rows: RowService) {}
 */
@Injectable()
export class RowService {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(Lister) private readonly lister!: Lister;
  @Inject(Deadlines) private readonly deadlines!: Deadlines;

  /**
   * Gives the page that the route would.
   *
   * @example
   * const { results, next } = await rows.list('ticket', { select: 'id,title' }, { user });
   */
  list<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: RowsRequest,
    context: AggregationContext = {},
  ): Promise<RowsAnswer> {
    return withExceptions(() => {
      const question = this.questionOf(source, request, 'cursors');
      return this.lister.page(question, context, async ({ answer }, deadline) => {
        await measure(jsonPieces(answer), this.setup.limits, deadline);
        return answer;
      });
    });
  }

  /**
   * Gives all rows that pass, as fast as they are taken. Leaving the loop stops the statement.
   * That runs in the asynchronous context of this call, whoever takes the rows.
   *
   * @example
   * for await (const row of rows.stream(Ticket, { select: 'id,cost' })) await ledger.add(row);
   */
  stream<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: RowsRequest,
    context: AggregationContext = {},
  ): AsyncIterable<Record<string, unknown>> {
    // A generator's body runs in the context of whoever asks for its next value.
    const start: Start = AsyncResource.bind((deadline, push) => {
      const question = this.questionOf(source, request, 'export');
      return this.lister.export(question, { ...context, deadline }, push);
    });
    return this.rowsFrom(start, context.signal);
  }

  private async *rowsFrom(start: Start, signal?: AbortSignal): AsyncIterable<AnswerRow> {
    const { exportTimeout } = this.setup.limits;
    const deadline = this.deadlines.open(signal, exportTimeout, 'exportTimeout');
    try {
      const batches = pulled<CsvTable>(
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

  private questionOf<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    body: RowsRequest,
    form: RowsQuestion['form'],
  ): RowsQuestion {
    // TypeORM 0.3 does not take a builder of one entity for a builder of any.
    const ofAnyEntity = source as AggregationSource;
    return { source: this.setup.rootsOf(ofAnyEntity), body, form };
  }
}
