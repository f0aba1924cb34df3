import {
  type Column,
  type ColumnProperty,
  DURATION,
  isOneOf,
  NUMBERS,
  once,
  type Property,
  SetupError,
  type Table,
} from '@lib/core';
import type { EntityMetadata } from 'typeorm';
import type { Constraints } from './constraints.js';
import type { ContentReader } from './content.js';
import { type ColumnMetadata, isView, locationOf } from './metadata.js';
import { MICROS_PER_UNIT, type TableOptions } from './options.js';
import { whyColumnIsSecret } from './secrets.js';
import { type Content, countOf } from './stored-forms.js';

/** A table whose relations are still to be added: they need the other tables. */
export interface Draft {
  readonly table: Table;
  readonly properties: Map<string, Property>;
  /**
   * Relations that share a column, and entities that share a table, each have their own metadata
   * for it.
   */
  columnOf(metadata: ColumnMetadata): Column;
}

export function draftOf(
  entity: EntityMetadata,
  contents: ContentReader,
  options: TableOptions,
): Draft {
  const declared = new Map([
    ...durationsOf(entity, contents, options),
    ...storedFormsOf(entity, contents, options),
  ]);
  const contentOf = (metadata: ColumnMetadata): Content =>
    declared.get(metadata) ?? contents.contentOf(metadata);
  const infallible = (options.infallible ?? []).map((name) => named(entity, name, 'infallible'));
  const columns = new Map<string, Column>();
  const properties = new Map<string, Property>();

  const columnOf = (metadata: ColumnMetadata): Column =>
    once(columns, metadata.databaseName, () => ({
      ...readColumn(metadata, contentOf(metadata), contents, entity),
      infallible: infallible.includes(metadata),
    }));

  for (const metadata of entity.columns) {
    if (metadata.isVirtual && metadata.relationMetadata) continue;
    const property = propertyOf(metadata, columnOf(metadata), contentOf(metadata), entity);
    properties.set(metadata.propertyPath, property);
  }
  const { deleteDateColumn, discriminatorColumn, parentEntityMetadata } = entity;
  const subtypes = [entity, ...entity.childEntityMetadatas].map((each) =>
    String(each.discriminatorValue),
  );
  const { shardKey } = options;
  const table: Table = {
    properties,
    name: entity.name,
    location: locationOf(entity),
    key: entity.primaryColumns.map(columnOf),
    junction: entity.isJunction,
    isView: isView(entity),
    deletedAt: deleteDateColumn && columnOf(deleteDateColumn),
    subtype: parentEntityMetadata &&
      discriminatorColumn && { column: columnOf(discriminatorColumn), values: subtypes },
    shardKey: shardKey === undefined ? undefined : columnOf(named(entity, shardKey, 'shardKey')),
    distribution: contents.distributionOf(entity),
  };
  return { table, properties, columnOf };
}

function readColumn(
  metadata: ColumnMetadata,
  { type, storage }: Content,
  contents: ContentReader,
  entity: EntityMetadata,
): Column {
  const { databaseName: name, isNullable, isPrimary, query } = metadata;
  const [quirks, { constraints }] = [contents.quirksOf(metadata), contents];
  // Nothing holds a view or a virtual column to what the entity says about it.
  const isUnchecked = !!query || (isView(entity) && !isPrimary);
  // A zero date reads as null, and so does text that is no date.
  const makesNulls = !!quirks.zeroDates || storage?.as === 'iso-text';
  return {
    ...quirks,
    name,
    type,
    storage,
    query,
    nullable:
      isUnchecked ||
      isNullable ||
      makesNulls ||
      (!isPrimary && constraints.allowsNull(entity, name)),
    unique: !isUnchecked && storage?.as !== 'flag' && isUnique(name, entity, constraints),
    indexed: [...entity.indices, ...entity.uniques].some(
      ({ columns }) => columns[0]?.databaseName === name,
    ),
  };
}

/** A primary key is taken at the entity's word, since it is what tells its rows apart. */
function isUnique(name: string, entity: EntityMetadata, constraints: Constraints): boolean {
  const { primaryColumns, uniques, indices } = entity;
  const declared = [
    ...uniques.filter(({ deferrable }) => !deferrable),
    ...indices.filter((index) => index.isUnique && !index.where),
  ];
  const isAlone = (columns: ColumnMetadata[]): boolean =>
    columns.length === 1 && columns[0].databaseName === name;
  if (isAlone(primaryColumns)) return true;
  return (
    declared.some(({ columns }) => isAlone(columns)) && !constraints.allowsRepeats(entity, name)
  );
}

/**
 * Shapes, and the columns that TypeORM keeps for inheritance and trees, are open only if `fields`
 * names them.
 */
function propertyOf(
  metadata: ColumnMetadata,
  column: Column,
  { unusable }: Content,
  entity: EntityMetadata,
): ColumnProperty {
  const isShape = column.type.kind === 'opaque' && !unusable;
  const withheld = whyColumnIsSecret(metadata, column.type, entity);
  return { kind: 'column', column, needsNaming: metadata.isVirtual || isShape, withheld, unusable };
}

function durationsOf(
  entity: EntityMetadata,
  contents: ContentReader,
  { durations = {} }: TableOptions,
): [ColumnMetadata, Content][] {
  const refusal = (problem: string): Error => new SetupError(entity.name, problem);
  return Object.entries(durations).map(([property, unit]) => {
    const column = named(entity, property, 'durations');
    if (!isOneOf(contents.storedIn(column).type, NUMBERS)) {
      throw refusal(`durations names '${property}', which is not a number column.`);
    }
    if (!Object.hasOwn(MICROS_PER_UNIT, unit)) {
      const units = Object.keys(MICROS_PER_UNIT).join(', ');
      throw refusal(`'${unit}' is no unit for the duration '${property}'. Units: ${units}.`);
    }
    return [column, { type: DURATION, storage: countOf(unit) }];
  });
}

function storedFormsOf(
  entity: EntityMetadata,
  contents: ContentReader,
  { storedAs = {} }: TableOptions,
): [ColumnMetadata, Content][] {
  return Object.entries(storedAs).map(([property, form]) => {
    const column = named(entity, property, 'storedAs');
    const content = contents.declaredAs(column, form);
    if (content) return [column, content];
    const problem = `storedAs gives '${property}' ${JSON.stringify(form)}`;
    throw new SetupError(entity.name, `${problem}, which is no form that its column can hold.`);
  });
}

/** A relation stands for its foreign key. */
function named(entity: EntityMetadata, property: string, option: string): ColumnMetadata {
  const column = entity.findColumnWithPropertyPath(property);
  if (column) return column;
  const problem = `${option} names '${property}', which is no column of ${entity.name}.`;
  throw new SetupError(entity.name, problem);
}
