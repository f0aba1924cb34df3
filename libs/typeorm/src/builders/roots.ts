import type { Table } from '@lib/core';
import type { Sql, Statement } from '@lib/sql';
import type { DataSource, ObjectLiteral, QueryRunner, SelectQueryBuilder } from 'typeorm';
import type { FilterableBuilder } from './watch.js';

type Builder = SelectQueryBuilder<ObjectLiteral>;

/** A SELECT of the keys of the rows that a caller's builder chooses. */
export interface Roots {
  readonly text: string;
  readonly parameters: ObjectLiteral;
}

const PARAMETER = /:(\.\.\.)?([\w.]+)/g;

/** The connection that a builder was made on, if it is not to take one from the pool. */
export const queryRunnerOf = (builder: FilterableBuilder): QueryRunner | undefined =>
  (builder as unknown as { queryRunner?: QueryRunner }).queryRunner;

export function rootsOf(builder: Builder, table: Table): Roots | undefined {
  refusePart(builder);
  if (!choosesRows(builder)) return undefined;
  if (!table.key.length) {
    throw new Error(
      `${table.name} has no primary column, ` +
        `so a query builder cannot choose its rows. Use filters.`,
    );
  }
  const alias = builder.escape(builder.alias);
  const keys = builder
    .clone()
    .select(table.key.map(({ name }) => `${alias}.${builder.escape(name)}`))
    .orderBy()
    .setOption('disable-global-order');
  Object.assign(keys.expressionMap, {
    lockMode: undefined,
    onLocked: undefined,
    comment: undefined,
    subQuery: false,
  });
  return renamed(keys.getQuery(), keys.getParameters());
}

/**
 * Which rows these leave depends on the builder's order and joins, and an aggregation has neither.
 */
function refusePart({ expressionMap: map }: Builder): void {
  const bounds = [map.skip, map.take, map.limit, map.offset];
  if (bounds.some((bound) => typeof bound === 'number') || map.selectDistinctOn.length) {
    throw new Error(
      'A query builder with skip, take, limit, offset or distinctOn cannot be aggregated.',
    );
  }
}

function choosesRows({ expressionMap: map }: Builder): boolean {
  const clauses = [map.wheres, map.havings, map.extraAppendedAndWhereCondition];
  return map.aliases.length > 1 || clauses.some((clause) => clause.length > 0);
}

/**
 * TypeORM replaces `:name` anywhere in a statement, and the caller's names might occur in ours, as
 * in `::date`.
 */
function renamed(text: string, parameters: ObjectLiteral): Roots {
  return {
    text: text.replace(PARAMETER, (all, spread: string | undefined, name: string) =>
      Object.hasOwn(parameters, name) ? `:${spread ?? ''}cf_root_${name}` : all,
    ),
    parameters: Object.fromEntries(
      Object.entries(parameters).map(([name, value]) => [`cf_root_${name}`, value]),
    ),
  };
}

export function withParametersOf(roots: Roots, sql: Sql, { driver }: DataSource): Statement {
  const named = sql.named('cf_value_');
  // TypeORM 0.3 needs the third argument, which TypeORM 1 does not have.
  const escape: (
    sql: string,
    parameters: ObjectLiteral,
    native: ObjectLiteral,
  ) => [string, unknown[]] = driver.escapeQueryWithParameters.bind(driver);
  const [text, values] = escape(named.text, { ...roots.parameters, ...named.parameters }, {});
  return { text, values };
}
