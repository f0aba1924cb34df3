// Writes the clauses of a select. The expressions in them are the Writer's.
import { isTrue, outputName } from '../ast/build.js';
import type { Cte, FromItem, Query, Select, SelectStatement, SqlSort } from '../ast/expr.js';
import { type Backend, pathOf } from '../backend.js';
import type { RenderContext } from '../dialects/dialect.js';
import type { Table } from '@lib/core';

/** What a select needs of the Writer. */
export interface ExpressionWriter extends RenderContext {
  readonly backend: Backend;
  /** The table of the UPDATE or DELETE that the SQL will be part of. */
  readonly writtenTable?: Table;
  orderBy(order: readonly SqlSort[]): string;
  /** Gives the whole text of a part, if it is within the limits. With `name`, it is that CTE's. */
  complete(text: string, name?: string): string;
}

export function writeStatement(
  { ctes, select }: SelectStatement,
  names: readonly string[],
  writer: ExpressionWriter,
): string {
  const prefix = writeCtes(ctes, writer);
  const main = writer.complete(writeSelect(select, writer, (position) => names[position]));
  return writer.dialect.withSettings?.(prefix, main) ?? prefix + main;
}

export function writeCtes(ctes: readonly Cte[], writer: ExpressionWriter): string {
  if (!ctes.length) return '';
  const definitions = ctes.map(
    ({ name, query }) => `${name} AS (${writer.complete(writeQuery(query, writer), name)})`,
  );
  return (
    `WITH ${ctes.some(({ recursive }) => recursive) ? 'RECURSIVE ' : ''}` +
    `${definitions.join(', ')} `
  );
}

function writeQuery(query: Query, writer: ExpressionWriter): string {
  return query.map((select) => writeSelect(select, writer, outputName)).join(' UNION ALL ');
}

export function writeSelect(
  { columns, from, joins, where, groupBy, order, limit, offset, fenced }: Select,
  writer: ExpressionWriter,
  nameOf?: (position: number) => string,
): string {
  const list = columns.map((value, i) => writer.write(value) + (nameOf ? ` AS ${nameOf(i)}` : ''));
  let text = `SELECT ${list.join(', ')}`;
  if (from) text += ` FROM ${writeFromItem(from, writer)}`;
  for (const { type, item, on } of joins) {
    text +=
      ` ${type === 'left' ? 'LEFT JOIN' : 'JOIN'} ${writeFromItem(item, writer)} ` +
      `ON ${writer.write(on)}`;
  }
  if (!isTrue(where)) text += ` WHERE ${writer.write(where)}`;
  if (groupBy?.length) text += ` GROUP BY ${groupBy.map((position) => position + 1).join(', ')}`;
  if (order) text += writer.orderBy(order);
  if (limit === undefined) return fenced ? `${text} ${writer.dialect.noLimit}` : text;
  return `${text} LIMIT ${limit}${offset ? ` OFFSET ${offset}` : ''}`;
}

function writeFromItem(item: FromItem, writer: ExpressionWriter): string {
  if (item.kind === 'query') return `(${writeQuery(item.query, writer)}) ${item.alias}`;
  const { dialect, writtenTable } = writer;
  if (item.kind === 'items') {
    return dialect.items.rows(writer.write(item.list), item.alias, item.list.type);
  }
  if (item.kind === 'rollup')
    return `(${dialect.readRollup?.(item.reading, writer)}) ${item.alias}`;
  const read = (name: string, isShared: boolean): string => {
    const needsCopy = isShared && dialect.copiesSharedRows;
    return `${needsCopy ? `(SELECT * FROM ${name} ${dialect.noLimit})` : name} ${item.alias}`;
  };
  if (item.kind === 'cte') return read(item.name, !item.recursive);
  const { location } = item.table;
  const isWritten = writtenTable?.location.join() === location.join();
  return read(pathOf(item.table, writer.backend), isWritten);
}
