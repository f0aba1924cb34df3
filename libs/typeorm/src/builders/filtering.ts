import type { Expr, ListQuery } from '@lib/core';
import type { Backend } from '@lib/sql';
import type { FindOptionsWhere, ObjectLiteral, UpdateQueryBuilder } from 'typeorm';
import type { Schema } from '../schema/schema.js';
import type { Sites } from '../sites.js';
import { applyTo, type FilterableBuilder } from './apply.js';
import { assign } from './assign.js';
import { blame } from './blame.js';
import { whereOf } from './find-where.js';

/** Puts a resolved filter into the statements that the application writes itself. */
export class Filtering {
  constructor(
    private readonly schema: Schema,
    private readonly sites: Sites,
  ) {}

  /** Adds the filter and the scope to a builder of the list's entity, and orders a select. */
  applyTo<Builder extends FilterableBuilder>(builder: Builder, list: ListQuery): Builder {
    applyTo(builder, list, this.schema, this.backendOf(builder));
    return builder;
  }

  /** For `find`, `update` and the like: the rows that pass the filter, the scope and `own`. */
  whereOf<Entity extends ObjectLiteral>(
    list: ListQuery,
    own?: FindOptionsWhere<Entity> | FindOptionsWhere<Entity>[],
  ): FindOptionsWhere<Entity>[] {
    const entity = this.schema.metadataOf(list.table);
    const { dataSource } = this.sites.own;
    const where = whereOf(list, own, entity, dataSource, (builder) => this.backendOf(builder));
    return where as FindOptionsWhere<Entity>[];
  }

  /** Adds `property = value` to what the builder sets. Call it after the builder's own `set`. */
  assign(builder: UpdateQueryBuilder<ObjectLiteral>, property: string, value: Expr): void {
    assign(builder, property, value, this.schema, this.backendOf(builder));
  }

  /**
   * A `QueryError` if a client's filter made the statement fail. Any other error stays as it is.
   */
  blame(error: unknown): unknown {
    return blame(error, this.sites.own.driver);
  }

  private backendOf(builder: FilterableBuilder): Backend {
    const { driver, backend } = this.sites.of(builder.connection);
    driver.prepare?.();
    return backend;
  }
}
