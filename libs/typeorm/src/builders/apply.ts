import type { ListQuery } from '@lib/core';
import { type Backend, compileSelection } from '@lib/sql';
import { InstanceChecker } from 'typeorm';
import type { Schema } from '../schema/schema.js';
import { marked } from './blame.js';
import { WRITES } from './blind-writes.js';
import { aliasedRow, embed, embedInWrite, restrict, writtenRow } from './embed.js';
import { Ordering } from './ordering.js';
import { type FilterableBuilder, watch } from './watch.js';

export function applyTo(
  builder: FilterableBuilder,
  list: ListQuery,
  schema: Schema,
  backend: Backend,
): void {
  const table = schema.tableOfBuilder(builder);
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
  if (InstanceChecker.isSelectQueryBuilder(builder)) {
    const row = aliasedRow(table, builder.alias, backend);
    const condition = compileSelection(list, row, backend);
    if (condition) restrict(builder, marked(embed(condition), list.filter));
    if (!list.order.length) return;
    const ordering = new Ordering(list, backend);
    ordering.applyTo(builder);
    watch(builder, ordering);
  } else if (WRITES.includes(builder.expressionMap.queryType)) {
    const condition = compileSelection(list, writtenRow(table, backend), backend);
    if (!condition) return;
    restrict(builder, marked(embedInWrite(condition, schema.metadataOf(table)), list.filter));
  } else {
    throw new Error(
      'A filter can be applied only to a query builder that selects, updates or deletes.',
    );
  }
}

/**
 * The builder whose statement this one's conditions go into. That is itself, outside `Brackets`.
 */
export function ownerOf(builder: FilterableBuilder): FilterableBuilder {
  const { parentQueryBuilder: parent } = builder as unknown as {
    parentQueryBuilder?: FilterableBuilder;
  };
  const isBracket = parent?.expressionMap.mainAlias === builder.expressionMap.mainAlias;
  return parent && isBracket ? ownerOf(parent) : builder;
}
