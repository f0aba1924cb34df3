import { type ListQuery } from '@lib/core';
import { compileOrder, compileSelection, type Backend } from '@lib/sql';
import {
  InstanceChecker,
  type ObjectLiteral,
  type QueryBuilder,
  type SelectQueryBuilder,
} from 'typeorm';
import type { Schema } from '../schema/schema.js';
import { marked } from './blame.js';
import { embed, type Embedded, embedInWrite, writtenRow } from './embed.js';

/**
 * A select, update, delete, soft-delete or restore builder.
 *
 * @example
 * const narrow = (builder: FilterableBuilder<Ticket>) => filter.applyTo(builder);
 */
export type FilterableBuilder<Entity extends ObjectLiteral = ObjectLiteral> = QueryBuilder<Entity>;

const WRITES = ['update', 'delete', 'soft-delete', 'restore'];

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
    const row = { table, qualifier: backend.dialect.quote(builder.alias) };
    const condition = compileSelection(list, row, backend);
    if (condition) restrict(builder, marked(embed(condition), list.filter));
    if (list.order.length) order(builder as SelectQueryBuilder<ObjectLiteral>, list, backend);
    if (condition || list.order.length) avoidNamedCache(builder);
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

/**
 * TypeORM's cache goes by the id alone where there is one, and would give one filter's rows for
 * another. The id may be set later, or on a clone, so the cache is off whenever there is one.
 */
export function avoidNamedCache({ connection, expressionMap }: FilterableBuilder): void {
  function guard(map: typeof expressionMap): typeof expressionMap {
    let { cache } = map;
    const clone = map.clone.bind(map);
    map.clone = () => guard(clone());
    return Object.defineProperty(map, 'cache', {
      configurable: true,
      get: () => (map.cacheId ? false : cache),
      set: (isOn: boolean) => (cache = isOn),
    });
  }
  if (connection.queryResultCache) guard(expressionMap);
}

/**
 * Unlike `andWhere`, this brackets the caller's conditions, and outlasts a later `where` or
 * `orWhere`.
 */
function restrict(builder: FilterableBuilder, { text, parameters }: Embedded): void {
  const { extraAppendedAndWhereCondition: earlier } = builder.expressionMap;
  builder.expressionMap.extraAppendedAndWhereCondition = earlier
    ? `(${earlier}) AND ${text}`
    : text;
  builder.setParameters(parameters);
}

/**
 * With joins, TypeORM pages only by what is selected. The caller's order and then the key settle
 * ties.
 */
export function order(
  builder: SelectQueryBuilder<ObjectLiteral>,
  list: ListQuery,
  backend: Backend,
): void {
  const { allOrderBys: earlier, mainAlias } = builder.expressionMap;
  const row = { table: list.table, qualifier: backend.dialect.quote(builder.alias) };
  builder.orderBy();
  for (const { by, descending, nullsLast } of compileOrder(list, row, backend)) {
    const { text, parameters } = marked(embed(by), ...list.order.map((sort) => sort.by));
    const name = `cf_order_${builder.expressionMap.selects.length}`;
    builder.addSelect(text, name).setParameters(parameters);
    builder.addOrderBy(name, descending ? 'DESC' : 'ASC', nullsLast ? 'NULLS LAST' : undefined);
  }
  const { orderBys } = builder.expressionMap;
  Object.assign(orderBys, earlier);
  for (const key of mainAlias?.metadata.primaryColumns ?? [])
    orderBys[`${builder.alias}.${key.propertyPath}`] ??= 'ASC';
}
