import type { ListQuery, Resolution } from '@lib/core';
import type { Database, FilterableBuilder, RunOptions } from '@lib/typeorm';
import {
  type EntityManager,
  type FindOptionsWhere,
  type ObjectLiteral,
  type SelectQueryBuilder,
} from 'typeorm';
import { toException } from '../http/query-exception.js';
import { trim } from './trim.js';

/**
 * The request's filter together with the resource's scope.
 *
 * @example
 * list(@Filter() filter: RequestFilter) {
 *   return filter.run(this.tickets.createQueryBuilder('ticket').take(20));
 * }
 */
export interface RequestFilter<Row extends ObjectLiteral = ObjectLiteral> {
  /**
   * Applies the filter to the builder and gets its entities, as the module runs its own statements:
   * in its queue, on the manager of `runIn`, under its time-out, and cancelled if the client
   * leaves.
   *
   * @example
   * filter.run(this.tickets.createQueryBuilder('ticket'));
   */
  run<Entity extends ObjectLiteral>(builder: SelectQueryBuilder<Entity>): Promise<Entity[]>;
  /**
   * The same, for another way to execute the builder.
   *
   * @example
   * filter.run(query, (filtered) => filtered.getManyAndCount());
   */
  run<Builder extends FilterableBuilder, Result>(
    builder: Builder,
    execute: (builder: Builder) => Promise<Result>,
  ): Promise<Result>;
  /**
   * The same, for statements that you filter yourself and send through `manager`.
   *
   * @example
   * filter.run((manager) => manager.findBy(Ticket, filter.where));
   */
  run<Result>(work: (manager: EntityManager) => Promise<Result>): Promise<Result>;
  /**
   * Adds them to the builder's conditions. On a select builder, the request's `ordering` goes
   * first.
   *
   * @example
   * filter.applyTo(this.tickets.createQueryBuilder('ticket')).getMany();
   */
  applyTo<Builder extends FilterableBuilder>(builder: Builder): Builder;
  /**
   * For `find`, `count`, `update` and `delete`. `find` follows the request's `ordering`.
   *
   * @example
   * this.tickets.find({ where: filter.where, take: 20 });
   */
  readonly where: FindOptionsWhere<Row>[];
  /**
   * `where`, with a condition of yours.
   *
   * @example
   * this.tickets.findBy(filter.and({ isUrgent: true }));
   */
  and<Own extends ObjectLiteral = Row>(
    where: FindOptionsWhere<Own> | FindOptionsWhere<Own>[],
  ): FindOptionsWhere<Own>[];
  /**
   * Copies entities with only the properties that the user may list, also in the relations that
   * were loaded with them. It drops no row.
   *
   * @example
   * return filter.trim(await this.tickets.findBy(filter.where));
   */
  trim<Entity extends Row>(entities: readonly Entity[]): Promise<Partial<Entity>[]>;
}

/** Frames work as one call of the request, with its deadline and its manager. */
export type Frame = <T>(work: (options: RunOptions) => Promise<T>) => Promise<T>;

const getMany = (builder: FilterableBuilder): Promise<unknown> =>
  (builder as SelectQueryBuilder<ObjectLiteral>).getMany();

export class ResolvedFilter implements RequestFilter {
  // Truly private, so that a pipe or a logger that walks a handler's arguments does not find the
  // data source.
  readonly #list: ListQuery;
  readonly #database: Database;
  readonly #frame: Frame;
  readonly #open: () => Promise<Resolution>;

  constructor(list: ListQuery, database: Database, frame: Frame, open: () => Promise<Resolution>) {
    this.#open = open;
    this.#list = list;
    this.#database = database;
    this.#frame = frame;
  }

  get where(): FindOptionsWhere<ObjectLiteral>[] {
    return compiling(() => this.#database.filtering.whereOf(this.#list));
  }

  and<Own extends ObjectLiteral>(
    where: FindOptionsWhere<Own> | FindOptionsWhere<Own>[],
  ): FindOptionsWhere<Own>[] {
    return compiling(() => this.#database.filtering.whereOf(this.#list, where));
  }

  async trim<Entity>(entities: readonly Entity[]): Promise<Partial<Entity>[]> {
    return (await trim(entities, await this.#open())) as Partial<Entity>[];
  }

  applyTo<Builder extends FilterableBuilder>(builder: Builder): Builder {
    return compiling(() => this.#database.filtering.applyTo(builder, this.#list));
  }

  run<Entity extends ObjectLiteral>(builder: SelectQueryBuilder<Entity>): Promise<Entity[]>;
  run<Builder extends FilterableBuilder, Result>(
    builder: Builder,
    execute: (builder: Builder) => Promise<Result>,
  ): Promise<Result>;
  run<Result>(work: (manager: EntityManager) => Promise<Result>): Promise<Result>;
  run(
    subject: FilterableBuilder | ((manager: EntityManager) => Promise<unknown>),
    execute = getMany,
  ): Promise<unknown> {
    return this.#frame((options) =>
      typeof subject === 'function'
        ? this.#database.withManager(options, subject)
        : this.#database.execute(this.applyTo(subject), options, execute),
    );
  }
}

function compiling<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw toException(error);
  }
}
