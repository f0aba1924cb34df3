// Settles which rows each measure is taken over. A join to a to-many relation repeats rows, and
// would inflate every count and sum that is about other rows. Unlike a pass, this step is needed.
//
//   Aggregate by tag#1 = ticket_tags.tag.name: cost#2 = sum(cost), time#3 = sum(comment.minutes)
//     Scan ticket
//
// becomes
//
//   Aggregate by tag#1 = tag#2: cost#3 = sum(cost#4), time#5 = sum(#6)
//     UnionAll (tag#2, cost#4, #6) = (tag#7, cost#8, null), (tag#9, null, time#10)
//       Aggregate by tag#7 = #11: cost#8 = sum(#12)
//         Dedupe by #11 = ticket_tags.tag.name, one for each ticket: #12 = cost
//           Expand ticket_tags
//             Scan ticket
//       Aggregate by tag#9 = #13: time#10 = sum(#14)
//         Dedupe by #13 = ticket_tags.tag.name, one for each ticket and comment:
//             ↳ #14 = comment.minutes
//           Filter is_not_true(is_null(comment.ticket_id))
//             Expand comment
//               Expand ticket_tags
//                 Scan ticket
//
// A measure's *grain* is its own to-many paths. Measures of one grain share a scan, so that the
// rows of one never multiply those of another.
import * as core from '@lib/core';
import type { Aggregate as Measure, Expr, Path } from '@lib/core';
import { ColumnSet, columnsIn, defineWindow, mapOperands, redefine } from '../logical/columns.js';
import { type Grouping, groupingOf } from '../logical/grouping.js';
import { branchOf, isIdempotent, mergeBranches } from '../logical/merging.js';
import * as plan from '../logical/nodes.js';
import type { Aggregate, Definition, Rel } from '../logical/nodes.js';
import * as properties from '../logical/properties.js';
import { transform } from '../logical/walk.js';

const { and, fingerprint, isTrue, pathId, toManyPaths, TRUE } = core;
const { includesPath } = properties;

/** One reading of the rows, for the measures that can share it. */
interface MeasureScan {
  readonly grain: readonly Path[];
  /** The measures' common filter, where it has to choose the rows before anything is computed. */
  readonly only: Expr;
  /** Whether it keeps just one row for each value. */
  readonly distinct: boolean;
  /** Whether it also keeps the rows that lack the grain's rows, so that it yields every group. */
  readonly complete: boolean;
  readonly measures: readonly Definition<Measure>[];
}

export function fanOut(root: Rel): Rel {
  return transform(root, (node) =>
    node.kind === 'aggregate' ? settle(groupingOf(node)) : undefined,
  );
}

function settle(grouping: Grouping): Rel | undefined {
  const { node, values, measures } = grouping;
  const isPlain = (each: Measure): boolean => !each.grain.length && !needsOwnRows(each, []);
  const conditions = measures.map(({ filter }) => filter);
  if (measures.every(isPlain) && !toManyPaths([...values, ...conditions]).length) return undefined;

  const scans = scansFor(node, toManyPaths(values));
  if (scans.length === 1) return aggregateScan(grouping, scans[0]);
  const branches = scans.map((scan) => {
    const input = aggregateScan(
      { ...grouping, node: { ...node, keys: node.keys.map(redefine) } },
      { ...scan, measures: scan.measures.map(redefine) },
    );
    return branchOf(input, scan.measures, node.measures);
  });
  return mergeBranches(branches, columnsIn(node.keys), node.measures);
}

/** Every database can take DISTINCT in these. */
const takesDistinct = ({ name }: Measure): boolean => name === 'count' || name === 'sum';

/** What `distinct` tells a measure's rows apart by. */
function distinctValuesOf({ name, args }: Measure): Expr[] {
  return (name === 'join' ? args.slice(2) : args).filter((arg) => arg.kind !== 'literal');
}

function needsOwnRows(measure: Measure, pathsOfKeys: readonly Path[]): boolean {
  const { name, distinct, filter, grain, args } = measure;
  if (distinct && !takesDistinct(measure)) return true;
  // We cannot put a filter inside the application's SQL.
  if (name === 'custom') return grain.length > 0 || !isTrue(filter);
  // A filter may be there to keep a cast from failing. An aggregate tests its filter first, but a
  // Dedupe computes the arguments for every row.
  const mayBeDeduped = pathsOfKeys.some((path) => !includesPath(grain, path));
  return mayBeDeduped && !isTrue(filter) && args.some(properties.canFail);
}

/**
 * Whether a path leads from rows that every node has to a distributed table. The shards can do an
 * inner join along it, but none of them can tell that a row has no related rows.
 */
function entersShards(path: Path, rows: Rel): boolean {
  const origin = properties.originOf(rows);
  const isSharded = ({ distribution }: core.Table): boolean => distribution?.kind === 'sharded';
  const startsThere = origin.kind === 'scan' && isSharded(origin.table);
  return !startsThere && path.some(({ link }) => isSharded(link.to));
}

function scansFor(
  { input, keys, measures }: Aggregate,
  pathsOfKeys: readonly Path[],
): MeasureScan[] {
  const bySignature = new Map<string, MeasureScan & { measures: Definition<Measure>[] }>();
  const shareable = new Set<MeasureScan>();
  for (const each of measures) {
    const { grain, filter, order } = each.value;
    const isOwn = needsOwnRows(each.value, pathsOfKeys);
    const distinct = each.value.distinct && !takesDistinct(each.value);
    const signature = JSON.stringify([
      grain.map(pathId).sort(),
      isOwn && fingerprint(filter),
      distinct && distinctValuesOf(each.value).map(fingerprint),
      distinct && order.map(({ by, descending }) => [fingerprint(by), descending]),
    ]);
    const only = isOwn ? filter : TRUE;
    const scan = core.once(bySignature, signature, () => {
      return { grain, only, distinct, complete: false, measures: [] };
    });
    scan.measures.push(each);
    if (!isOwn && !grain.some((path) => entersShards(path, input))) shareable.add(scan);
  }
  const scans = [...bySignature.values()];
  if (!keys.length && scans.length) return scans;

  // A group exists even if no measure has a row in it, so one scan must keep every row.
  const narrowest = [...shareable].sort((a, b) => a.grain.length - b.grain.length).at(0);
  const ofGroupsAlone = { grain: [], only: TRUE, distinct: false, measures: [] };
  const complete = { ...(narrowest ?? ofGroupsAlone), complete: true };
  return [complete, ...scans.filter((scan) => scan !== narrowest)];
}

function aggregateScan({ node, values }: Grouping, scan: MeasureScan): Aggregate {
  const paths = toManyPaths([...values, ...scan.grain.map(core.presenceOf)]);
  const expanded = expand(node.input, paths);
  const alongside = (own: Expr): Expr => alongsideRequest(own, expanded, paths);
  const rows = plan.filter(
    expanded,
    and([alongside(scan.only), scan.complete ? TRUE : hasRows(scan.grain)]),
  );

  const measures = scan.measures.map(({ column, value }) => {
    // A measure that skips nulls skips the rows that lack its grain by itself.
    const skipsRowsWithout = (path: Path): boolean =>
      !['custom', 'first'].includes(value.name) &&
      value.args.length > 0 &&
      properties.isNullWithout(value.args[0], path);
    const unchecked = scan.complete ? scan.grain.filter((path) => !skipsRowsWithout(path)) : [];
    const filter = and([hasRows(unchecked), isTrue(scan.only) ? alongside(value.filter) : TRUE]);
    return { column, value: { ...value, filter, grain: [] } };
  });

  const grouped = plan.aggregate(rows, node.keys, measures);
  if (scan.distinct) return overFirstOfEachValue(grouped);
  const repeatedBy = paths.filter((path) => !includesPath(scan.grain, path));
  const mindsRepeats = measures.some(({ value }) => !value.distinct && !isIdempotent(value));
  return repeatedBy.length && mindsRepeats ? overDeduped(grouped, scan.grain, repeatedBy) : grouped;
}

/** Expands below the filters, so that their conditions mean the expanded rows. */
function expand(rows: Rel, paths: readonly Path[]): Rel {
  const present = properties.expansionsOf(rows).map(({ path }) => path);
  const missing = paths.filter((path) => !includesPath(present, path));
  if (!missing.length) return rows;

  // An expansion that is there already may be one that a missing path goes through.
  const [origin, ...above] = properties.pipelineOf(rows).reverse();
  const expansions = above.filter((node) => node.kind === 'expand');
  const added = missing.map((path) => ({ kind: 'expand', path }) as const);
  const nodes = [...expansions, ...added, ...above.filter((node) => node.kind !== 'expand')];
  return nodes.reduce<Rel>((input, node) => ({ ...node, input }) as Rel, origin);
}

const hasRows = (grain: readonly Path[]): Expr =>
  and(grain.map((path) => core.isPresent(core.presenceOf(path))));

/**
 * Where a measure's filter and the request's cross the same relation, one related row must pass
 * both.
 */
function alongsideRequest(own: Expr, rows: Rel, expanded: readonly Path[]): Expr {
  const unexpandedIn = (condition: Expr): Path[] =>
    toManyPaths([condition]).filter((path) => !includesPath(expanded, path));
  const paths = unexpandedIn(own);
  if (!paths.length) return own;
  const related = properties.conditionsOf(rows).filter((part) => unexpandedIn(part).length);
  const crosses = related.flatMap(unexpandedIn).some((path) => includesPath(paths, path));
  return crosses ? and([own, ...related]) : own;
}

/** Leaves one copy of each measured row in each group. It passes a filter if any copy did. */
function overDeduped(
  node: Aggregate,
  grain: readonly Path[],
  repeatedBy: readonly Path[],
): Aggregate {
  const table = tableOf(properties.originOf(node.input) as plan.Scan | plan.Bind);
  const [keys, values, conditions] = [new ColumnSet(), new ColumnSet(), new ColumnSet()];
  const outerKeys = node.keys.map(({ column, value }) => ({ column, value: keys.add(value) }));
  const measures = node.measures.map(({ column, value }) => ({
    column,
    value: { ...mapOperands(value, values.carry), filter: conditions.carry(value.filter) },
  }));
  const dedupe: Rel = {
    kind: 'dedupe',
    input: node.input,
    table,
    grain,
    repeatedBy,
    keys: keys.definitions,
    values: values.definitions,
    conditions: conditions.definitions,
  };
  return plan.aggregate(dedupe, outerKeys, measures);
}

/** The rows of an earlier stage all differ, so their columns together serve as their key. */
function tableOf(origin: plan.Scan | plan.Bind): core.Table {
  if (origin.kind === 'scan') return origin.table;
  const key = origin.fields.map(({ column }) => column);
  return { name: 'The answer', location: [], key, properties: new Map() };
}

/** Leaves the first row of each value in each group. The measures agree in values and order. */
function overFirstOfEachValue(node: Aggregate): Aggregate {
  const columns = new ColumnSet();
  const keys = node.keys.map(({ column, value }) => ({ column, value: columns.add(value) }));
  const measures = node.measures.map(({ column, value }) => ({
    column,
    value: { ...mapOperands(value, columns.carry), distinct: false },
  }));
  const [{ value: first }] = measures;
  const partition = [...keys.map(({ value }) => value), ...distinctValuesOf(first)];
  const place = defineWindow({ name: 'row_number', partition, order: first.order }, 'place');
  const numbered = plan.window(plan.project(node.input, columns.definitions), [place]);
  return plan.aggregate(
    plan.filter(numbered, core.test('=', place.column, core.int(1))),
    keys,
    measures,
  );
}
