// Puts a filter into the `where` of find options, which has a place only for conditions on columns.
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

/** Makes the condition for the property that is to carry it. */
type Condition = (property: string) => FindOperator<unknown>;

/** Always a list: spreading that into an object fails, where an object would lose the filter. */
export function whereWith(
  condition: Condition,
  own: ObjectLiteral | ObjectLiteral[] | undefined,
  entity: EntityMetadata,
): ObjectLiteral[] {
  const alternatives = [own ?? {}].flat();
  // TypeORM reads an empty list as no condition at all.
  if (!alternatives.length) return [attach(() => Raw(() => '1 = 0'), {}, entity)];
  return alternatives.map((alternative) => attach(condition, alternative, entity));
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
  const { embeddedMetadata, transformer, relationMetadata: relation } = column;
  if (column.isVirtual || column.isVirtualProperty || embeddedMetadata) return false;
  return !transformer && !(relation && relation.propertyName in own);
}
