import {
  type Expression,
  type FilterTree,
  type NameList,
  parseOwnExpression,
  resolveRowValue,
  type Resource,
} from '@lib/core';
import { type FilterableBuilder, prepareReading } from '@lib/typeorm';
import { Inject, Injectable } from '@nestjs/common';
import type { ObjectLiteral, UpdateQueryBuilder } from 'typeorm';
import type { CallContext } from '../access/call-context.js';
import { Resolutions } from '../access/resolutions.js';
import { withExceptions } from '../http/query-exception.js';
import { Setup } from '../settings/setup.js';
import { AppliedFilters } from './applied-filter.js';

/**
 * Who a filter is applied for, and how.
 *
 * @example
 * filters.apply(builder, tree, { user, ordering: '-created_at' })
 */
export interface FilterContext extends CallContext {
  timezone?: string;
  /** Orders a select builder, as the parameter of a list route does. */
  ordering?: NameList;
  /** As in `@Filterable`: `false` lets an update or a delete go without a condition. */
  required?: boolean;
}

/**
 * Filters query builders from code. What it refuses is a `QueryException`, which a route can leave
 * to Nest.
 *
 * @example
 * const builder = await filters.apply(tickets.createQueryBuilder('t'), savedTree, { user });
 */
@Injectable()
export class FilterService {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(Resolutions) private readonly resolutions!: Resolutions;
  @Inject(AppliedFilters) private readonly filters!: AppliedFilters;

  /**
   * Adds the filter (a tree, its JSON text or nothing) and the resource's scope to the builder's
   * conditions.
   */
  apply<Builder extends FilterableBuilder>(
    builder: Builder,
    filter?: FilterTree | string | null,
    context: FilterContext = {},
  ): Promise<Builder> {
    return withExceptions(async () => {
      const { ordering, timezone, required } = context;
      const asked = { filters: [filter], ordering, timezone };
      const applied = await this.filters.resolve(this.rootOf(builder), asked, context, required);
      await prepareReading(this.setup.database.filtering.applyTo(builder, applied));
      return builder;
    });
  }

  /**
   * Makes an update set properties from expressions, such as a sum over children. They may name
   * hidden fields, so never pass a client's. It does not choose the rows: `apply` does.
   */
  set<Row extends ObjectLiteral>(
    builder: UpdateQueryBuilder<Row>,
    values: Readonly<Record<string, Expression>>,
    context: CallContext = {},
  ): Promise<UpdateQueryBuilder<Row>> {
    return withExceptions(async () => {
      const update = builder as UpdateQueryBuilder<ObjectLiteral>;
      const resolution = await this.resolutions.open(this.rootOf(update), context);
      for (const [property, expression] of Object.entries(values)) {
        const parsed = parseOwnExpression(expression, property, resolution.limits);
        const value = await resolveRowValue(parsed, resolution, property);
        this.setup.database.filtering.assign(update, property, value);
      }
      return builder;
    });
  }

  private rootOf(builder: FilterableBuilder): Resource {
    return this.setup.catalog.resourceOf(this.setup.database.schema.tableOfBuilder(builder));
  }
}
