import {
  AGGREGATION,
  type AggregationAnswer,
  type AggregationRequest,
  type AnswerRow,
  type GroupPage,
} from '@lib/core';
import type { Explanation } from '@lib/run';
import { Inject, Injectable } from '@nestjs/common';
import type { Observable } from 'rxjs';
import type { ObjectLiteral } from 'typeorm';
import { Calls } from '../pipeline/calls.js';
import type { AggregationContext, AggregationSource, QueryEvent } from '../pipeline/types.js';
import { FromCode } from './from-code.js';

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
  @Inject(FromCode) private readonly fromCode!: FromCode;
  @Inject(Calls) private readonly calls!: Calls;

  /** Every request for rows or numbers, from a route or from code, once it has ended. */
  get events(): Observable<QueryEvent> {
    return this.calls.events.asObservable();
  }

  aggregate<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: AggregationRequest & { then: object },
    context?: AggregationContext,
  ): Promise<AggregationAnswer>;
  aggregate<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: AggregationRequest & { page: object },
    context?: AggregationContext,
  ): Promise<GroupPage>;
  aggregate<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: AggregationRequest & { timeline: object },
    context?: AggregationContext,
  ): Promise<AnswerRow[]>;
  aggregate<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: AggregationRequest & { group_by?: undefined },
    context?: AggregationContext,
  ): Promise<AnswerRow>;
  aggregate<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: AggregationRequest & { group_by: string | readonly [string, ...string[]] },
    context?: AggregationContext,
  ): Promise<AnswerRow[]>;
  aggregate<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: AggregationRequest,
    context?: AggregationContext,
  ): Promise<AggregationAnswer>;
  aggregate(
    source: AggregationSource,
    request: AggregationRequest,
    context: AggregationContext = {},
  ): Promise<AggregationAnswer> {
    return this.fromCode.answer(AGGREGATION, source, request, context);
  }

  /**
   * The statement and the database's plan for it. They name tables and columns, so keep them from
   * clients.
   */
  explain<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: AggregationRequest,
    context: AggregationContext = {},
  ): Promise<Explanation> {
    return this.fromCode.explain(AGGREGATION, source, request, context);
  }
}
