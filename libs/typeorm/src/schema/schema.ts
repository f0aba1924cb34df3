import { once, type Table } from '@lib/core';
import type {
  DataSource,
  EntityMetadata,
  EntityTarget,
  ObjectLiteral,
  QueryBuilder,
} from 'typeorm';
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
    const relations = new RelationReader(draft);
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
    const draft = this.drafts.get(entity);
    if (!draft)
      throw new Error(`This ${entity.name} belongs to another data source than the module's.`);
    return draft.table;
  }

  tableOfBuilder({ expressionMap: { mainAlias } }: QueryBuilder<ObjectLiteral>): Table {
    if (!mainAlias?.hasMetadata) throw new Error('The query builder must start from an entity.');
    return this.tableOfEntity(mainAlias.metadata);
  }

  metadataOf(table: Table): EntityMetadata {
    return this.entities.get(table) as EntityMetadata;
  }
}
