import type { DataSource, EntityMetadata } from 'typeorm';
import type { Driver } from '../drivers/driver.js';
import { type ColumnMetadata, isView, locationOf } from './metadata.js';

/** A column's type as an entity states it. */
export type Declaration = Partial<
  Pick<ColumnMetadata, 'type' | 'enum' | 'isArray' | 'scale' | 'unsigned'>
>;

export type Declarations = ReadonlyMap<ColumnMetadata, Declaration>;

/** `@ViewColumn()` cannot state a type, and a `Date` alone could be a date or either timestamp. So the database is asked. */
export async function declarationsOf(
  dataSource: DataSource,
  driver: Driver,
): Promise<Declarations> {
  const declarations = new Map<ColumnMetadata, Declaration>();
  for (const view of dataSource.entityMetadatas.filter(isView)) {
    const untyped = view.columns.filter((column) => !column.type);
    const described = untyped.length ? await driver.describe(locationOf(view)) : [];
    for (const column of untyped) {
      const found = described.find(({ name }) => name === column.databaseName);
      if (found) declarations.set(column, settle(found, propertyTypeOf(view, column)));
    }
  }
  return declarations;
}

/** Only PostgreSQL tells a boolean from a number, and SQLite knows no type for a computed column. */
function settle(described: Declaration, propertyType: unknown): Declaration {
  if (propertyType === Boolean) return { type: 'boolean' };
  if (described.type) return described;
  return { type: propertyType === Number ? 'decimal' : (propertyType as Declaration['type']) };
}

function propertyTypeOf({ target }: EntityMetadata, { propertyName }: ColumnMetadata): unknown {
  return typeof target === 'function'
    ? Reflect.getMetadata('design:type', target.prototype as object, propertyName)
    : undefined;
}
