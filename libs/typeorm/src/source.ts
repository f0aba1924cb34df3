import type { Table } from '@lib/core';
import {
  type EntityTarget,
  InstanceChecker,
  type ObjectLiteral,
  type QueryRunner,
  Repository,
  type SelectQueryBuilder,
} from 'typeorm';
import { type Roots, rootsOf } from './builders/roots.js';
import type { Schema } from './schema/schema.js';

export type SourceInput<Entity extends ObjectLiteral = ObjectLiteral> =
  EntityTarget<Entity> | Repository<Entity> | SelectQueryBuilder<Entity>;

/** Where an aggregation's root rows come from. */
export interface RootSource {
  readonly table: Table;
  readonly withDeleted: boolean;
  /** Absent if every row is a root. */
  readonly roots?: Roots;
  /** The caller's own connection, which may be in a transaction. */
  readonly queryRunner?: QueryRunner;
}

export function sourceOf(input: SourceInput, schema: Schema): RootSource {
  if (InstanceChecker.isSelectQueryBuilder(input)) {
    const table = schema.tableOfBuilder(input);
    const { queryRunner } = input as unknown as { queryRunner?: QueryRunner };
    return {
      table,
      queryRunner,
      withDeleted: input.expressionMap.withDeleted,
      roots: rootsOf(input, table),
    };
  }
  if (input instanceof Repository) {
    const queryRunner = input.queryRunner ?? input.manager.queryRunner;
    return { table: schema.tableOfEntity(input.metadata), queryRunner, withDeleted: false };
  }
  return { table: schema.tableOf(input), withDeleted: false };
}
