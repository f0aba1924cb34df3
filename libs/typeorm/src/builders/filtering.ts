import type { Expr, ListQuery } from '@lib/core';
import type { Backend, Sql } from '@lib/sql';
import { type FindOptionsWhere, type ObjectLiteral, Raw, type UpdateQueryBuilder } from 'typeorm';
import type { BrokenSql } from '../broken-sql.js';
import type { Schema } from '../schema/schema.js';
import type { Tenants } from '../tenants.js';
import { assign } from './assign.js';
import { attributeError, carrierOf } from './attribution.js';
import { refuseBlindWrite } from './blind-writes.js';
import { conditionInSelect, conditionInWrite, piecesOf } from './embed.js';
import { whereWith } from './find-where.js';
import { hasCacheId, lateOperator, ownerOf, restrict } from './internals.js';
import { NOTES_ENTITIES } from './loaded.js';
import { Ordering } from './ordering.js';
import { RelatedScopes, type Scopes } from './related-scopes.js';
import {
  type FilterableBuilder,
  isSelect,
  isWrite,
  watch,
  type Watcher,
  watchersOf,
} from './watch.js';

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
  beforeReading(builder) {
    if (hasCacheId(builder)) builder.cache(false);
  },
};

/** Puts a resolved filter into the statements that the application writes itself. */
export class Filtering {
  constructor(
    private readonly schema: Schema,
    private readonly tenants: Tenants,
    private readonly brokenSql: BrokenSql,
  ) {}

  /** Adds the filter and the scope to a builder of the list's entity, and orders a select. */
  applyTo<Builder extends FilterableBuilder>(builder: Builder, filter: AppliedFilter): Builder {
    const { list } = filter;
    const table = this.schema.tableOfBuilder(builder);
    if (table !== list.table) {
      throw new Error(
        `A filter on ${list.table.name} cannot be applied to a query builder of ${table.name}.`,
      );
    }
    if (ownerOf(builder) !== builder) {
      throw new Error(
        'A filter cannot be applied to the builder inside Brackets, where an OR could escape it. ' +
          'Apply it to the whole builder.',
      );
    }
    if (!isSelect(builder) && !isWrite(builder)) {
      throw new Error(
        'A filter can be applied only to a query builder that selects, updates or deletes.',
      );
    }
    const [entity, backend] = [this.schema.metadataOf(table), this.backendOf(builder)];
    const condition = isSelect(builder)
      ? conditionInSelect(list, builder.alias, backend)
      : conditionInWrite(list, entity, backend);
    if (condition) restrict(builder, condition);
    if (list.order.length && isSelect(builder)) {
      watch(builder, Ordering.of(list, entity, builder.alias, backend).applyTo(builder));
    }
    this.follow(builder, filter);
    return builder;
  }

  /** For `find`, `update` and the like: the rows that pass the filter, the scope and `own`. */
  whereOf<Entity extends ObjectLiteral>(
    filter: AppliedFilter,
    own?: FindOptionsWhere<Entity> | FindOptionsWhere<Entity>[],
  ): FindOptionsWhere<Entity>[] {
    const { list } = filter;
    const entity = this.schema.metadataOf(list.table);
    // Every alternative has the condition, and one order is enough.
    const ordered = new Set<FilterableBuilder>();
    const condition = (property: string) =>
      lateOperator(this.tenants.own.dataSource, (inner, path) => {
        const [builder, backend] = [ownerOf(inner), this.backendOf(inner)];
        const alias = path.slice(0, -property.length - 1);
        if (list.order.length && alias === builder.alias && !ordered.has(builder)) {
          ordered.add(builder);
          watch(builder, Ordering.of(list, entity, alias, backend));
        }
        const sql = alias
          ? conditionInSelect(list, alias, backend)
          : conditionInWrite(list, entity, backend);
        // TypeORM 1 refuses to write with no condition, so "every row" is spelled out.
        const { text, parameters } = sql ?? { text: '0 = 0', parameters: {} };
        this.follow(builder, filter, text);
        return Raw(() => text, parameters);
      });
    return whereWith(condition, own, entity) as FindOptionsWhere<Entity>[];
  }

  /** Adds `property = value` to what the builder sets. */
  assign(builder: UpdateQueryBuilder<ObjectLiteral>, property: string, value: Expr): void {
    const sql = assign(builder, property, value, this.schema, this.backendOf(builder));
    watch(
      builder,
      this.reporterOf(() => [sql]),
    );
  }

  /** A `QueryError` if a client's filter made a statement fail. Any other error stays as it is. */
  attributeError(error: unknown, ofRoute?: AppliedFilter): unknown {
    return attributeError(error, this.tenants.own.driver, ofRoute?.list);
  }

  /** `sql` is the filter's condition, if that stands among the builder's own. */
  private follow(builder: FilterableBuilder, filter: AppliedFilter, sql?: string): void {
    const { list, scopes, refusal } = filter;
    refuseBlindWrite(builder, list, refusal, sql);
    const hasScopes = (each: Watcher) => each instanceof RelatedScopes && each.scopes === scopes;
    if (watchersOf(builder).some(hasScopes)) return;
    const related = new RelatedScopes(scopes, this.schema, this.backendOf);
    const reporter = this.reporterOf(() => piecesOf(list, this.backendOf(builder)));
    watch(builder, AVOIDS_NAMED_CACHE, NOTES_ENTITIES, carrierOf(list), related, reporter);
  }

  private reporterOf(pieces: () => Sql[]): Watcher {
    const originsOf = () => pieces().flatMap(({ origins }) => origins);
    return { afterFailing: (error) => this.brokenSql.report(error, originsOf) };
  }

  private readonly backendOf = (builder: FilterableBuilder): Backend => {
    const { driver, backend } = this.tenants.of(builder.connection);
    driver.prepare?.();
    return backend;
  };
}
