// The language, evaluated row by row in memory. It shares no code with the library, and takes valid
// requests only.
import { answerLines } from './aggregate.js';
import { selects } from './expressions.js';
import { Grouping } from './grouping.js';
import { STAGE, type Answer, type Context } from './paths.js';
import type { Row } from './tables.js';
import { Instant, OTHER } from './values.js';
import { show } from './wire.js';

export { link, type Data } from './tables.js';

type Tables = Record<string, Row[]>;

export interface Question {
  resource: string;
  user?: number;
  /** An aggregation's body, or a list route's `filters` and `timezone`. */
  request: any;
}

/** A later stage or a nested query keeps the calendar around it, unless it names its own. */
function contextFor(table: string, request: any, around: Omit<Context, 'ask'>, tables: Tables) {
  const answers = new Map<unknown, Answer>();
  const context: Context = {
    table,
    user: around.user,
    now: around.now,
    zone: request.timezone ?? around.zone,
    weekStart: request.week_start ?? around.weekStart,
    fiscalStart: request.fiscal_year_start ?? around.fiscalStart,
    annotations: request.annotations ?? {},
    pinned: [],
    ask(query) {
      if (!answers.has(query)) {
        const inner = contextFor(query.resource, query, context, tables);
        answers.set(query, answer(query, tables[query.resource], inner, tables));
      }
      return answers.get(query)!;
    },
  };
  return context;
}

function contextOf({ resource, user, request }: Question, tables: Tables): Context {
  const now = new Instant(BigInt(Date.now()) * 1000n);
  const defaults = {
    zone: 'UTC',
    weekStart: 'monday',
    fiscalStart: 1,
    annotations: {},
    pinned: [],
  };
  return contextFor(resource, request, { ...defaults, table: resource, user, now }, tables);
}

function answer(request: any, roots: Row[], context: Context, tables: Tables): Answer {
  const grouping = new Grouping(request, roots, context);
  const lines = answerLines(grouping);
  if (!request.then) return { keys: grouping.keys, lines };

  const columns = Object.keys(lines[0] ?? {});
  const next = { ...contextFor(STAGE, request.then, context, tables), columns };
  const rows = lines.map((line, id) => ({ id, line }));
  return answer(request.then, rows, next, tables);
}

export function selectedIds(tables: Tables, question: Question): number[] {
  const context = contextOf(question, tables);
  const rows = tables[question.resource].filter((row) =>
    selects(question.request.filters, { '': row }, context),
  );
  return rows.map((row) => row.stored.id).sort((a, b) => a - b);
}

export const lastStage = (request: any): any => (request.then ? lastStage(request.then) : request);

/** The answer as JSON, in which a double is `{$double: n}`. */
export function aggregate(tables: Tables, question: Question): any {
  const { resource, request } = question;
  const context = contextOf(question, tables);
  const { keys, lines } = answer(request, tables[resource], context, tables);
  const { limit, page } = lastStage(request);
  const shown = (value: unknown) =>
    value === OTHER ? (limit.other_label ?? 'Other') : show(value, context.zone);
  const rows = lines.map((line) =>
    Object.fromEntries(Object.entries(line).map(([name, value]) => [name, shown(value)])),
  );
  if (!page) return keys.length ? rows : rows[0];

  const start = ((page.number ?? 1) - 1) * page.size;
  return { count: rows.length, results: rows.slice(start, start + page.size) };
}
