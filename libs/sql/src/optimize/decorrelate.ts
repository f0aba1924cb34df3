// Answers a correlated query for all rows at once. Run for each row, "the least cost in this
// ticket's tenant" would take time in the square of their number. Unlike a pass, this step is
// needed, since MariaDB and Citus can run only the plainest queries for each row.
//
//   Filter cost > query(ticket for tenant_id)
//     Scan ticket
//
// becomes
//
//   Filter cost > #1
//     Lookup on tenant_id = argument#2
//       Scan ticket
//       Shared answers 1
//         OptimizationFence
//           Project #1 = min#3, argument#2
//             Aggregate by argument#2 = argument#4: min#3 = min(min#5)
//               UnionAll (argument#4, min#5) = (argument#6, min#7), (argument#8, null)
//                 Aggregate by argument#6: min#7 = min(cost)
//                   Filter tenant_id = argument#6
//                     Join inner
//                       Scan ticket
//                       Project argument#6 = argument#9
//                         Shared domain 2
//                           Aggregate by argument#9 = tenant_id
//                             Scan ticket
//                 Project argument#8 = argument#9
//                   Shared domain 2, as above
//
// The *domain* is the different values of the arguments. The union gives each of them an answer,
// also where the query has no rows.
import * as core from '@lib/core';
import type { Expr, Limits, NestedQuery, Path } from '@lib/core';
import { buildNested } from '../logical/build.js';
import { asStored } from '../logical/carry.js';
import { columnsOf, define, mapOperands } from '../logical/columns.js';
import { hasArguments, isAsOf, mayFailOnArguments } from '../logical/correlated.js';
import * as plan from '../logical/nodes.js';
import type { Match, Rel } from '../logical/nodes.js';
import { canFail, expansionsOf, includesPath } from '../logical/properties.js';
import { inputsOf, mapExpressions, transform } from '../logical/walk.js';
import { expressionPass } from './expressions.js';
import { forEachValue } from './for-each-value.js';

export function decorrelate(root: Rel, limits: Limits): Rel {
  return transform(inSubqueries.run(root, {}), (node) => {
    switch (node.kind) {
      case 'filter':
        return inFilter(node, limits);
      case 'aggregate':
      case 'project':
      case 'sort':
      case 'top-n':
      case 'window':
        return lookedUp(node, limits);
      default:
        return undefined;
    }
  });
}

/** `expanded` are the to-many paths that have one row each where the query stands. */
const isJoinable = (expr: Expr, expanded: readonly Path[] = []): expr is NestedQuery =>
  expr.kind === 'query' &&
  expr.args.length > 0 &&
  expr.args.every((arg) => core.isOneOf(arg.type, core.ORDERED) && !hasArguments(arg)) &&
  core.toManyPaths([expr]).every((path) => includesPath(expanded, path)) &&
  !isAsOf(expr);

const holdsJoinable = (condition: Expr, expanded?: readonly Path[]): boolean =>
  core.collect([condition], 'query').some((query) => isJoinable(query, expanded));

const expandedIn = (rows: Rel): Path[] => expansionsOf(rows).map(({ path }) => path);

/** The other conditions come first, so that the query is answered only for the rows that pass. */
function inFilter({ input, condition }: plan.Filter, limits: Limits): Rel | undefined {
  const expanded = expandedIn(input);
  if (!holdsJoinable(condition, expanded)) return undefined;
  // Conditions that share related rows must stay in one Filter.
  const isLate = (each: Expr): boolean =>
    holdsJoinable(each, expanded) ||
    core.toManyPaths([each]).some((path) => !includesPath(expanded, path));
  const conditions = core.operandsOf('and', condition);
  const early = plan.filter(input, core.and(conditions.filter((each) => !isLate(each))));
  const late = core.and(conditions.filter(isLate));
  return lookedUp({ kind: 'filter', input: early, condition: late }, limits);
}

/** A collation may take `ann` and `ANN` for one value, and the query still tell them apart. */
const keysOf = ({ args }: NestedQuery): Expr[] => [
  ...args,
  ...args
    .filter(({ type }) => type.kind === 'text')
    .map((arg) => core.call('spelling', core.TEXT, arg)),
];

/** These compute their later operands only for some rows. */
const CHOICES: readonly core.PrimitiveName[] = ['if', 'switch', 'coalesce'];

/** The node with a Lookup below it for each of its correlated queries. */
function lookedUp(node: Rel & { input: Rel }, limits: Limits): Rel | undefined {
  let { input } = node;
  const columns = new Map<string, Expr>();

  function lookUp(query: NestedQuery): Expr {
    const keys = keysOf(query);
    const values = keys.map((key) => define(key, 'argument'));
    const distinct = plan.aggregate(rowsFor(query, node.input), values, []);
    const domain = plan.shared(
      'domain',
      query.args.some(canFail) ? plan.fence(distinct) : distinct,
    );
    const answers = forEachValue(buildNested(query, limits), domain);
    const on = keys.map((key, i): Match => [key, answers.keys[i]]);
    const other = plan.shared('answers', plan.fence(decorrelate(answers.rel, limits)));
    input = joinedAt(rowsFor(query, input), input, (rows) => plan.lookup(rows, other, on));
    return columnsOf(answers.rel)[0];
  }

  // A condition around a query that can fail may be there to keep it from some rows.
  function replace(expr: Expr, isGuarded: boolean): Expr {
    if (expr.kind === 'aggregate') {
      const measured = mapOperands(expr, (part) => replace(part, !core.isTrue(expr.filter)));
      return { ...measured, filter: replace(expr.filter, false) };
    }
    // A negation has related rows of its own.
    const expanded = isGuarded ? [] : expandedIn(node.input);
    if (isJoinable(expr, expanded) && !(isGuarded && mayFailOnArguments(expr))) {
      return core.retype(
        core.once(columns, core.fingerprint(expr), () => lookUp(expr)),
        expr.type,
      );
    }
    const guards = expr.kind === 'not' || (expr.kind === 'call' && CHOICES.includes(expr.name));
    return core.mapChildren(expr, (part) => replace(part, isGuarded || guards));
  }

  const changed = mapExpressions(node, {
    expr: (expr) => replace(expr, false),
    path: (path) => path,
  });
  return input === node.input ? undefined : ({ ...changed, input } as Rel);
}

/** These belong right below the node that reads them, so a Lookup goes in under them. */
const STAY_ON_TOP: readonly Rel['kind'][] = ['sort', 'window', 'top-n', 'spread'];

/** The rows that a query's arguments are read from. */
function rowsFor(query: NestedQuery, rel: Rel): Rel {
  if (!STAY_ON_TOP.includes(rel.kind) || !('input' in rel)) return rel;
  const below = columnsOf(rel.input).map(({ id }) => id);
  const isReadBelow = core.collect(query.args, 'ref').every(({ id }) => below.includes(id));
  return isReadBelow ? rowsFor(query, rel.input) : rel;
}

const joinedAt = (rows: Rel, rel: Rel, join: (rows: Rel) => Rel): Rel =>
  rel === rows ? join(rel) : ({ ...rel, input: joinedAt(rows, inputsOf(rel)[0], join) } as Rel);

/** The queries that are made here count down, so that they are told from a request's own. */
let lastId = 0;

/**
 * For a condition in a place that takes no Lookup: a quantifier, or the caller's own statement. It
 * asks instead whether the row is among those that pass, which is a plan of its own.
 */
export function amongOwnRows({ table, visible, filter }: core.Selection): Expr {
  if (table.key.length !== 1 || !holdsJoinable(filter) || hasArguments(filter)) return filter;
  const operand = asStored(table.key[0]);
  const keys = [{ name: 'key', group: operand, value: core.keyRef(0, operand.type) }];
  const query: core.AggregationQuery = {
    ...{ table, visible, filter, keys, having: core.TRUE, drillDown: false, zone: 'UTC' },
    ...{ others: [], results: [], order: [], keyOrder: [], totals: [] },
  };
  const { size } = filter;
  return { kind: 'query', type: core.BOOLEAN, size, id: --lastId, query, operand, args: [] };
}

export const inSubqueries = expressionPass('decorrelate', (expr) => {
  if (expr.kind !== 'some' && expr.kind !== 'related') return undefined;
  const { link, visible = core.TRUE } = expr.path[expr.path.length - 1];
  if (link.list || core.contains(expr.where, ({ kind }) => kind === 'outer')) return undefined;
  const where = amongOwnRows({ table: link.to, visible, filter: expr.where });
  return where === expr.where ? undefined : { ...expr, where };
});
