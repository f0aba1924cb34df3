import type { EntityMetadata } from 'typeorm';
import { databaseKind } from './kind.js';

type Row = Record<string, unknown>;
type Column = EntityMetadata['columns'][number];

/** The form of helpdesk.json: rows by table, with each relation under its own name. */
export type HelpdeskData = Record<string, Row[]>;

/** A table's rows, each as the values to bind for its columns. */
export function rowsOf({ tableName, columns }: EntityMetadata, data: HelpdeskData): unknown[][] {
  const rows = tableName === 'ticket_tags' ? ticketTags(data) : (data[tableName] ?? []);
  return rows.map((row) =>
    columns.map((column) => stored(row[column.databaseName.replace(/_id$/, '')], column)),
  );
}

function ticketTags({ ticket: tickets = [] }: HelpdeskData): Row[] {
  return tickets.flatMap(({ id, tags = [] }) =>
    (tags as number[]).map((tag) => ({ ticket: id, tag })),
  );
}

function stored(value: unknown, { type }: Column): unknown {
  if (value === null || value === undefined) return null;
  if (type === 'json' || type === 'jsonb') return JSON.stringify(value);
  if (type === 'interval') return `${Number(value).toFixed(6)} seconds`;
  if (type === 'datetime') return utcText(value as string);
  return typeof value === 'boolean' && databaseKind !== 'postgres' ? Number(value) : value;
}

/** A Date holds milliseconds only, so finer digits are carried over as text. */
function utcText(instant: string): string {
  const microseconds = /\.\d{3}(\d{1,3})/.exec(instant)?.[1] ?? '';
  return new Date(instant)
    .toISOString()
    .replace('T', ' ')
    .replace('Z', microseconds.replace(/0+$/, ''));
}
