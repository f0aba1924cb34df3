// Builds the plan of an aggregation. It is naive, so that it is plainly right: each grouping reads
// the rows anew. Making it fast is the work of the passes.
import * as core from '@lib/core';
import type { AggregationQuery, Expr, Limits, NestedQuery, PageOfGroups, Sort } from '@lib/core';
import { type AnswerRows, answerRows, onKeys } from './answer.js';
import { columnFor, define, defineWindow, extend, measure, unionAll } from './columns.js';
import { buildAsOf, isAsOf } from './correlated.js';
import { count, type Ranking } from './groups.js';
import * as plan from './nodes.js';
import type { Match, Rel } from './nodes.js';
import type { BlankLimit, BuildContext, Overflow } from './timeline.js';

const { call, CELLS, int, INTEGER, test, TEXT, when } = core;

/** A whole statement. Its relation has one column for each name. */
export interface Plan {
  readonly rel: Rel;
  readonly names: readonly string[];
}

/** Rows on their way out, with the cells that `present` reads by name. */
interface Output {
  rel: Rel;
  readonly cells: Map<string, Expr>;
  /** Holds for a row that is there only to carry a count or a report. */
  isPlaceholder: Expr;
}

/** Every cell is text, in a form that is the same on every database, so no driver rounds it. */
export const exported = (value: Expr): Expr => call('export', TEXT, value);

export function build(query: AggregationQuery, limits: Limits): Plan {
  const context: BuildContext = { limits, overflows: [], blanks: blankLimit(query, limits) };
  const rows = answerRows(query, context);
  const ofRow = (expr: Expr): Expr => onKeys(expr, (index) => rows.keys[index]);
  let order = [...rows.order, ...query.keyOrder.map((sort) => ({ ...sort, by: ofRow(sort.by) }))];

  const output: Output = { rel: rows.rel, cells: new Map(), isPlaceholder: core.FALSE };
  query.keys.forEach(({ value }, i) => output.cells.set(CELLS.key(i), exported(ofRow(value))));
  rows.results.forEach((result, i) => output.cells.set(CELLS.result(i), exported(result)));
  if (query.drillDown && rows.ranking?.otherLabel !== undefined) {
    listValuesOutsideOther(output, rows, rows.ranking, query);
  }
  withholdLongTexts(output, query, limits);
  if (!core.isFalse(rows.isOther)) output.cells.set(CELLS.other, flag(rows.isOther));
  if (rows.level) output.cells.set(CELLS.totalLevel, exported(rows.level));
  if (query.page) order = cutPage(output, order, query.page);
  if (context.overflows.length) reportOverflow(output, context.overflows);
  if (!core.isFalse(output.isPlaceholder)) {
    output.cells.set(CELLS.placeholder, flag(output.isPlaceholder));
  }

  const cells = [...output.cells].map(([name, value]) => define(value, name));
  const sorted = plan.sort(output.rel, order);
  const most = mostRows(query, limits, output);
  const rel = plan.project(sorted, cells);
  return { rel: most === undefined ? rel : plan.limit(rel, most), names: [...output.cells.keys()] };
}

const flag = (condition: Expr): Expr => exported(when(condition, int(1)));

/** A row past the limit shows that there are too many, and one more may be a placeholder. */
function mostRows({ keys }: AggregationQuery, limits: Limits, output: Output): number | undefined {
  const most = limits.rows + (core.isFalse(output.isPlaceholder) ? 1 : 2);
  return keys.length && Number.isFinite(most) ? most : undefined;
}

/** The drill-down of Other says "none of these values", so its rows carry the values. */
function listValuesOutsideOther(
  output: Output,
  rows: AnswerRows,
  { rel, columns, keys, within, place }: Ranking,
  query: AggregationQuery,
): void {
  const shown = keys.map((key) => onKeys(query.keys[key].value, (i) => columnFor(columns, i)));
  const item = call('pack', TEXT, ...shown.map(exported));
  const order = [{ by: place, descending: false }];
  const list = define({ ...measure('join', [item, core.text(',')]), order }, 'ranked');
  const sets = within.map((index) => define(columnFor(columns, index)));
  const on = within.map((index, i): Match => [rows.keys[index], sets[i].column]);
  output.rel = plan.lookup(output.rel, plan.aggregate(rel, sets, [list]), on);
  output.cells.set(CELLS.notOther, when(rows.isOther, list.column));
}

/** A literal of more characters than this makes an answer long when each row repeats it. */
const LONG_LITERAL = 100;

const buildsText = (node: Expr): boolean =>
  (node.kind === 'aggregate' && node.name === 'join') ||
  (node.kind === 'call' && ['concat_ws', 'replace'].includes(node.name)) ||
  (node.kind === 'literal' && core.ask(core.givenOf<unknown>(node), isLongText));

/** Up to this many results of text are no larger than a plain read of the table. */
const FEW_TEXTS = 4;

const isLongText = (value: unknown): boolean =>
  typeof value === 'string' && value.length > LONG_LITERAL;

/** Whether a value of this stage may be a built text. So may whatever an earlier stage gives. */
const mayBeLong = (value: Expr, { stage }: AggregationQuery): boolean =>
  core.isOneOf(value.type, ['text', 'list']) && (!!stage || core.contains(value, buildsText));

/** Tells whether a key's or a result's value counts towards `limits.answerText`. */
function measuredIn(query: AggregationQuery): (value: Expr) => boolean {
  // Many results can each repeat a stored text or a short default, on every filled row.
  const texts = query.results.map((result) => result.value).filter(isText);
  const repeated = texts.length > FEW_TEXTS ? texts : [];
  return (value) => mayBeLong(value, query) || repeated.includes(value);
}

const isText = ({ type }: Expr): boolean => type.kind === 'text';

/**
 * Each row that only fills a gap shows every default. The database can count those rows before it
 * makes them, which is worth it where fewer fit than `limits.rows`.
 */
function blankLimit(query: AggregationQuery, limits: Limits): BlankLimit | undefined {
  if (!(query.fill || query.timeline) || !core.showsEveryRow(query)) return undefined;
  const fitting = (limit: BlankLimit['limit'], results: readonly core.Result[]): BlankLimit => {
    const length = results.reduce((sum, result) => sum + core.defaultLength(result), 0);
    return { limit, most: Math.floor(limits[limit] / length) };
  };
  const isMeasured = measuredIn(query);
  const texts = query.results.filter(({ value }) => isText(value) && isMeasured(value));
  const [text, bytes] = [fitting('answerText', texts), fitting('answerBytes', query.results)];
  const tighter = text.most <= bytes.most ? text : bytes;
  return tighter.most < limits.rows ? tighter : undefined;
}

/**
 * Lists and built texts can be far larger than the data. The database measures them, and keeps
 * them back if they are too long together.
 */
function withholdLongTexts(output: Output, query: AggregationQuery, limits: Limits): void {
  const groupsOf = (key: number): Expr[] =>
    core.sourcesOf(query).map(({ keys }) => keys[key].group);
  const sources = new Map<string, readonly Expr[]>([
    ...query.keys.map((_, i) => [CELLS.key(i), groupsOf(i)] as const),
    ...query.results.map(({ value }, i) => [CELLS.result(i), [value]] as const),
  ]);
  const isMeasured = measuredIn(query);
  const long = [...output.cells].filter(([name]) => {
    const source = sources.get(name);
    return !source || source.some(isMeasured);
  });
  if (!long.length || !Number.isFinite(limits.answerText)) return;

  const length = long
    .map(([, text]) => call('coalesce', INTEGER, call('length', INTEGER, text), int(0)))
    .reduce((a, b) => call('plus', INTEGER, a, b));
  const total = defineWindow({ name: 'sum', operand: length }, 'length');
  const fits = test('<=', total.column, count(limits.answerText));
  output.rel = plan.window(output.rel, [total]);
  for (const [name, text] of long) output.cells.set(name, when(fits, text));
  output.cells.set(CELLS.textLength, exported(total.column));
}

/**
 * Each row carries the number of rows on all pages. A later page may have no rows, so there the
 * very first row stays too, as a placeholder. Gives the order of the rows that are left.
 */
function cutPage(output: Output, order: Sort[], { size, offset }: PageOfGroups): Sort[] {
  const rowCount = defineWindow({ name: 'count', operand: int(1) }, 'rows');
  const position = defineWindow({ name: 'row_number', order }, 'position');
  // With a limit, the database keeps the best rows as it goes, and does not sort them all.
  const sorted = plan.sort(plan.window(output.rel, [rowCount]), order);
  const numbered = plan.window(plan.limit(sorted, endOfPage(offset, size)), [position]);
  const skipped = core.loneLiteral(INTEGER, core.derive(offset, String));
  const isOnPage = test('>', position.column, skipped);
  output.rel = plan.filter(numbered, core.or([test('=', position.column, int(1)), isOnPage]));
  output.cells.set(CELLS.rowCount, exported(rowCount.column));
  output.isPlaceholder = test('<=', position.column, skipped);
  return [{ by: position.column, descending: false }];
}

const endOfPage = (offset: core.Given<number>, size: number): core.Given<number> =>
  core.derive(offset, (rows) => rows + size);

/** The cell that reports each limit, and its rank. Of several passed, the highest counts. */
const REPORTS = {
  rows: { cell: CELLS.tooManyRows, rank: 0 },
  spreadRows: { cell: CELLS.tooMuchSpread, rank: 1 },
  answerBytes: { cell: CELLS.tooManyBytes, rank: -1 },
  answerText: { cell: CELLS.tooMuchText, rank: -1 },
} as const;

/** One row, which says whether the checks found a limit passed, or one of a higher rank. */
function countOverflows(overflows: readonly Overflow[]): {
  rel: Rel;
  passes: (limit: Overflow['limit']) => Expr;
} {
  const all = unionAll(
    overflows.map(({ rel, limit }) => ({ input: rel, values: [int(REPORTS[limit].rank)] })),
  );
  const found = define(measure('max', all.columns), 'overflow');
  return {
    rel: plan.aggregate(all, [], [found]),
    passes: (limit) => test('>=', found.column, int(REPORTS[limit].rank)),
  };
}

/** An overflow must be reported even if no row is left, so the rows hang from the report. */
function reportOverflow(output: Output, overflows: readonly Overflow[]): void {
  const { rel, passes } = countOverflows(overflows);
  const isRow = define(int(1), 'is_row');
  output.rel = plan.join('left', rel, extend(output.rel, [isRow]), core.TRUE);
  output.isPlaceholder = core.or([output.isPlaceholder, core.isNull(isRow.column)]);
  for (const limit of ['rows' as const, ...overflows.map((each) => each.limit)]) {
    output.cells.set(REPORTS[limit].cell, flag(passes(limit)));
  }
}

/** The plan of a query inside another: its only result, or the values of its only key. */
export function buildNested(node: NestedQuery, limits: Limits): Rel {
  const { query, operand, args } = node;
  const context: BuildContext = { limits, overflows: [] };
  if (isAsOf(node)) return buildAsOf(query, context);
  const rows = answerRows(query, context);
  const ofRow = (expr: Expr): Expr => onKeys(expr, (index) => rows.keys[index]);
  const value = define(operand ? ofRow(query.keys[0].value) : rows.results[0]);

  let { rel } = rows;
  if (context.overflows.length)
    rel = plan.join('left', failingOn(context.overflows), rel, core.TRUE);
  if (args.length) return plan.project(rel, [value]);
  // The fence keeps what the query's value is compared with away from its hidden rows.
  rel = plan.fence(plan.project(rel, [value]));
  return operand ? plan.filter(rel, core.isPresent(value.column)) : rel;
}

/** A nested query has no cell in which to report an overflow, so there it is a cast that fails. */
function failingOn(overflows: readonly Overflow[]): Rel {
  const { rel, passes } = countOverflows(overflows);
  const digits = when(passes('rows'), core.text('too many rows'), core.text('0'));
  return plan.filter(rel, test('=', call('to_integer', INTEGER, digits), int(0)));
}
