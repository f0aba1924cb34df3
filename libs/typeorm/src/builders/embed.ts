// Compiles pieces of SQL in a form that TypeORM leaves as it is when it writes the statement.
import type { ListQuery, Table } from '@lib/core';
import {
  type Backend,
  compileOrder,
  compileSelection,
  type OuterRow,
  pathOf,
  type Sql,
} from '@lib/sql';
import type { EntityMetadata } from 'typeorm';
import type { Embedded } from './internals.js';

const QUOTED = /'[^']*'|"[^"]*"|`[^`]*`/.source;
const CAST = new RegExp(`${QUOTED}|(::)`, 'g');
const BARE_WORD = new RegExp(`${QUOTED}|(?<=[\\s=(])(\\w+)(?=[\\s=),])`, 'g');

/** Builders hand their parameters to each other, so no name is used twice in a process. */
let embeddings = 0;

export function embed(sql: Sql): Embedded {
  const { text, parameters } = sql.named(`cf${embeddings++}_`);
  // Without the space, a caller's parameter `date` would replace part of `::date`.
  return { parameters, text: text.replace(CAST, (all, cast?: string) => (cast ? ':: ' : all)) };
}

/**
 * In an UPDATE or DELETE, TypeORM takes any bare word for a property, even the `year` of
 * `EXTRACT(year FROM …)`.
 */
export function embedInWrite(sql: Sql, { columns, relations }: EntityMetadata): Embedded {
  const { text, parameters } = embed(sql);
  const names = new Set([
    ...columns.flatMap((column) => [column.propertyName, column.databaseName]),
    ...relations.map((relation) => relation.propertyPath),
  ]);
  return {
    parameters,
    text: text.replace(BARE_WORD, (all, word?: string) =>
      word && names.has(word) ? `/**/${all}` : all,
    ),
  };
}

/** The row that goes by this alias in a select. */
export function aliasedRow(table: Table, alias: string, backend: Backend): OuterRow {
  return { table, qualifier: backend.dialect.quote(alias) };
}

/** An UPDATE or DELETE has no alias, so its row goes by the table's name. */
export function writtenRow(table: Table, backend: Backend): OuterRow {
  return { table, written: true, qualifier: pathOf(table, backend) };
}

/** The condition and the sort terms that a list adds to a statement. They are not for sending. */
export function piecesOf(list: ListQuery, backend: Backend): Sql[] {
  const row = { table: list.table, qualifier: 'cf' };
  const condition = compileSelection(list, row, backend);
  const order = list.order.length ? compileOrder(list, row, backend).map(({ by }) => by) : [];
  return condition ? [condition, ...order] : order;
}

/** The filter and the scope, for the row with this alias. Nothing if every row passes. */
export function conditionInSelect(list: ListQuery, alias: string, backend: Backend) {
  const sql = compileSelection(list, aliasedRow(list.table, alias, backend), backend);
  return sql && embed(sql);
}

/** The same for the row of an UPDATE or DELETE. */
export function conditionInWrite(list: ListQuery, entity: EntityMetadata, backend: Backend) {
  const sql = compileSelection(list, writtenRow(list.table, backend), backend);
  return sql && embedInWrite(sql, entity);
}
