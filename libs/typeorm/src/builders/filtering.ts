import type { Expr, ListQuery } from '@lib/core';
import type { Backend } from '@lib/sql';
import type { FindOptionsWhere, ObjectLiteral, UpdateQueryBuilder } from 'typeorm';
import type { Schema } from '../schema/schema.js';
import type { Sites } from '../sites.js';
import { applyTo } from './apply.js';
import { assign } from './assign.js';
import { blame } from './blame.js';
import { refuseBlindWrite } from './blind-writes.js';
import { whereOf } from './find-where.js';
import { NOTES_ENTITIES } from './loaded.js';
import { RelatedScopes, type Scopes } from './related-scopes.js';
import { type FilterableBuilder, watch, type Watcher, watchersOf } from './watch.js';

/** One caller's filter, with what else it does to a builder. */
export interface AppliedFilter {
  readonly list: ListQuery;
  readonly scopes: Scopes;
  /** Makes the error for a write without a condition. Absent where that is allowed. */
  readonly refusal?: () => Error;
}

/**
 * TypeORM's cache goes by the id alone where there is one, and would give one caller's rows to
 * another.
 */
const AVOIDS_NAMED_CACHE: Watcher = {
  beforeReading({ expressionMap: map }) {
    if (map.cacheId) map.cache = false;
  },
};

/** Puts a resolved filter into the statements that the application writes itself. */
export class Filtering {
  constructor(
    private readonly schema: Schema,
    private readonly sites: Sites,
  ) {}

  /** Adds the filter and the scope to a builder of the list's entity, and orders a select. */
  applyTo<Builder extends FilterableBuilder>(builder: Builder, filter: AppliedFilter): Builder {
    applyTo(builder, filter.list, this.schema, this.backendOf(builder));
    this.follow(builder, filter);
    return builder;
  }

  /** For `find`, `update` and the like: the rows that pass the filter, the scope and `own`. */
  whereOf<Entity extends ObjectLiteral>(
    filter: AppliedFilter,
    own?: FindOptionsWhere<Entity> | FindOptionsWhere<Entity>[],
  ): FindOptionsWhere<Entity>[] {
    const where = whereOf(filter.list, own, this.schema.metadataOf(filter.list.table), {
      dataSource: this.sites.own.dataSource,
      backendOf: this.backendOf,
      follow: (builder, sql) => this.follow(builder, filter, sql),
    });
    return where as FindOptionsWhere<Entity>[];
  }

  /** Adds `property = value` to what the builder sets. */
  assign(builder: UpdateQueryBuilder<ObjectLiteral>, property: string, value: Expr): void {
    assign(builder, property, value, this.schema, this.backendOf(builder));
  }

  /**
   * A `QueryError` if a client's filter made the statement fail. Any other error stays as it is.
   */
  blame(error: unknown): unknown {
    return blame(error, this.sites.own.driver);
  }

  /** `sql` is the filter's condition, if that stands among the builder's own. */
  private follow(builder: FilterableBuilder, filter: AppliedFilter, sql?: string): void {
    const { list, scopes, refusal } = filter;
    refuseBlindWrite(builder, list, refusal, sql);
    watch(builder, AVOIDS_NAMED_CACHE);
    watch(builder, NOTES_ENTITIES);
    const hasScopes = (each: Watcher) => each instanceof RelatedScopes && each.scopes === scopes;
    if (watchersOf(builder).some(hasScopes)) return;
    watch(builder, new RelatedScopes(scopes, this.schema, this.backendOf));
  }

  private readonly backendOf = (builder: FilterableBuilder): Backend => {
    const { driver, backend } = this.sites.of(builder.connection);
    driver.prepare?.();
    return backend;
  };
}
