import {
  AGGREGATION,
  type AggregationAnswer,
  type AggregationRequest,
  type AnswerRow,
  type GroupPage,
  type Table,
} from '@lib/core';
import type { Explanation } from '@lib/run';
import { Inject, Injectable } from '@nestjs/common';
import type { Observable } from 'rxjs';
import type { ObjectLiteral } from 'typeorm';
import { withExceptions } from '../http/query-exception.js';
import { Calls } from '../pipeline/calls.js';
import type { AggregationContext, AggregationSource, QueryEvent } from '../pipeline/types.js';
import type { Entity } from '../settings/define-resource.js';
import { Setup } from '../settings/setup.js';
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
  @Inject(Setup) private readonly setup!: Setup;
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

  /**
   * Drops every cached result that has read a resource's table, on all instances that share the
   * store. Without a resource, it drops all. It rejects if the store fails.
   *
   * @example
   * await tickets.save(ticket);
   * await aggregations.clearCache(Ticket);
   */
  clearCache(resource?: Entity): Promise<void> {
    const { setup } = this;
    return withExceptions(() =>
      setup.executor.clearCache(
        resource === undefined
          ? setup.database.schema.tables
          : withJunctions(setup.rootsOf(resource).table),
      ),
    );
  }
}

/** Saving an entity also writes the tables in the middle of its many-to-many relations. */
function withJunctions(table: Table): Table[] {
  const links = [...table.properties.values()].flatMap((property) =>
    property.kind === 'relation' ? property.links : [],
  );
  return [table, ...links.map(({ to }) => to).filter(({ junction }) => junction)];
}
