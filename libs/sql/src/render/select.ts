import { isTrue } from '@lib/core';
import type { Plan, Query, Select, Source } from '../plan/nodes.js';
import type { Writer } from './writer.js';

export const cellName = (position: number): string => `c${position}`;

export function writePlan({ named, select, columnNames }: Plan, writer: Writer): string {
  const definitions = named.map(
    ({ name, query }) => `${name} AS (${writer.complete(writeQuery(query, writer), name)})`,
  );
  const recursive = named.some((each) => each.recursive) ? 'RECURSIVE ' : '';
  const prefix = named.length ? `WITH ${recursive}${definitions.join(', ')} ` : '';
  const main = writer.complete(writeSelect(select, writer, (position) => columnNames[position]));
  return writer.dialect.withSettings?.(prefix, main) ?? prefix + main;
}

function writeQuery(query: Query, writer: Writer): string {
  return query.map((select) => writeSelect(select, writer, cellName)).join(' UNION ALL ');
}

export function writeSelect(
  select: Select,
  writer: Writer,
  nameOf?: (position: number) => string,
): string {
  const { columns, source, joins, where, groupBy, order, limit, offset } = select;
  let text = `SELECT ${columns.map((value, i) => writer.write(value) + (nameOf ? ` AS ${nameOf(i)}` : '')).join(', ')}`;
  if (source) text += ` FROM ${writeSource(source, writer)}`;
  for (const join of joins)
    text += ` ${join.kind === 'left' ? 'LEFT JOIN' : 'JOIN'} ${writeSource(join.source, writer)} ON ${writer.write(join.on)}`;
  if (!isTrue(where)) text += ` WHERE ${writer.write(where)}`;
  // By position, since a database cannot tell that two expressions with bound values are the same.
  if (groupBy) text += ` GROUP BY ${Array.from({ length: groupBy }, (_, i) => i + 1).join(', ')}`;
  if (order) text += writer.orderBy(order);
  if (limit) text += limit === 'all' ? ` ${writer.dialect.noLimit}` : ` LIMIT ${limit}`;
  return offset ? `${text} OFFSET ${offset}` : text;
}

function writeSource(source: Source, writer: Writer): string {
  if (source.kind === 'query') return `(${writeQuery(source.query, writer)}) ${source.alias}`;
  const { dialect, writtenTable } = writer;
  const read = (name: string, isShared: boolean): string =>
    `${isShared && dialect.copiesSharedRows ? `(SELECT * FROM ${name} ${dialect.noLimit})` : name} ${source.alias}`;
  if (source.kind === 'named') return read(source.name, !source.recursive);
  const { location } = source.table;
  return read(
    location.map((part) => dialect.quote(part)).join('.'),
    writtenTable?.location.join() === location.join(),
  );
}
