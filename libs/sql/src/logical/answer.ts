// The rows of an answer, in the order in which the language defines them: choose the rows, rank a
// top N, group, fill, compute the derived columns, apply `having`, and append the totals.
import * as core from '@lib/core';
import type { AggregationQuery, Expr, Selection, Sort } from '@lib/core';
import { columnFor, define, keep, unionAll } from './columns.js';
import { fill } from './fill.js';
import * as grouping from './groups.js';
import type { Groups, Ranking, Request } from './groups.js';
import * as plan from './nodes.js';
import type { Match, Rel } from './nodes.js';
import type { BuildContext } from './timeline.js';

const { and, FALSE, fingerprint, int, isNotTrue, NULL, nullOf, when } = core;
const { groupBy, sortsIn, valueIn, withWindows } = grouping;

/** The finished rows of an answer, unsorted. The expressions are about the columns of `rel`. */
export interface AnswerRows {
  readonly rel: Rel;
  /** What each row was grouped by. `onKeys` makes from these what the answer shows. */
  readonly keys: readonly Expr[];
  readonly results: readonly Expr[];
  /** What sorts the rows before their keys do. */
  readonly order: readonly Sort[];
  readonly isOther: Expr;
  /** With totals: a total's place among the levels, from 0. Null in the other rows. */
  readonly level?: Expr;
  readonly ranking?: Ranking;
}

/** Computes an expression about keys, such as the start of a bucket from its number. */
export function onKeys(expr: Expr, keyAt: (index: number) => Expr): Expr {
  if (expr.kind === 'key') return core.retype(keyAt(expr.index), expr.type);
  return core.mapChildren(expr, (part) => onKeys(part, keyAt));
}

/** The rows that exist for the user and pass the filter. */
export function selectedRows(selection: Selection, context: BuildContext): Rel {
  const { table, visible, filter, stage } = selection;
  if (!stage) return plan.filter({ kind: 'scan', table, visible }, filter);

  const { rel, keys, results } = answerRows(stage.query, context);
  const shown = stage.query.keys.map(({ value }) => onKeys(value, (index) => keys[index]));
  const values = [...shown, ...results].map((value) => define(value));
  const fields = stage.columns.map((column, i) => ({ path: [], column, value: values[i].column }));
  // The fence keeps this stage's conditions, which may fail, away from the earlier one's hidden
  // rows.
  const input = plan.shared('stage', plan.fence(plan.project(rel, values)));
  return plan.filter({ kind: 'bind', input, fields, stored: false, visible }, filter);
}

export function answerRows(query: AggregationQuery, context: BuildContext): AnswerRows {
  const selected = core.sourcesOf(query).map((source) => selectedRows(source, context));
  const request = { query, rows: selected, context };
  const results = query.results.map(({ value }) => value);
  const ranking = query.top && grouping.rank(request, query.top);

  let groups = filledGroups(request, ranking, context);
  if (ranking) groups = comparedWithAll(groups, request, context);
  groups = withWindows(groups, results);
  const having = valueIn(groups, withOtherNotNull(query.having, results, groups));
  const { rel, order } = requestedOrder(
    { ...groups, rel: plan.filter(groups.rel, and([groups.isShown ?? core.TRUE, having])) },
    request,
  );

  const rows: AnswerRows = {
    rel,
    order,
    ranking,
    keys: [...groups.keys.values()],
    results: results.map((result) => valueIn(groups, result)),
    isOther: groups.top && ranking?.otherLabel !== undefined ? groups.top.isOther : FALSE,
  };
  return query.totals.length ? withTotals(rows, request) : rows;
}

function filledGroups(
  request: Request,
  ranking: Ranking | undefined,
  context: BuildContext,
): Groups {
  const { query } = request;
  const results = query.results.map(({ value }) => value);
  const grouped = groupBy(request, [...query.keys.keys()], results, ranking);
  const found = grouping.fencedFor(query.having, grouped, query);
  if (!query.fill) return found;

  const bucket = query.keys[query.fill.key].bucket as core.Bucket;
  const most = context.limits.rows;
  const blanks = !!ranking === !!query.top ? context.blanks : undefined;
  const candidates = ranking?.within.includes(query.fill.key)
    ? groupBy(request, [...ranking.columns.keys()], [])
    : undefined;
  const settings = { ...query.fill, bucket, ranking, candidates, most, blanks };
  const { groups, overflows = [] } = fill(found, settings);
  context.overflows.push(...overflows);
  return groups;
}

/**
 * Computes the shares and ranks that count the groups which a top N cuts. They are windows over all
 * groups, and each row of the answer looks its own up: a rank by its keys, a sum by its peers'
 * keys.
 */
function comparedWithAll(groups: Groups, request: Request, context: BuildContext): Groups {
  const results = request.query.results.map(({ value }) => value);
  const wanted = core.distinctExprs(core.collect(results, 'window').filter((each) => each.overAll));
  const { top } = groups;
  if (!top || !wanted.length) return groups;

  const uncut = withWindows(filledGroups(request, undefined, context), wanted);
  const all = plan.shared('all', uncut.rel);
  const computed = new Map(groups.computed);
  let { rel } = groups;
  for (const window of wanted) {
    // Among the groups that agree in a ranked key, nothing was cut.
    if (window.name !== 'rank' && top.keys.some((key) => window.within.includes(key))) continue;
    const by = window.name === 'rank' ? [...groups.keys.keys()] : window.within;
    const keys = by.map((index) => define(columnFor(uncut.keys, index)));
    const value = define(valueIn(uncut, window), window.name);
    const on = by.map((index, i): Match => [columnFor(groups.keys, index), keys[i].column]);
    const known = plan.filter(all, uncut.isShown ? core.isPresent(value.value) : core.TRUE);
    rel = plan.lookup(rel, plan.aggregate(known, [...keys, value], []), on);
    const own = window.name === 'rank' ? when(isNotTrue(top.isOther), value.column) : value.column;
    computed.set(fingerprint(window), grouping.ifShown(groups, window, own));
  }
  return { ...groups, rel, computed };
}

/**
 * Other's key is held as null, but a `having` that drops the group of null must not drop Other. A
 * result is tested as it is shown, whatever tests of the key it holds itself.
 */
function withOtherNotNull(having: Expr, results: readonly Expr[], { top }: Groups): Expr {
  if (!top || core.isTrue(having)) return having;
  const shown = new Set(results.map(fingerprint));
  const visit = (condition: Expr): Expr => {
    if (condition.kind === 'window' || shown.has(fingerprint(condition))) return condition;
    const [subject] =
      condition.kind === 'call' && condition.name === 'is_null' ? condition.args : [];
    const testsRankedKey =
      subject &&
      core.collect([subject], 'key').some(({ index }) => top.keys.includes(index)) &&
      !core.collect([subject], 'aggregate').length;
    return testsRankedKey
      ? and([condition, isNotTrue(top.isOther)])
      : core.mapChildren(condition, visit);
  };
  return visit(having);
}

/** A top N's sets come one after another, and in each, Other comes last. */
function requestedOrder(groups: Groups, request: Request): Pick<AnswerRows, 'rel' | 'order'> {
  const { keys, keyOrder, top, order: terms } = request.query;
  const byKey = (index: number): Sort[] =>
    keyOrder.filter(({ by }) => core.collect([by], 'key')[0]?.index === index);
  const order = sortsIn(groups, top?.within.flatMap(byKey) ?? []);
  const byPlace = groups.top && { by: groups.top.place, descending: false };
  if (groups.top && top?.otherLabel !== undefined)
    order.push({ by: groups.top.isOther, descending: false });
  if (byPlace && !terms.length) order.push(byPlace);

  let { rel } = groups;
  for (const { by, descending, alone } of terms) {
    if (alone === undefined || keys.length === 1) {
      order.push({ by: valueIn(groups, by), descending });
    } else if (byPlace && top && isRankedBy(top, alone, { by, descending })) {
      order.push(byPlace);
    } else {
      // As in `service__total`: the result on the rows grouped by that key alone.
      const byOneKey = withWindows(grouping.groupAlone(request, [alone], [by]), [by]);
      const [key, value] = [columnFor(byOneKey.keys, alone), define(valueIn(byOneKey, by))];
      const values = plan.shared('alone', plan.project(byOneKey.rel, [keep(key), value]));
      rel = plan.lookup(rel, values, [[columnFor(groups.keys, alone), key]]);
      order.push({ by: value.column, descending });
    }
  }
  return { rel, order };
}

function isRankedBy({ keys, within, ranking }: core.Top, key: number, sort: Sort): boolean {
  const [first, tieBreak] = ranking;
  const isOnlyKey = keys.length === 1 && keys[0] === key && !within.length;
  const isSameSort =
    first.descending === sort.descending && fingerprint(first.by) === fingerprint(sort.by);
  return isOnlyKey && isSameSort && !tieBreak.descending;
}

/** Appends each level of totals. They are computed from all the rows that pass the filter. */
function withTotals(rows: AnswerRows, request: Request): AnswerRows {
  const { keys, results, totals } = request.query;
  const levels = totals.map((kept, level) => {
    const wanted = results.map(({ value }) => asInTotal(value, kept));
    const groups = groupBy(request, kept, wanted);
    const values = [
      int(level),
      FALSE,
      ...keys.map((_, index) => groups.keys.get(index) ?? NULL),
      ...wanted.map((result) => valueIn(groups, result)),
      ...rows.order.map(() => NULL),
    ];
    return { input: groups.rel, values };
  });

  const sorts = rows.order.map(({ by }) => by);
  const own = [int(-1), rows.isOther, ...rows.keys, ...rows.results, ...sorts];
  const rel = unionAll([{ input: rows.rel, values: own }, ...levels]);
  const [level, isOther, ...rest] = rel.columns;
  return {
    ...rows,
    rel,
    isOther: core.isFalse(rows.isOther) ? FALSE : isOther,
    level: core.call('nullif', core.INTEGER, level, int(-1)),
    keys: rest.splice(0, keys.length),
    results: rest.splice(0, results.length),
    order: [
      { by: level, descending: false },
      ...rows.order.map((sort, i) => ({ ...sort, by: rest[i] })),
    ],
  };
}

/** A total has null in the keys that it rolls up, and in whatever is computed over other rows. */
function asInTotal(expr: Expr, kept: readonly number[]): Expr {
  if (expr.kind === 'window' || (expr.kind === 'key' && !kept.includes(expr.index))) {
    return nullOf(expr.type);
  }
  return core.mapChildren(expr, (part) => asInTotal(part, kept));
}
