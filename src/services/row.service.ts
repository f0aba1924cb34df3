import { ROW, type RowRequest, ROWS, type RowsAnswer, type RowsRequest } from '@lib/core';
import type { Explanation } from '@lib/run';
import { Inject, Injectable } from '@nestjs/common';
import type { ObjectLiteral } from 'typeorm';
import type { AggregationContext, AggregationSource } from '../pipeline/types.js';
import { FromCode } from './from-code.js';

/**
 * Answers requests for rows from code. What it refuses is a `QueryException`.
 *
 * @example
 * constructor(private readonly rows: RowService) {}
 */
@Injectable()
export class RowService {
  @Inject(FromCode) private readonly fromCode!: FromCode;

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
    return this.fromCode.answer(ROWS, source, request, context);
  }

  /**
   * Gives the row with this primary key, or throws `not_found`. A composite key is a list of its
   * parts, in the order of the entity's columns.
   *
   * @example
   * const ticket = await rows.get(Ticket, id, { select: '*,service.name' }, { user });
   */
  get<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    key: string | number | bigint | Date | readonly (string | number | bigint | boolean | Date)[],
    request: RowRequest = {},
    context: AggregationContext = {},
  ): Promise<Record<string, unknown>> {
    return this.fromCode.answer(ROW, source, { ...request, key }, context);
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
    return this.fromCode.stream(source, request, context);
  }

  /**
   * The statement that `list` would send, and the database's plan for it. Keep them from clients.
   *
   * @example
   * const { sql, plan } = await rows.explain(Ticket, { order_by: '-created_at' }, { user });
   */
  explain<Row extends ObjectLiteral>(
    source: AggregationSource<Row>,
    request: RowsRequest,
    context: AggregationContext = {},
  ): Promise<Explanation> {
    return this.fromCode.explain(ROWS, source, request, context);
  }
}
