import {
  type Column,
  type Link,
  type LinkComparison,
  newLink,
  type RelationProperty,
} from '@lib/core';
import type { EntityMetadata } from 'typeorm';
import type { ContentReader } from './content.js';
import { type ColumnMetadata, isView, type RelationMetadata } from './metadata.js';
import { whyRelationIsSecret } from './secrets.js';
import type { Draft } from './table.js';

/** Adds each entity's relations to its table. */
export class RelationReader {
  constructor(
    private readonly draftOf: (entity: EntityMetadata) => Draft,
    private readonly contents: ContentReader,
  ) {}

  addRelations(entity: EntityMetadata): void {
    const { properties, table } = this.draftOf(entity);
    for (const relation of entity.relations) {
      const owner = relation.isOwning ? relation : relation.inverseRelation;
      if (!owner?.joinColumns.length) continue;
      const target = this.draftOf(relation.inverseEntityMetadata).table;
      const property: RelationProperty = {
        kind: 'relation',
        target,
        links: this.linksOf(entity, relation, owner),
        withheld: whyRelationIsSecret(relation, entity),
      };
      properties.set(relation.propertyPath, property);
      for (const { propertyPath } of keyColumnsOf(relation, entity)) {
        const key = properties.get(propertyPath);
        if (key?.kind === 'column') properties.set(propertyPath, { ...key, keyOf: property });
      }
    }
    for (const name of ['ancestors', 'descendants'] as const) {
      const links = properties.has(name) ? undefined : this.treeLinksOf(entity, name);
      if (links) properties.set(name, { kind: 'relation', target: table, links, implicit: true });
    }
  }

  /** As in TypeORM's `findAncestors` and `findDescendants`, a row is among its own. */
  private treeLinksOf(
    entity: EntityMetadata,
    kin: 'ancestors' | 'descendants',
  ): Link[] | undefined {
    const { closureJunctionTable: closure, materializedPathColumn: path } = entity;
    const { nestedSetLeftColumn: left, nestedSetRightColumn: right } = entity;
    const goesUp = kin === 'ancestors';
    if (closure && entity.treeParentRelation) {
      const ends = [closure.ancestorColumns, closure.descendantColumns];
      const [near, far] = goesUp ? ends.toReversed() : ends;
      return [
        this.backward(entity, closure, near, true),
        this.forward(closure, entity, far, entity.treeParentRelation),
      ];
    }
    if (path) return [this.within(entity, [path, path, goesUp ? 'is_start_of' : 'starts_with'])];
    if (!left || !right) return undefined;
    return goesUp
      ? [this.within(entity, [left, left, '<='], [left, right, '>='])]
      : [this.within(entity, [left, left, '>='], [right, left, '<='])];
  }

  /** A hop to the rows of the same table whose columns compare so with this row's. */
  private within(
    entity: EntityMetadata,
    ...tests: [own: ColumnMetadata, related: ColumnMetadata, by: LinkComparison][]
  ): Link {
    const draft = this.draftOf(entity);
    const on = tests.map(
      ([own, related]) => [draft.columnOf(own), draft.columnOf(related)] as const,
    );
    const by = tests.map((test) => test[2]);
    return newLink({ to: draft.table, many: true, owned: false, enforced: false, on, by });
  }

  /** `owner` is the side that declares the join columns. */
  private linksOf(
    entity: EntityMetadata,
    relation: RelationMetadata,
    owner: RelationMetadata,
  ): Link[] {
    const { inverseEntityMetadata: target, isOwning } = relation;
    const { joinColumns, inverseJoinColumns, junctionEntityMetadata: junction } = owner;
    if (junction) {
      const [near, far] = isOwning
        ? [joinColumns, inverseJoinColumns]
        : [inverseJoinColumns, joinColumns];
      return [
        this.backward(entity, junction, near, true),
        this.forward(junction, target, far, owner),
      ];
    }
    return isOwning
      ? [this.forward(entity, target, joinColumns, owner)]
      : [this.backward(entity, target, joinColumns, relation.isOneToMany)];
  }

  private forward(
    from: EntityMetadata,
    to: EntityMetadata,
    key: ColumnMetadata[],
    owner: RelationMetadata,
  ): Link {
    const names = key.map((column) => column.databaseName);
    const enforced =
      owner.createForeignKeyConstraints &&
      !owner.deferrable &&
      [from, to].every((end) => this.hasConstraints(end)) &&
      !this.contents.constraints.allowsOrphans(from, names);
    const on = this.pairs(from, to, key);
    return this.link(from, to, { many: false, owned: true, enforced, on });
  }

  private backward(
    from: EntityMetadata,
    to: EntityMetadata,
    key: ColumnMetadata[],
    many: boolean,
  ): Link {
    const on = this.pairs(to, from, key).map(
      ([foreign, referenced]) => [referenced, foreign] as const,
    );
    return this.link(from, to, { many, owned: false, enforced: false, on });
  }

  /** The database's own message for keys in two collations names neither of them. */
  private link(from: EntityMetadata, to: EntityMetadata, hop: Omit<Link, 'id' | 'to'>): Link {
    const clash = hop.on.find(([near, far]) => this.contents.collationsClash(near, far));
    const named = ({ tableName }: EntityMetadata, { name, collation }: Column): string =>
      `${tableName}.${name} (${collation})`;
    const unusable =
      clash &&
      `The database cannot join ${named(from, clash[0])} to ${named(to, clash[1])}, since they ` +
        'have two collations. Give both columns the same one, and restart the application.';
    return newLink({ ...hop, to: this.draftOf(to).table, unusable });
  }

  private pairs(
    holder: EntityMetadata,
    target: EntityMetadata,
    key: ColumnMetadata[],
  ): [Column, Column][] {
    return key.map((column) => [
      this.draftOf(holder).columnOf(column),
      this.draftOf(target).columnOf(column.referencedColumn as ColumnMetadata),
    ]);
  }

  /**
   * Views, foreign tables and MyISAM have no foreign keys, and TypeORM makes none where it does not
   * synchronize.
   */
  private hasConstraints(entity: EntityMetadata): boolean {
    const isInnoDb = (entity.engine ?? 'InnoDB').toLowerCase() === 'innodb';
    return (
      entity.synchronize && isInnoDb && !isView(entity) && !this.draftOf(entity).table.shardKey
    );
  }
}

/** The columns that mean nothing but this relation. A tenant's id in a composite key means more. */
function keyColumnsOf(relation: RelationMetadata, { relations }: EntityMetadata): ColumnMetadata[] {
  if (relation.isManyToMany) return [];
  const others = relations.filter((other) => other !== relation && !other.isManyToMany);
  const shared = new Set(
    others.flatMap((other) => other.joinColumns).map((column) => column.databaseName),
  );
  const { joinColumns } = relation;
  return joinColumns.filter(
    (column) => !shared.has(column.databaseName) && (joinColumns.length === 1 || !column.isPrimary),
  );
}
