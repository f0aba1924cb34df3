import type { ListQuery } from '@lib/core';
import type { Database, FilterableBuilder } from '@lib/typeorm';
import type { FindOptionsWhere, ObjectLiteral } from 'typeorm';
import { toException } from '../http/query-exception.js';

/** The request's filter together with the resource's scope. */
export interface RequestFilter<Row extends ObjectLiteral = ObjectLiteral> {
  /** Adds them to the builder's conditions. On a select builder, the request's `ordering` goes first. */
  applyTo<Builder extends FilterableBuilder>(builder: Builder): Builder;
  /** For `find`, `count`, `update` and `delete`, without `ordering`. To add a condition, use `and`. */
  readonly where: FindOptionsWhere<Row>[];
  and<Own extends ObjectLiteral = Row>(
    where: FindOptionsWhere<Own> | FindOptionsWhere<Own>[],
  ): FindOptionsWhere<Own>[];
}

export class ResolvedFilter implements RequestFilter {
  // Truly private, so that a pipe or a logger that walks a handler's arguments does not find the data source.
  readonly #list: ListQuery;
  readonly #database: Database;

  constructor(list: ListQuery, database: Database) {
    this.#list = list;
    this.#database = database;
  }

  get where(): FindOptionsWhere<ObjectLiteral>[] {
    return compiling(() => this.#database.whereOf(this.#list));
  }

  and<Own extends ObjectLiteral>(
    where: FindOptionsWhere<Own> | FindOptionsWhere<Own>[],
  ): FindOptionsWhere<Own>[] {
    return compiling(() => this.#database.whereOf(this.#list, where));
  }

  applyTo<Builder extends FilterableBuilder>(builder: Builder): Builder {
    return compiling(() => this.#database.applyTo(builder, this.#list));
  }
}

function compiling<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw toException(error);
  }
}
