import type { ListQuery } from '@lib/core';
import { compileSelection, type Sql, type Backend } from '@lib/sql';
import {
  And,
  type EntityMetadata,
  Equal,
  type FindOperator,
  InstanceChecker,
  type ObjectLiteral,
  Raw,
} from 'typeorm';
import type { ColumnMetadata } from '../schema/metadata.js';
import { embed, embedInWrite, writtenRow } from './embed.js';

/** Stands for the alias, which TypeORM chooses later. */
const ALIAS = '\u0001';

/** Makes the condition for the property that is to carry it. */
type Condition = (property: string) => FindOperator<unknown>;

/** Always a list: spreading it into an object then fails, where an object would silently lose the filter. */
export function whereOf(
  list: ListQuery,
  own: ObjectLiteral | ObjectLiteral[] | undefined,
  entity: EntityMetadata,
  target: Backend,
): ObjectLiteral[] {
  const alternatives = [own ?? {}].flat();
  // TypeORM reads an empty list as no condition at all.
  if (!alternatives.length) return [attach(() => Raw(() => '1 = 0'), {}, entity)];
  const condition = conditionOf(list, entity, target);
  return condition
    ? alternatives.map((alternative) => attach(condition, alternative, entity))
    : alternatives;
}

/** `Raw` is told `Alias.property` in a SELECT, and the bare property in an UPDATE or DELETE. */
function conditionOf(
  list: ListQuery,
  entity: EntityMetadata,
  target: Backend,
): Condition | undefined {
  const selected = compileSelection(list, { table: list.table, qualifier: ALIAS }, target);
  if (!selected) return undefined;
  const read = embed(selected);
  const write = embedInWrite(
    compileSelection(list, writtenRow(list.table, target), target) as Sql,
    entity,
  );
  const textFor = (path: string, property: string): string =>
    path === property
      ? write.text
      : read.text.replaceAll(ALIAS, () =>
          target.dialect.quote(path.slice(0, -property.length - 1)),
        );
  return (property) =>
    Raw((path) => textFor(path, property), { ...read.parameters, ...write.parameters });
}

/** The condition needs a column to stand under, and any will do. One that `own` leaves alone is the safest. */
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

/** TypeORM would give the condition to a transformer, and would prefer a relation's value to its column's. */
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
