import type { EntityMetadata } from 'typeorm';

export type ColumnMetadata = EntityMetadata['columns'][number];
export type RelationMetadata = EntityMetadata['relations'][number];

/** The table's name after its schema's, split as TypeORM splits it. */
export const locationOf = (metadata: EntityMetadata): string[] => metadata.tablePath.split('.');

export const isView = (metadata: EntityMetadata): boolean => metadata.tableType === 'view';
