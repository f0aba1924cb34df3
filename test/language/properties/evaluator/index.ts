// The language, evaluated row by row in memory. It shares no code with the library, and takes valid
// requests only.
import { answerLines } from './aggregate.js';
import type { Calendar } from './calendar.js';
import { selects } from './expressions.js';
import { Grouping, MEASURED } from './grouping.js';
import { STAGE, type Answer, type Context } from './paths.js';
import { facetsOf, shaped } from './rows.js';
import type { Row } from './tables.js';
import { identity, Instant, OTHER } from './values.js';
import { show } from './wire.js';

export { link, type Data } from './tables.js';

type Tables = Record<string, Row[]>;

export interface Question {
  resource: string;
  user?: number;
  /** The body of a request for groups or rows, or a list route's `filters` and `timezone`. */
  request: any;
}

/** A nested query's answer, and the values of the outer row that it depends on. */
interface Kept {
  read: Map<string, string>;
  answer: Answer;
}

/** A later stage or a nested query keeps the calendar around it, unless it names its own. */
function contextFor(
  table: string,
  request: any,
  around: Calendar & Pick<Context, 'user' | 'tables'>,
): Context {
  const answers = new Map<unknown, Kept[]>();
  const context: Context = {
    table,
    tables: around.tables,
    user: around.user,
    now: around.now,
    zone: request.timezone ?? around.zone,
    weekStart: request.week_start ?? around.weekStart,
    fiscalStart: request.fiscal_year_start ?? around.fiscalStart,
    annotations: request.annotations ?? {},
    pinned: [],
    ask(query, valueOf) {
      const kept = answers.get(query) ?? [];
      const fits = ({ read }: Kept) =>
        [...read].every(([path, value]) => identity(valueOf!(path)) === value);
      const found = kept.find(fits);
      if (found) return found.answer;

      const read = new Map<string, string>();
      function outer(path: string) {
        const value = valueOf!(path);
        read.set(path, identity(value));
        return value;
      }
      const inner = { ...contextFor(query.resource, query, context), outer };
      const fresh = answer(query, context.tables[query.resource], inner);
      answers.set(query, [...kept, { read, answer: fresh }]);
      return fresh;
    },
  };
  return context;
}

function contextOf({ resource, user, request }: Question, tables: Tables): Context {
  const now = new Instant(BigInt(Date.now()) * 1000n);
  const defaults = { zone: 'UTC', weekStart: 'monday', fiscalStart: 1 };
  return contextFor(resource, request, { ...defaults, tables, user, now });
}

/** The request, with its `search` as a part of its `filters`. */
const withSearch = ({ search = '', ...request }: any) => ({
  ...request,
  filters: { type: 'and', data: [request.filters, { type: 'search', data: search }] },
});

function answer(request: any, roots: Row[], context: Context): Answer {
  const grouping = new Grouping(withSearch(request), roots, context);
  const lines = answerLines(grouping);
  if (!request.then) return { keys: grouping.keys, lines };

  const columns = Object.keys(lines[0] ?? {});
  const next = { ...contextFor(STAGE, request.then, context), columns, outer: context.outer };
  const rows = lines.map((line, id) => ({ id, line }));
  return answer(request.then, rows, next);
}

const ascending = (ids: number[]) => [...new Set(ids)].sort((a, b) => a - b);

export function selectedIds(tables: Tables, question: Question): number[] {
  const context = contextOf(question, tables);
  const rows = tables[question.resource].filter((row) =>
    selects(question.request.filters, { '': row }, context),
  );
  return ascending(rows.map((row) => row.stored.id));
}

/** For each row of the answer, the primary keys of the root rows that a measure took. */
export function measuredIds(tables: Tables, question: Question): ((name: string) => number[])[] {
  const { resource, request } = question;
  const { lines } = answer(request, tables[resource], contextOf(question, tables));
  return lines.map((line: any) => (name) => ascending(line[MEASURED](name)));
}

/** The answer to a request for rows, with the results of all pages. */
export function listRows(tables: Tables, question: Question) {
  const [request, roots] = [withSearch(question.request), tables[question.resource]];
  const context = contextOf(question, tables);
  const results = shaped(roots, request, context);
  return {
    results,
    count: request.count ? results.length : undefined,
    facets: request.facets && facetsOf(request, roots, context),
  };
}

/** One row by its key, if it exists. */
export function oneRow(tables: Tables, question: Question, key: number): object | undefined {
  const found = tables[question.resource].filter((row) => row.stored.id === key);
  return shaped(found, question.request, contextOf(question, tables))[0];
}

export const lastStage = (request: any): any => (request.then ? lastStage(request.then) : request);

/** The answer as JSON, in which a double is `{$double: n}`. */
export function aggregate(tables: Tables, question: Question): any {
  const { resource, request } = question;
  const context = contextOf(question, tables);
  const { keys, lines } = answer(request, tables[resource], context);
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
