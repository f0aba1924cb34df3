import type { ListQuery } from '@lib/core';
import { compileOrder, compileSelection, type OuterRow, type Backend } from '@lib/sql';
import {
  InstanceChecker,
  type ObjectLiteral,
  type QueryBuilder,
  type SelectQueryBuilder,
} from 'typeorm';
import type { Schema } from '../schema/schema.js';
import { embed, type Embedded, embedInWrite, writtenRow } from './embed.js';

/** A select, update, delete, soft-delete or restore builder. */
export type FilterableBuilder<Entity extends ObjectLiteral = ObjectLiteral> = QueryBuilder<Entity>;

const WRITES = ['update', 'delete', 'soft-delete', 'restore'];

export function applyTo(
  builder: FilterableBuilder,
  list: ListQuery,
  schema: Schema,
  target: Backend,
): void {
  const table = schema.tableOfBuilder(builder);
  if (table !== list.table) {
    throw new Error(
      `A filter on ${list.table.name} cannot be applied to a query builder of ${table.name}.`,
    );
  }
  if (InstanceChecker.isSelectQueryBuilder(builder)) {
    const row = { table, qualifier: target.dialect.quote(builder.alias) };
    const condition = compileSelection(list, row, target);
    if (condition) restrict(builder, embed(condition));
    if (list.order.length) order(builder as SelectQueryBuilder<ObjectLiteral>, list, row, target);
  } else if (WRITES.includes(builder.expressionMap.queryType)) {
    const condition = compileSelection(list, writtenRow(table, target), target);
    if (condition) restrict(builder, embedInWrite(condition, schema.metadataOf(table)));
  } else {
    throw new Error(
      'A filter can be applied only to a query builder that selects, updates or deletes.',
    );
  }
}

/** Unlike `andWhere`, this brackets the caller's conditions, and outlasts a later `where` or `orWhere`. */
function restrict(builder: FilterableBuilder, { text, parameters }: Embedded): void {
  const { extraAppendedAndWhereCondition: earlier } = builder.expressionMap;
  builder.expressionMap.extraAppendedAndWhereCondition = earlier
    ? `(${earlier}) AND ${text}`
    : text;
  builder.setParameters(parameters);
}

/** With joins, TypeORM pages only by what is selected. The caller's order and then the key settle ties. */
function order(
  builder: SelectQueryBuilder<ObjectLiteral>,
  list: ListQuery,
  row: OuterRow,
  target: Backend,
): void {
  const { allOrderBys: earlier, mainAlias } = builder.expressionMap;
  builder.orderBy();
  for (const { by, descending, nullsLast } of compileOrder(list, row, target)) {
    const { text, parameters } = embed(by);
    const name = `cf_order_${builder.expressionMap.selects.length}`;
    builder.addSelect(text, name).setParameters(parameters);
    builder.addOrderBy(name, descending ? 'DESC' : 'ASC', nullsLast ? 'NULLS LAST' : undefined);
  }
  const { orderBys } = builder.expressionMap;
  Object.assign(orderBys, earlier);
  for (const key of mainAlias?.metadata.primaryColumns ?? [])
    orderBys[`${builder.alias}.${key.propertyPath}`] ??= 'ASC';
}
