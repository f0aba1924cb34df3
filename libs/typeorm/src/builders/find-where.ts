import { isTrue, type ListQuery } from '@lib/core';
import { type Backend, compileSelection } from '@lib/sql';
import {
  And,
  type DataSource,
  type EntityMetadata,
  Equal,
  type FindOperator,
  InstanceChecker,
  type ObjectLiteral,
  Raw,
  type SelectQueryBuilder,
} from 'typeorm';
import type { ColumnMetadata } from '../schema/metadata.js';
import { avoidNamedCache, type FilterableBuilder, order, ownerOf } from './apply.js';
import { marked } from './blame.js';
import { embed, embedInWrite, writtenRow } from './embed.js';
import { lateOperator } from './late-operator.js';

/** Makes the condition for the property that is to carry it. */
type Condition = (property: string) => FindOperator<unknown>;

/** Always a list: spreading that into an object fails, where an object would lose the filter. */
export function whereOf(
  list: ListQuery,
  own: ObjectLiteral | ObjectLiteral[] | undefined,
  entity: EntityMetadata,
  dataSource: DataSource,
  backendOf: (builder: FilterableBuilder) => Backend,
): ObjectLiteral[] {
  const alternatives = [own ?? {}].flat();
  // TypeORM reads an empty list as no condition at all.
  if (!alternatives.length) return [attach(() => Raw(() => '1 = 0'), {}, entity)];
  const isIdle = isTrue(list.filter) && isTrue(list.visible) && !list.order.length;
  if (isIdle && !entity.columns.some((column) => canCarry(column, {}))) return alternatives;

  const condition: Condition = (property) =>
    lateOperator(dataSource, (builder, path) => {
      const alias = path === property ? undefined : path.slice(0, -property.length - 1);
      const backend = backendOf(builder);
      const owner = ownerOf(builder);
      if (!isIdle) avoidNamedCache(owner);
      if (list.order.length && alias === owner.alias) orderEntities(owner, list, backend);
      return conditionOn(alias, list, entity, backend);
    });
  return alternatives.map((alternative) => attach(condition, alternative, entity));
}

/** In an UPDATE or DELETE there is no alias. */
function conditionOn(
  alias: string | undefined,
  list: ListQuery,
  entity: EntityMetadata,
  backend: Backend,
): FindOperator<unknown> {
  const row = alias
    ? { table: list.table, qualifier: backend.dialect.quote(alias) }
    : writtenRow(list.table, backend);
  const sql = compileSelection(list, row, backend);
  // TypeORM 1 refuses to write with no condition, so "every row" is spelled out.
  if (!sql) return Raw(() => '0 = 0');
  const { text, parameters } = marked(alias ? embed(sql) : embedInWrite(sql, entity), list.filter);
  return Raw(() => text, parameters);
}

interface EntityLoader {
  executeEntitiesAndRawResults?: (...args: unknown[]) => unknown;
}

/**
 * The same options serve `count` and `sum`, which cannot be ordered, so this waits for entities.
 */
function orderEntities(builder: FilterableBuilder, list: ListQuery, backend: Backend): void {
  const loader = builder as unknown as EntityLoader;
  const load = loader.executeEntitiesAndRawResults;
  if (!load || Object.hasOwn(loader, 'executeEntitiesAndRawResults')) return;
  loader.executeEntitiesAndRawResults = (...args) => {
    delete loader.executeEntitiesAndRawResults;
    order(builder as SelectQueryBuilder<ObjectLiteral>, list, backend);
    return load.apply(builder, args);
  };
}

/**
 * The condition needs a column to stand under, and any will do. One that `own` leaves alone is the
 * safest.
 */
function attach(condition: Condition, own: ObjectLiteral, entity: EntityMetadata): ObjectLiteral {
  const carriers = entity.columns
    .filter((column) => canCarry(column, own))
    .map((column) => column.propertyName);
  const free = carriers.find((property) => !(property in own));
  if (free) return { ...own, [free]: condition(free) };
  const taken = carriers.find((property) => own[property] !== undefined && own[property] !== null);
  if (!taken)
    throw new Error(
      `${entity.name} has no plain column to put a filter under. Use a query builder.`,
    );
  const value: unknown = own[taken];
  return {
    ...own,
    [taken]: And(InstanceChecker.isFindOperator(value) ? value : Equal(value), condition(taken)),
  };
}

/**
 * TypeORM would give the condition to a transformer, and would prefer a relation's value to its
 * column's.
 */
function canCarry(column: ColumnMetadata, own: ObjectLiteral): boolean {
  const {
    isVirtual,
    isVirtualProperty,
    embeddedMetadata,
    transformer,
    relationMetadata: relation,
  } = column;
  return (
    !isVirtual &&
    !isVirtualProperty &&
    !embeddedMetadata &&
    !transformer &&
    !(relation && relation.propertyName in own)
  );
}
