// The language, evaluated row by row in memory. It shares no code with the library, and takes valid requests only.
import { answerLines } from './aggregate.js';
import { selects } from './filters.js';
import { Grouping } from './grouping.js';
import type { Context } from './paths.js';
import type { Row } from './tables.js';
import { Instant, OTHER } from './values.js';
import { show } from './wire.js';

export { link, type Data } from './tables.js';

export interface Question {
  resource: string;
  user?: number;
  /** An aggregation's body, or a list route's `filters` and `timezone`. */
  request: any;
}

function contextOf({ resource, user, request }: Question): Context {
  const { timezone = 'UTC', week_start = 'monday', annotations = {} } = request;
  const now = new Instant(BigInt(Date.now()) * 1000n);
  return {
    table: resource,
    user,
    zone: timezone,
    weekStart: week_start,
    now,
    annotations,
    pinned: [],
  };
}

export function selectedIds(tables: Record<string, Row[]>, question: Question): number[] {
  const context = contextOf(question);
  const rows = tables[question.resource].filter((row) =>
    selects(question.request.filters, { '': row }, context),
  );
  return rows.map((row) => row.stored.id).sort((a, b) => a - b);
}

export function aggregate(tables: Record<string, Row[]>, question: Question): any {
  const { resource, request } = question;
  const context = contextOf(question);
  const grouping = new Grouping(request, tables[resource], context);
  const shown = (value: unknown) =>
    value === OTHER ? (request.limit.other_label ?? 'Other') : show(value, context.zone);
  const rows = answerLines(grouping).map((line) =>
    Object.fromEntries(Object.entries(line).map(([name, value]) => [name, shown(value)])),
  );
  return grouping.keys.length ? rows : rows[0];
}
