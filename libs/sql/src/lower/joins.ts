// Turns an expression with paths into SQL, and decides its joins on the way.
//
// - A to-one relation is a LEFT JOIN, made when a path first goes through it.
// - A to-many relation that the plan has not expanded is an EXISTS, so that it repeats no row.
// - Every step carries what a row must satisfy to exist behind it, its soft delete and its scope.
//   That goes into the ON clause. It is a condition with paths itself, so this file is recursive.
import * as core from '@lib/core';
import type { Expr, Link, Path, Related, Some, Step } from '@lib/core';
import * as sql from '../ast/build.js';
import { From } from '../ast/build.js';
import type { SqlExpr, SqlSort } from '../ast/expr.js';
import { newColumn } from '../logical/columns.js';
import { needsRow } from '../logical/properties.js';
import { type CorrelatedContext, type LowerContext, singleRow } from './context.js';
import { AliasBindings, type ReadColumn, type TableRef, tableRef } from './rows.js';

const { OPAQUE, TRUE } = core;

// Rows

/** `isSure` says that the row is not on the outer side of a join. */
export function readerOf(alias: string, isSure = false): ReadColumn {
  return (column, type) => sql.tableColumn(alias, column, type, !isSure || column.nullable);
}

/** Plans what a row must satisfy to exist. It adds no join, so it can stand in any clause. */
export function planVisibility(visible: Expr, read: ReadColumn, context: LowerContext): SqlExpr {
  if (core.isTrue(visible)) return TRUE;
  const row = tableRef(read, undefined, TRUE);
  return planPredicate(visible, new AliasBindings(context).withRow([], row));
}

/** The related table under a new alias, and the condition that pairs its rows with `parent`. */
function relate(parent: TableRef, { link, visible = TRUE }: Step, context: LowerContext) {
  if (link.list) return listItems(parent, link, link.list, context);
  if (link.unusable) throw core.unsupported(link.unusable);
  const alias = context.alias();
  const read = readerOf(alias);
  const keys = link.on.map(([from, to], i) =>
    link.by
      ? compareInTree(link.by[i], read(to, to.type), parent.read(from, from.type))
      : sql.test('=', read(to, OPAQUE), parent.read(from, OPAQUE)),
  );
  const on = sql.and([...keys, planVisibility(visible, read, context)]);
  return { item: { kind: 'table', alias, table: link.to } as const, read, on };
}

/** The rows that the database makes from a list in `parent`'s row.  */
function listItems(parent: TableRef, { to }: Link, list: Expr, context: LowerContext) {
  const ofParent = new AliasBindings(context).withRow([], parent);
  const planned = planWithOwnJoins(list, ofParent, planGuarded);
  const alias = context.alias();
  const { items } = context.dialect;
  const read: ReadColumn = (column, type) => {
    const text = to.key.includes(column) ? items.position(alias) : items.item(alias, list.type);
    return { ...sql.dialectText(type, [text]), alias };
  };
  const on = items.hidesCorrelation ? sql.negate(sql.test('is_null', planned)) : TRUE;
  return { item: { kind: 'items', alias, list: planned } as const, read, on };
}

function compareInTree(by: core.LinkComparison, related: SqlExpr, own: SqlExpr): SqlExpr {
  if (by === '<=' || by === '>=') return sql.test(by, related, own);
  const [whole, start] = by === 'starts_with' ? [related, own] : [own, related];
  // A row that was inserted without its path has an empty one, with which every path starts.
  const known = sql.call('nullif', core.TEXT, start, core.text(''));
  return sql.test('search', whole, known, core.text('start'), core.FALSE);
}

function permittedBehind(parent: TableRef, step: Step, joined: SqlExpr): SqlExpr {
  return sql.isTrue(parent.permitted) && !step.visible ? TRUE : sql.and([parent.permitted, joined]);
}

interface Joining {
  readonly type: 'left' | 'inner';
  readonly from: From;
  /** A further condition on the related row. */
  readonly also?: (row: TableRef) => SqlExpr;
}

export function joinRow(
  parent: TableRef,
  step: Step,
  how: Joining,
  context: LowerContext,
): TableRef {
  const { item, read, on } = relate(parent, step, context);
  how.from.join(how.type, item, sql.and([on, how.also?.(tableRef(read, undefined, TRUE)) ?? TRUE]));
  const isMissing = sql.test('is_null', read(core.witnessOf(step.link), OPAQUE));
  const joined = how.type === 'left' ? sql.or([isMissing, on]) : on;
  // A virtual column's query may have a value even for a row of nulls, as a count has.
  const readIfThere: ReadColumn = (column, type) =>
    column.query && how.type === 'left'
      ? sql.when(sql.test('is_not_true', isMissing), read(column, type))
      : read(column, type);
  return tableRef(readIfThere, how.from, permittedBehind(parent, step, joined));
}

/** Starts a subquery over the related rows. */
export function openRows(parent: TableRef, step: Step, context: LowerContext): [TableRef, From] {
  const { item, read, on } = relate(parent, step, context);
  const from = new From(item).where(on);
  return [tableRef(read, from, permittedBehind(parent, step, on)), from];
}

/** The row at the end of a path that has no branch, joined if it is not there yet. */
export function rowAt(path: Path, bindings: AliasBindings): TableRef {
  const { path: known, row } = bindings.nearest(path);
  return path.slice(known.length).reduce((parent, step) => {
    // Joining either would repeat rows, or go nowhere, without a word.
    if (step.link.many || !parent.from) throw new TypeError('A path needs a subquery here.');
    const how = { type: 'left', from: parent.from } as const;
    return core.once(parent.followed, step.link, () =>
      joinRow(parent, step, how, bindings.context),
    );
  }, row);
}

// Conditions

/** Whether any joined row passes a condition. A relation without rows here gets an EXISTS. */
export function planPredicate(condition: Expr, bindings: AliasBindings): SqlExpr {
  const branches = [...bindings.branchesOf(condition).values()];
  if (!branches.length) return planGuarded(condition, bindings);

  // `state = 'open' and tags.name = 'bug'` needs a subquery for its second half only.
  for (const name of ['and', 'or'] as const) {
    const parts = independentParts(core.operandsOf(name, condition), bindings);
    if (parts.length > 1)
      return sql[name](parts.map((part) => planPredicate(core[name](part), bindings)));
  }
  const needed = branches.find((branch) => needsRow(condition, branch));
  if (needed) return onSomeRow(condition, needed, bindings);

  // What is left can hold for a row without related rows, as `comments.minutes is null` does.
  const alternatives = core.operandsOf('or', condition);
  if (alternatives.length > 1)
    return sql.or(alternatives.map((each) => planPredicate(each, bindings)));
  if (asksForAbsence(condition, branches[0])) {
    return sql.negate(planPredicate(core.isNotTrue(condition), bindings));
  }
  return onSomeRowOrNone(condition, branches[0], bindings);
}

/** Gathers the conditions that speak of the same related rows. */
function independentParts(conditions: readonly Expr[], bindings: AliasBindings): Expr[][] {
  if (conditions.length < 2) return [];
  let parts: { branches: Set<string>; conditions: Expr[] }[] = [];
  for (const condition of conditions) {
    const own = [...bindings.branchesOf(condition).keys()];
    const linked = parts.filter(({ branches }) => own.some((branch) => branches.has(branch)));
    parts = parts.filter((part) => !linked.includes(part));
    parts.push({
      branches: new Set([...linked.flatMap((part) => [...part.branches]), ...own]),
      conditions: [...linked.flatMap((part) => part.conditions), condition],
    });
  }
  return parts.map((part) => part.conditions);
}

function onSomeRow(condition: Expr, branch: Path, bindings: AliasBindings): SqlExpr {
  const parent = rowAt(branch.slice(0, -1), bindings);
  const [row, from] = openRows(parent, branch[branch.length - 1], bindings.context);
  return sql.exists(from.where(planPredicate(condition, bindings.withRow(branch, row))).select());
}

/** Without related rows the condition is tried on nulls, as after a LEFT JOIN. */
function onSomeRowOrNone(condition: Expr, branch: Path, bindings: AliasBindings): SqlExpr {
  const parent = rowAt(branch.slice(0, -1), bindings);
  const from = singleRow(bindings.context);
  const row = joinRow(parent, branch[branch.length - 1], { type: 'left', from }, bindings.context);
  return sql.exists(from.where(planPredicate(condition, bindings.withRow(branch, row))).select());
}

/** Whether "some row has a null here" is the same as "no row has a value here". */
function asksForAbsence(condition: Expr, branch: Path): boolean {
  if (condition.kind !== 'call' || condition.name !== 'is_null') return false;
  const [subject] = condition.args;
  if (subject.kind !== 'column') return false;
  if (!core.toManyPaths([subject]).length) return true;
  return core.pathId(subject.path) === core.pathId(branch) && !subject.column.nullable;
}

// Values

/**
 * Plans a value that is computed after the rows have been chosen. A condition on related rows that
 * are not here asks whether any of them passes.
 */
export function planScalar(expr: Expr, bindings: AliasBindings): SqlExpr {
  const asksForAnyRow = expr.type.kind === 'boolean' && bindings.branchesOf(expr).size > 0;
  return asksForAnyRow ? planPredicate(expr, bindings) : planUnguarded(expr, bindings);
}

/**
 * Plans a value that the database may compute at any time, since it chooses its own order for
 * conditions and joins. If a cast failed on a hidden row, the error would tell of that row. So what
 * can fail becomes `CASE WHEN <the row is permitted> THEN <the value> END`.
 */
export function planGuarded(expr: Expr, bindings: AliasBindings): SqlExpr {
  if (!core.isFallible(expr)) return planNode(expr, bindings, planGuarded);
  const permitted = new Set(
    rowsReadBy(expr, bindings).flatMap((row) => sql.operandsOf('and', row.permitted)),
  );
  return sql.when(sql.and([...permitted]), planUnguarded(expr, bindings));
}

function rowsReadBy(expr: Expr, bindings: AliasBindings): TableRef[] {
  if (!bindings.hasRows) return [];
  return [[], ...core.sharedPaths(expr)].map((path) => rowAt(path, bindings));
}

function planUnguarded(expr: Expr, bindings: AliasBindings): SqlExpr {
  return planNode(expr, bindings, planUnguarded);
}

type PlanPart = (expr: Expr, bindings: AliasBindings) => SqlExpr;

/** A value for a row that takes no joins. It brings those that it needs along, in a subquery. */
export function planWithOwnJoins(expr: Expr, bindings: AliasBindings, plan: PlanPart): SqlExpr {
  const branches = [...bindings.branchesOf(expr).values()];
  if (!branches.length) return plan(expr, bindings);
  const from = singleRow(bindings.context);
  let joining = bindings;
  for (const branch of branches) {
    const parent = rowAt(branch.slice(0, -1), bindings);
    joining = joining.withRow(branch.slice(0, -1), tableRef(parent.read, from, parent.permitted));
  }
  return sql.scalar(from.select([plan(expr, joining)]));
}

function planNode(expr: Expr, bindings: AliasBindings, planPart: PlanPart): SqlExpr {
  const { type } = expr;
  const planAll = (args: readonly Expr[]): SqlExpr[] => args.map((arg) => planPart(arg, bindings));
  switch (expr.kind) {
    case 'literal':
      return expr;
    case 'ref':
      return bindings.column(expr);
    case 'column':
      return rowAt(expr.path, bindings).read(expr.column, type);
    case 'call':
      return sql.call(expr.name, type, ...planAll(expr.args));
    case 'fragment':
      return {
        kind: 'fragment',
        type,
        strings: expr.strings,
        args: planAll(expr.args),
        origin: expr.origin,
      };
    case 'bucket':
      return planBucket(expr, bindings, planPart);
    case 'not':
      return sql.negate(planPredicate(expr.operand, bindings.sharingOnly(expr.shared)));
    case 'some':
      return sql.exists(relatedRows(expr, bindings).from.select());
    case 'related':
      return sql.retype(
        core.once(bindings.related, core.fingerprint(expr), () => planRelated(expr, bindings)),
        type,
      );
    case 'outer':
      return planWithOwnJoins(expr.operand, bindings.outer as AliasBindings, planGuarded);
    case 'query': {
      const operand = expr.operand && planPart(expr.operand, bindings);
      const statement = bindings.context.nested(expr, planAll(expr.args));
      return { kind: 'subquery', type, statement, operand };
    }
    case 'argument':
      return sql.retype((bindings.context as CorrelatedContext).argument(expr.index), type);
    case 'aggregate':
    case 'key':
    case 'window':
      throw new TypeError(`The plan has a stray ${expr.kind}.`);
  }
}

/** The calendar's arithmetic repeats its operand, so that is planned once, as a column. */
function planBucket(bucket: core.Bucket, bindings: AliasBindings, planPart: PlanPart): SqlExpr {
  const { operand } = bucket;
  if (operand.kind === 'bucket')
    return sql.retype(planPart(core.expandBucket(bucket), bindings), bucket.type);
  const column = newColumn(operand.type);
  const withOperand = bindings.withColumns([column], [planPart(operand, bindings)]);
  const expanded = core.expandBucket({ ...bucket, operand: column });
  return sql.retype(planPart(expanded, withOperand), bucket.type);
}

export function planSorts(
  order: readonly core.Sort[],
  bindings: AliasBindings,
  plan = planScalar,
): SqlSort[] {
  return order.map((sort) => ({ ...sort, by: plan(sort.by, bindings) }));
}

/**
 * The subquery over the rows of a quantifier or a related value. For `order.lines`, the order is
 * joined outside where that is possible. The database then runs the subquery once it has the order,
 * and only for the orders that pass the other conditions.
 */
export function relatedRows({ from: start, path, where }: Some | Related, bindings: AliasBindings) {
  const whole = [...start, ...path];
  const outside = Math.max(start.length, toOneLead(whole, start, bindings));
  const [first, ...rest] = whole.slice(outside);

  const { context } = bindings;
  const [row, from] = openRows(rowAt(whole.slice(0, outside), bindings), first, context);
  const last = rest.reduce(
    (parent, step) => joinRow(parent, step, { type: 'inner', from }, context),
    row,
  );
  const inner = bindings.inside(last);
  return { inner, from: from.where(planPredicate(where, inner)) };
}

/** How far a path can be joined outside: over to-one relations from `start` to a to-many one. */
function toOneLead(whole: Path, start: Path, bindings: AliasBindings): number {
  const many = whole.findIndex((step, i) => i >= start.length && step.link.many);
  return many > start.length && rowAt(start, bindings).from ? many : start.length;
}

function planRelated(related: Related, bindings: AliasBindings): SqlExpr {
  const { from, inner } = relatedRows(related, bindings);
  const value = planGuarded(related.value, inner);
  if (related.pick === 'first') {
    const order = planSorts(related.order, inner, planGuarded);
    return sql.scalar(from.select([value], { order, limit: 1 }));
  }
  const count = sql.aggregate('count', value);
  if (related.pick === 'count') return sql.scalar(from.select([count]));
  if (related.pick === 'distinct') return sql.scalar(from.select([{ ...count, distinct: true }]));
  const sum = sql.aggregate('sum', value);
  if (related.pick === 'sum') return sql.scalar(from.select([sum]));
  const parts = [newColumn(sum.type), newColumn(count.type)];
  const average = planUnguarded(
    core.ratio(parts[0], parts[1]),
    inner.withColumns(parts, [sum, count]),
  );
  return sql.scalar(from.select([average]));
}
