import { once, type Table } from '@lib/core';
import type {
  DataSource,
  EntityMetadata,
  EntityTarget,
  ObjectLiteral,
  QueryBuilder,
} from 'typeorm';
import { entityOf } from '../builders/internals.js';
import type { ContentReader } from './content.js';
import type { SchemaOptions } from './options.js';
import { RelationReader } from './relations.js';
import { type Draft, draftOf } from './table.js';

/** A data source's entities as tables. */
export class Schema {
  private readonly drafts = new Map<EntityMetadata, Draft>();
  private readonly entities = new Map<Table, EntityMetadata>();

  constructor(
    private readonly dataSource: DataSource,
    contents: ContentReader,
    options: SchemaOptions,
  ) {
    const draft = (entity: EntityMetadata): Draft =>
      once(this.drafts, entity, () =>
        draftOf(entity, contents, options.tableOptions?.(entity) ?? {}),
      );
    const relations = new RelationReader(draft, contents);
    for (const entity of dataSource.entityMetadatas) {
      relations.addRelations(entity);
      this.entities.set(draft(entity).table, entity);
    }
  }

  get tables(): Table[] {
    return [...this.entities.keys()];
  }

  tableOf(target: EntityTarget<ObjectLiteral>): Table {
    return this.tableOfEntity(this.dataSource.getMetadata(target));
  }

  tableOfEntity(entity: EntityMetadata): Table {
    const table = this.counterpartOf(entity);
    if (!table) throw new Error(`The module's data source has no entity ${entity.name}.`);
    return table;
  }

  /** The table of an entity, which may be another data source's copy of one of ours. */
  counterpartOf(entity: EntityMetadata): Table | undefined {
    return (this.drafts.get(entity) ?? this.drafts.get(this.ownCopyOf(entity)!))?.table;
  }

  /** A junction table has no class, and its name can have a prefix, so it goes by its relation. */
  private ownCopyOf(entity: EntityMetadata): EntityMetadata | undefined {
    if (entity.isClosureJunction) {
      return this.ownCopyOf(entity.parentClosureEntityMetadata)?.closureJunctionTable;
    }
    if (!entity.isJunction) {
      return this.dataSource.entityMetadatas.find(({ target }) => target === entity.target);
    }
    const owner = entity.ownerColumns[0]?.referencedColumn?.entityMetadata;
    const relation = owner?.relations.find((each) => each.junctionEntityMetadata === entity);
    const ownOwner = owner && this.ownCopyOf(owner);
    return (
      relation &&
      ownOwner?.findRelationWithPropertyPath(relation.propertyPath)?.junctionEntityMetadata
    );
  }

  tableOfBuilder(builder: QueryBuilder<ObjectLiteral>): Table {
    const entity = entityOf(builder);
    if (!entity) throw new Error('The query builder must start from an entity.');
    return this.tableOfEntity(entity);
  }

  metadataOf(table: Table): EntityMetadata {
    return this.entities.get(table) as EntityMetadata;
  }
}
