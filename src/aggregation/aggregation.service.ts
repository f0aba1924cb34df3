import {
  type AggregationAnswer,
  type AnswerRow,
  type AnyAggregationRequest,
  dataOf,
  type GroupPage,
} from '@lib/core';
import type { Explanation } from '@lib/typeorm';
import { Inject, Injectable } from '@nestjs/common';
import type { Observable } from 'rxjs';
import type { ObjectLiteral } from 'typeorm';
import { jsonPieces } from '../http/json.js';
import { measure } from '../http/measure.js';
import { withExceptions } from '../http/query-exception.js';
import { Setup } from '../module/setup.js';
import { Calls } from '../running/calls.js';
import { Aggregator, type Question } from './aggregator.js';
import type { AggregationContext, AggregationSource, QueryEvent } from './types.js';

/**
 * Answers aggregation requests from code. What it refuses is a `QueryException`, which a route can
 * leave to Nest.
 *
 * @example
 * const rows = await aggregations.aggregate(
 *   Ticket,
 *   { aggregations: { n: { type: 'count' } }, group_by: 'state' },
 *   { user },
 * );
 */
@Injectable()
export class AggregationService {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(Aggregator) private readonly aggregator!: Aggregator;
  @Inject(Calls) private readonly calls!: Calls;

  /** Every aggregation, from a route or from code, once it has ended. */
  get events(): Observable<QueryEvent> {
    return this.calls.events.asObservable();
  }

  aggregate<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: AnyAggregationRequest & { then: object },
    context?: AggregationContext,
  ): Promise<AggregationAnswer>;
  aggregate<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: AnyAggregationRequest & { page: object },
    context?: AggregationContext,
  ): Promise<GroupPage>;
  aggregate<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: AnyAggregationRequest & { timeline: object },
    context?: AggregationContext,
  ): Promise<AnswerRow[]>;
  aggregate<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: AnyAggregationRequest & { group_by?: undefined },
    context?: AggregationContext,
  ): Promise<AnswerRow>;
  aggregate<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: AnyAggregationRequest & { group_by: string | readonly [string, ...string[]] },
    context?: AggregationContext,
  ): Promise<AnswerRow[]>;
  aggregate<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: AnyAggregationRequest,
    context?: AggregationContext,
  ): Promise<AggregationAnswer>;
  aggregate(
    source: AggregationSource,
    request: AnyAggregationRequest,
    context: AggregationContext = {},
  ): Promise<AggregationAnswer> {
    return withExceptions(() =>
      this.aggregator.answer(
        this.questionOf(source, request),
        context,
        async (answer, deadline) => {
          await measure(jsonPieces(dataOf(answer)), this.setup.limits, deadline);
          return dataOf(answer);
        },
      ),
    );
  }

  /**
   * The statement and the database's plan for it. They name tables and columns, so keep them from
   * clients.
   */
  explain<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: AnyAggregationRequest,
    context: AggregationContext = {},
  ): Promise<Explanation> {
    return withExceptions(() => this.aggregator.explain(this.questionOf(source, request), context));
  }

  private questionOf<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    body: AnyAggregationRequest,
  ): Question {
    // TypeORM 0.3 does not take a builder of one entity for a builder of any.
    const ofAnyEntity = source as AggregationSource;
    return { source: this.setup.rootsOf(ofAnyEntity), body };
  }
}
