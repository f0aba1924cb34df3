// Answers a correlated query for all rows at once. Run for each row, "the average of this ticket's
// state" would take time in the square of their number. Unlike a pass, this step is needed, since
// MariaDB can run only the plainest queries for each row.
//
//   Filter cost > query(Ticket for state)
//     Scan ticket
//
// becomes, with `domain` for the different states,
//
//   Filter cost > mean
//     Lookup on state = #1
//       Scan ticket
//       Aggregate by #1: mean
//         Filter state = #1
//           Join
//             Scan ticket
//             Shared domain
//
// The arguments are joined to the query's rows, and become a further key of each node above them.
// This is the method of Neumann and Kemper, "Unnesting Arbitrary Queries" (2015).
import * as core from '@lib/core';
import type { Expr, Limits, NestedQuery, Ref } from '@lib/core';
import { buildNested, hasArguments, isAsOf } from '../logical/build.js';
import { columnsIn, columnsOf, define, keep, mapOperands, newColumn } from '../logical/columns.js';
import { mergeBranches } from '../logical/merging.js';
import * as plan from '../logical/nodes.js';
import type { Match, Rel } from '../logical/nodes.js';
import { canFail } from '../logical/properties.js';
import { inputsOf, mapExpressions, nodesOf, transform } from '../logical/walk.js';
import { rewritten } from './expressions.js';

export function decorrelate(root: Rel, limits: Limits): Rel {
  return transform(root, (node) => {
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

/** An argument that can fail stays where it is, since a condition around it may guard it. */
export const isJoinable = (expr: Expr): expr is NestedQuery =>
  expr.kind === 'query' &&
  expr.args.length > 0 &&
  expr.args.every(suitsAsKey) &&
  !core.toManyPaths([expr]).length &&
  !isAsOf(expr);

const suitsAsKey = (value: Expr): boolean =>
  core.isOneOf(value.type, core.ORDERED) && !canFail(value) && !hasArguments(value);

/** The other conditions come first, so that the query is answered only for the rows that pass. */
function inFilter({ input, condition }: plan.Filter, limits: Limits): Rel | undefined {
  const conditions = core.operandsOf('and', condition);
  const needsQuery = (each: Expr): boolean => core.collect([each], 'query').some(isJoinable);
  if (!conditions.some(needsQuery)) return undefined;
  // Conditions that share related rows must stay in one Filter.
  const isLate = (each: Expr): boolean => needsQuery(each) || core.toManyPaths([each]).length > 0;
  const early = plan.filter(input, core.and(conditions.filter((each) => !isLate(each))));
  const late = core.and(conditions.filter(isLate));
  return lookedUp({ kind: 'filter', input: early, condition: late }, limits);
}

/** The node with a Lookup below it for each of its correlated queries. */
function lookedUp(node: Rel & { input: Rel }, limits: Limits): Rel | undefined {
  let { input } = node;
  const columns = new Map<string, Expr>();
  const replace = (expr: Expr): Expr => {
    if (expr.kind === 'aggregate') {
      return { ...mapOperands(expr, replace), filter: replace(expr.filter) };
    }
    if (!isJoinable(expr)) return core.mapChildren(expr, replace);
    const found = core.once(columns, core.fingerprint(expr), () => {
      const answers = forEachValue(expr, rowsFor(expr, node.input), limits);
      if (!answers) return expr;
      const on = expr.args.map((arg, i): Match => [arg, answers.keys[i]]);
      const other = plan.shared('answers', plan.fence(answers.rel));
      input = joinedAt(rowsFor(expr, input), input, (rows) => plan.lookup(rows, other, on));
      return columnsOf(answers.rel)[0];
    });
    return core.retype(found, expr.type);
  };
  const changed = mapExpressions(node, { expr: replace, path: (path) => path });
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

/** A relation that has its rows for each value of the arguments, which `keys` hold. */
interface Keyed {
  readonly rel: Rel;
  readonly keys: readonly Ref[];
}

/** Gives nothing for a plan that counts buckets up from its own rows, as a fill does. */
function forEachValue(query: NestedQuery, rows: Rel, limits: Limits): Keyed | undefined {
  const nested = buildNested(query, limits);
  const correlated = new Set<Rel>();
  for (const node of nodesOf(nested)) {
    const readsArguments = node.kind === 'filter' && hasArguments(node.condition);
    if (readsArguments || inputsOf(node).some((input) => correlated.has(input)))
      correlated.add(node);
  }
  const countsUp = (node: Rel): boolean =>
    node.kind === 'sequence' || (node.kind === 'spread' && correlated.has(node.other));
  if ([...correlated].some(countsUp)) return undefined;

  const values = query.args.map((arg) => define(arg, 'argument'));
  const domain = plan.shared('domain', plan.aggregate(rows, values, []));
  const keyed = new KeyedPlan(domain, correlated).of(nested);
  return { ...keyed, rel: decorrelate(keyed.rel, limits) };
}

class KeyedPlan {
  private readonly done = new Map<Rel, Keyed>();

  constructor(
    private readonly domain: Rel,
    private readonly correlated: ReadonlySet<Rel>,
  ) {}

  of(rel: Rel): Keyed {
    return core.once(this.done, rel, () =>
      this.correlated.has(rel) ? this.withKeys(rel) : this.timesDomain(rel),
    );
  }

  /** The domain under columns of its own, so that it can stand on both sides of a join. */
  private values(): Keyed {
    const values = columnsOf(this.domain).map((column) => define(column, column.name));
    return { rel: plan.project(this.domain, values), keys: columnsIn(values) };
  }

  private timesDomain(rel: Rel): Keyed {
    const { rel: values, keys } = this.values();
    return { rel: plan.join('inner', rel, values, core.TRUE), keys };
  }

  private withKeys(node: Rel): Keyed {
    if (node.kind === 'union-all') {
      const keys = columnsOf(this.domain).map(({ type, name }) => newColumn(type, name));
      const branches = node.branches.map(({ input, values }) => {
        const own = this.of(input);
        return { input: own.rel, values: [...values, ...own.keys] };
      });
      return { rel: { ...node, branches, columns: [...node.columns, ...keys] }, keys };
    }
    const { rel: input, keys } = this.of(inputsOf(node)[0]);
    switch (node.kind) {
      case 'filter': {
        const condition = rewritten(node.condition, (part) =>
          part.kind === 'argument' ? core.retype(keys[part.index], part.type) : undefined,
        );
        return { rel: { ...node, input, condition }, keys };
      }
      case 'aggregate':
        return this.aggregate({ ...node, input }, keys);
      case 'project':
        return { rel: plan.project(input, [...node.definitions, ...keys.map(keep)]), keys };
      case 'window': {
        const windows = node.windows.map(({ column, value }) => ({
          column,
          value: { ...value, partition: [...keys, ...(value.partition ?? [])] },
        }));
        return { rel: plan.window(input, windows), keys };
      }
      case 'lookup':
      case 'top-n':
      case 'join':
        return { rel: this.joined({ ...node, input }, keys), keys };
      default:
        return { rel: { ...node, input } as Rel, keys };
    }
  }

  /** Without keys it has a row also where it has no input, and so one for every value. */
  private aggregate(node: plan.Aggregate, given: readonly Ref[]): Keyed {
    const added = given.map((key) => define(key, key.name));
    const keys = columnsIn(added);
    if (node.keys.length) return { rel: { ...node, keys: [...node.keys, ...added] }, keys };

    const own = node.measures.map(({ column, value }) => define(value, column.name));
    const groups = plan.aggregate(node.input, given.map(keep), own);
    const blanks = this.values();
    const branches = [
      { input: groups, values: columnsOf(groups) },
      { input: blanks.rel, values: [...blanks.keys, ...own.map(() => core.NULL)] },
    ];
    return { rel: mergeBranches(branches, keys, node.measures), keys };
  }

  private joined(node: plan.Lookup | plan.TopN | plan.Join, keys: readonly Ref[]): Rel {
    if (!this.correlated.has(node.other)) return node;
    const theirs = this.of(node.other);
    // Both sides may come from the same shared rows, and then have the same columns for the keys.
    const renamed = theirs.keys.map((key) => define(key, key.name));
    const other = plan.project(theirs.rel, [...columnsOf(node.other).map(keep), ...renamed]);
    const matches = keys.map((key, i): Match => [key, renamed[i].column]);
    if (node.kind !== 'join') return { ...node, other, on: [...node.on, ...matches] };
    const same = matches.map((pair) => core.test('same_key', ...pair));
    return { ...node, other, on: core.and([node.on, ...same]) };
  }
}
