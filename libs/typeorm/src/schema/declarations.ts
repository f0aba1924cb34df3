import type { Distribution, Quirks } from '@lib/core';
import type { DataSource, EntityMetadata } from 'typeorm';
import type { Driver } from '../drivers/driver.js';
import { Constraints } from './constraints.js';
import { type ColumnMetadata, isView, locationOf } from './metadata.js';

/** A column's type as an entity states it. */
export type Declaration = Partial<
  Pick<ColumnMetadata, 'type' | 'enum' | 'isArray' | 'scale' | 'unsigned' | 'length'>
>;

/** What the database adds to the entities. */
export interface Declarations {
  /** For the columns whose entity states no type, or too little of it. */
  readonly types: ReadonlyMap<ColumnMetadata, Declaration>;
  readonly quirks: ReadonlyMap<ColumnMetadata, Quirks>;
  readonly constraints: Constraints;
  readonly distributions: ReadonlyMap<EntityMetadata, Distribution | undefined>;
}

export async function declarationsOf(
  dataSource: DataSource,
  driver: Driver,
): Promise<Declarations> {
  const entities = dataSource.entityMetadatas;
  const types = await typesInViews(entities.filter(isView), driver);
  const quirks = new Map<ColumnMetadata, Quirks>();
  const inspected = await driver.inspect?.(entities.map(locationOf)).catch((error: unknown) => {
    dataSource.logger.log('warn', `The columns could not be inspected. ${String(error)}`);
  });
  entities.forEach(({ columns }, i) => {
    for (const column of columns) {
      const found = inspected?.[i].find(({ name }) => name === column.databaseName);
      if (found) quirks.set(column, found.quirks);
      if (found?.type) types.set(column, { type: found.type as Declaration['type'] });
    }
  });
  const distributed = await driver.distributions?.(entities.map(locationOf));
  const distributions = new Map(entities.map((entity, i) => [entity, distributed?.[i]]));
  return { types, quirks, distributions, constraints: await Constraints.read(dataSource) };
}

/** `@ViewColumn()` cannot state a type, and a `Date` could be a date or either timestamp. */
async function typesInViews(
  views: readonly EntityMetadata[],
  driver: Driver,
): Promise<Map<ColumnMetadata, Declaration>> {
  const types = new Map<ColumnMetadata, Declaration>();
  for (const view of views) {
    const untyped = view.columns.filter((column) => !column.type);
    const described = untyped.length ? await driver.describe(locationOf(view)) : [];
    for (const column of untyped) {
      const found = described.find(({ name }) => name === column.databaseName);
      if (found) types.set(column, settle(found, propertyTypeOf(view, column)));
    }
  }
  return types;
}

/** Only PostgreSQL tells a boolean from a number, and SQLite has no type for a computed column. */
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
