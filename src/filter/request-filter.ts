import type { AppliedFilter, Database, FilterableBuilder, RunOptions } from '@lib/typeorm';
import { prepareReading } from '@lib/typeorm';
import {
  type EntityManager,
  type FindOptionsWhere,
  type ObjectLiteral,
  type SelectQueryBuilder,
} from 'typeorm';
import { toException } from '../http/query-exception.js';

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
   * Makes plain copies of entities, with only the fields that the user may list. The route trims
   * the entities in its answer by itself, so this is for building other objects from them.
   *
   * @example
   * (await filter.trim(tickets)).map((ticket) => ({ ...ticket, link: `/tickets/${ticket.id}` }));
   */
  trim<Entity extends Row>(entities: readonly Entity[]): Promise<Partial<Entity>[]>;
}

/** Frames work as one call of the request, with its deadline and its manager. */
export type Frame = <T>(work: (options: RunOptions) => Promise<T>) => Promise<T>;

type Trim = (entities: unknown) => unknown;

const getMany = (builder: FilterableBuilder): Promise<unknown> =>
  (builder as SelectQueryBuilder<ObjectLiteral>).getMany();

export class ResolvedFilter implements RequestFilter {
  // Truly private, so that a pipe or a logger that walks a handler's arguments does not find the
  // data source.
  readonly #filter: AppliedFilter;
  readonly #database: Database;
  readonly #frame: Frame;
  readonly #trim: Trim;

  constructor(filter: AppliedFilter, database: Database, frame: Frame, trim: Trim) {
    this.#trim = trim;
    this.#filter = filter;
    this.#database = database;
    this.#frame = frame;
  }

  get where(): FindOptionsWhere<ObjectLiteral>[] {
    return compiling(() => this.#database.filtering.whereOf(this.#filter));
  }

  and<Own extends ObjectLiteral>(
    where: FindOptionsWhere<Own> | FindOptionsWhere<Own>[],
  ): FindOptionsWhere<Own>[] {
    return compiling(() => this.#database.filtering.whereOf(this.#filter, where));
  }

  async trim<Entity>(entities: readonly Entity[]): Promise<Partial<Entity>[]> {
    return (await this.#trim(entities)) as Partial<Entity>[];
  }

  applyTo<Builder extends FilterableBuilder>(builder: Builder): Builder {
    return compiling(() => this.#database.filtering.applyTo(builder, this.#filter));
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
    return this.#frame(async (options) => {
      if (typeof subject === 'function') return this.#database.withManager(options, subject);
      // A scope may need a connection of its own, so those of the joins are asked for first.
      await options.deadline.race(prepareReading(this.applyTo(subject)));
      return this.#database.execute(subject, options, execute);
    });
  }
}

function compiling<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw toException(error);
  }
}
