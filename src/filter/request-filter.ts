import type { AppliedFilter, Database, FilterableBuilder, ListRun } from '@lib/typeorm';
import { prepareReading, withBuilder, withManager } from '@lib/typeorm';
import type { EntityManager, FindOptionsWhere, ObjectLiteral, SelectQueryBuilder } from 'typeorm';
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

/** What a route's filter is made of. */
interface Parts {
  readonly filtering: Database['filtering'];
  readonly filter: AppliedFilter;
  /** Runs `work` as one call of the request, with its deadline and its manager. */
  run<T>(work: (run: ListRun) => Promise<T>): Promise<T>;
  trim(entities: unknown): unknown;
}

const getMany = (builder: FilterableBuilder): Promise<unknown> =>
  (builder as SelectQueryBuilder<ObjectLiteral>).getMany();

export class ResolvedFilter implements RequestFilter {
  // Truly private, so that a pipe or a logger that walks a handler's arguments does not find the
  // data source.
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  get where(): FindOptionsWhere<ObjectLiteral>[] {
    return this.and({});
  }

  and<Own extends ObjectLiteral>(
    where: FindOptionsWhere<Own> | FindOptionsWhere<Own>[],
  ): FindOptionsWhere<Own>[] {
    return compiling(() => this.#parts.filtering.whereOf(this.#parts.filter, where));
  }

  async trim<Entity>(entities: readonly Entity[]): Promise<Partial<Entity>[]> {
    return (await this.#parts.trim(entities)) as Partial<Entity>[];
  }

  applyTo<Builder extends FilterableBuilder>(builder: Builder): Builder {
    return compiling(() => this.#parts.filtering.applyTo(builder, this.#parts.filter));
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
    return this.#parts.run(async (run) => {
      if (typeof subject === 'function') return withManager(run, subject);
      // A scope may need a connection of its own, so those of the joins are asked for first.
      await run.call.deadline.race(prepareReading(this.applyTo(subject)));
      return withBuilder(run, subject, execute);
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
