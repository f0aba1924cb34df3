import type { ListQuery } from '@lib/core';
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
} from 'typeorm';
import type { ColumnMetadata } from '../schema/metadata.js';
import { ownerOf } from './apply.js';
import { marked } from './blame.js';
import { aliasedRow, embed, type Embedded, embedInWrite, writtenRow } from './embed.js';
import { lateOperator } from './late-operator.js';
import { Ordering } from './ordering.js';
import { type FilterableBuilder, watch } from './watch.js';

/** Makes the condition for the property that is to carry it. */
type Condition = (property: string) => FindOperator<unknown>;

interface Surroundings {
  readonly dataSource: DataSource;
  readonly backendOf: (builder: FilterableBuilder) => Backend;
  /** Is told each builder that the condition ends up in, and the condition's SQL there. */
  readonly follow: (builder: FilterableBuilder, sql: string) => void;
}

/** Always a list: spreading that into an object fails, where an object would lose the filter. */
export function whereOf(
  list: ListQuery,
  own: ObjectLiteral | ObjectLiteral[] | undefined,
  entity: EntityMetadata,
  { dataSource, backendOf, follow }: Surroundings,
): ObjectLiteral[] {
  const alternatives = [own ?? {}].flat();
  // TypeORM reads an empty list as no condition at all.
  if (!alternatives.length) return [attach(() => Raw(() => '1 = 0'), {}, entity)];

  // Every alternative has the condition, and one order is enough.
  const ordered = new WeakSet<FilterableBuilder>();
  const condition: Condition = (property) =>
    lateOperator(dataSource, (builder, path) => {
      const alias = path === property ? undefined : path.slice(0, -property.length - 1);
      const backend = backendOf(builder);
      const owner = ownerOf(builder);
      if (list.order.length && alias === owner.alias && !ordered.has(owner)) {
        ordered.add(owner);
        watch(owner, new Ordering(list, backend));
      }
      const { text, parameters } = conditionOn(alias, list, entity, backend);
      follow(owner, text);
      return Raw(() => text, parameters);
    });
  return alternatives.map((alternative) => attach(condition, alternative, entity));
}

/** In an UPDATE or DELETE there is no alias. */
function conditionOn(
  alias: string | undefined,
  list: ListQuery,
  entity: EntityMetadata,
  backend: Backend,
): Embedded {
  const row = alias ? aliasedRow(list.table, alias, backend) : writtenRow(list.table, backend);
  const sql = compileSelection(list, row, backend);
  // TypeORM 1 refuses to write with no condition, so "every row" is spelled out.
  if (!sql) return { text: '0 = 0', parameters: {} };
  return marked(alias ? embed(sql) : embedInWrite(sql, entity), list.filter);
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
