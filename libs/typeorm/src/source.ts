import type { Table } from '@lib/core';
import {
  type DataSource,
  type EntityTarget,
  InstanceChecker,
  type ObjectLiteral,
  type QueryRunner,
  Repository,
  type SelectQueryBuilder,
} from 'typeorm';
import { includesDeleted, queryRunnerOf } from './builders/internals.js';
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
  /** That of the builder or the repository. */
  readonly dataSource?: DataSource;
}

export function sourceOf(input: SourceInput, schema: Schema): RootSource {
  if (InstanceChecker.isSelectQueryBuilder(input)) {
    const table = schema.tableOfBuilder(input);
    return {
      table,
      queryRunner: queryRunnerOf(input),
      dataSource: input.connection,
      withDeleted: includesDeleted(input),
      roots: rootsOf(input, table),
    };
  }
  if (input instanceof Repository) {
    const queryRunner = input.queryRunner ?? input.manager.queryRunner;
    const table = schema.tableOfEntity(input.metadata);
    return { table, queryRunner, dataSource: input.manager.connection, withDeleted: false };
  }
  return { table: schema.tableOf(input), withDeleted: false };
}
