import type { Table } from '@lib/core';
import type { Sql, Statement } from '@lib/sql';
import type { DataSource, ObjectLiteral } from 'typeorm';
import { bareCopyOf, choosesRows, type Embedded, type Select, takesPart } from './internals.js';

/** A SELECT of the keys of the rows that a caller's builder chooses. */
export type Roots = Embedded;

const PARAMETER = /:(\.\.\.)?([\w.]+)/g;

export function rootsOf(builder: Select, table: Table): Roots | undefined {
  // Which rows these leave depends on the builder's order and joins. An aggregation has neither.
  if (takesPart(builder)) {
    throw new Error(
      'A query builder with skip, take, limit, offset or distinctOn cannot be aggregated.',
    );
  }
  if (!choosesRows(builder)) return undefined;
  if (!table.key.length) {
    throw new Error(
      `${table.name} has no primary column, ` +
        `so a query builder cannot choose its rows. Use filters.`,
    );
  }
  const alias = builder.escape(builder.alias);
  const keys = bareCopyOf(builder)
    .select(table.key.map(({ name }) => `${alias}.${builder.escape(name)}`))
    .orderBy()
    .setOption('disable-global-order');
  return renamed(keys.getQuery(), keys.getParameters());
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
