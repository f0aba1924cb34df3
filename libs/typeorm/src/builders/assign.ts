import type { Expr } from '@lib/core';
import { compileAssignment, type Backend, type Sql } from '@lib/sql';
import type { ObjectLiteral, UpdateQueryBuilder } from 'typeorm';
import type { Schema } from '../schema/schema.js';
import { embedInWrite, writtenRow } from './embed.js';
import { addValue } from './internals.js';
import { watch } from './watch.js';

/** Gives the value's SQL. */
export function assign(
  builder: UpdateQueryBuilder<ObjectLiteral>,
  path: string,
  value: Expr,
  schema: Schema,
  backend: Backend,
): Sql {
  const table = schema.tableOfBuilder(builder);
  const entity = schema.metadataOf(table);
  const property = table.properties.get(path);
  const refusal = (reason: string): Error =>
    new Error(`${table.name}.${path} cannot be set: ${reason}.`);
  if (property?.kind !== 'column' || property.column.query)
    throw refusal('it is not a stored column');
  if (property.unusable) throw refusal(property.unusable);
  if (!entity.findColumnWithPropertyPath(path)?.isUpdate)
    throw refusal('the entity forbids updating it');
  if (property.column.type.codec !== value.type.codec)
    throw refusal('a transformer cannot run in the database');

  const sql = compileAssignment(value, property.column, writtenRow(table, backend), backend);
  const { text, parameters } = embedInWrite(sql, entity);
  // A later `set` of the builder's replaces all values, so this one is added at the end.
  watch(builder, { beforeSql: (current) => addValue(current, path, text) });
  builder.setParameters(parameters);
  return sql;
}
