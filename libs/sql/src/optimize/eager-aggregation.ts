// Groups the rows by something cheaper than a key first, and computes the key for the groups only.
// A million tickets are grouped by `service_id`, and only twenty groups are joined to their names.
//
//   Aggregate by name#1 = service.name: count#2 = count()
//     Scan ticket
//
// becomes
//
//   Aggregate by name#1 = #2: count#3 = sum_or_zero(#4)
//     Project #2 = service.name, #4
//       Bind service_id = service_id#5
//         Aggregate by service_id#5 = service_id: #4 = count()
//           Scan ticket
//
// In the same way, rows are grouped by their day, and only the days are placed in their months.
import * as core from '@lib/core';
import type { Aggregate as Measure, Expr, Path, Step } from '@lib/core';
import { asStored } from '../logical/carry.js';
import { columnFor, ColumnSet, columnsIn, keep } from '../logical/columns.js';
import { canMerge, type Grouping, regroup } from '../logical/grouping.js';
import { mergesOver } from '../logical/merging.js';
import { aggregate, type BoundField, project, type Rel } from '../logical/nodes.js';
import * as properties from '../logical/properties.js';
import { groupingPass, type PassContext } from './pass.js';

/** If the foreign keys can make more groups than this, joining first is faster. */
const MOST_GROUPS = 50_000;
/** The rows of a table that has no estimate. One such table is joined late, and two are not. */
const GUESSED_ROWS = 1_000;

export const eagerAggregation = groupingPass('eager-aggregation', (grouping, context) => {
  if (!properties.isSelection(grouping.rows) || !canMerge(grouping)) return undefined;
  const late = grouping.values.filter((value) => canJoinLate(value, grouping, context));
  const saving = withoutThoseJoinedAnyway(late, grouping);
  const worthIt = groupsOf(hopsOf(saving), context) <= MOST_GROUPS ? saving : [];
  return worthIt.length || grouping.values.some(isLongBucket)
    ? groupEarly(grouping, worthIt)
    : undefined;
});

/** A path's first to-one hop after its to-many ones. `holder` leads to the foreign key's row. */
interface Hop {
  readonly holder: Path;
  readonly step?: Step;
}

function hopsOf(exprs: readonly Expr[]): Hop[] {
  return exprs
    .flatMap((expr) => core.sharedPaths(expr))
    .map((path) => {
      const holder = properties.toManyPrefix(path);
      return { holder, step: path.at(holder.length) };
    });
}

const idOf = ({ holder, step }: Hop): string => core.pathId(step ? [...holder, step] : holder);

/** Groups multiply: 1,000 suppliers and 1,000 customers can make a million. */
function groupsOf(hops: readonly Hop[], { rowsIn }: PassContext): number {
  const tables = new Map(hops.map((hop) => [idOf(hop), hop.step?.link.to]));
  const sizes = [...tables.values()].map((table) => (table && rowsIn?.(table)) ?? GUESSED_ROWS);
  return sizes.reduce((groups, size) => groups * size, 1);
}

function canJoinLate(key: Expr, { rows, measures }: Grouping, context: PassContext): boolean {
  const hops = hopsOf([key]);
  const leadsToFewRows = (hop: Hop): boolean =>
    !!hop.step?.link.owned && groupsOf([hop], context) <= MOST_GROUPS;
  if (!hops.length || !hops.every(leadsToFewRows) || properties.needsItsRow(key)) return false;

  // Two tags of one ticket that have the same name would add that ticket up twice.
  const mergesNothing = core
    .toManyPaths([key])
    .every((path) => properties.tellsApart(key, path, rows));
  return mergesNothing || measures.every((each) => mergesOver(key, each));
}

/**
 * If a condition, a measure or another key needs the related row, each row is joined to it whatever
 * we do. Grouping early would then save nothing, and add a second join.
 */
function withoutThoseJoinedAnyway(late: readonly Expr[], grouping: Grouping): readonly Expr[] {
  const ofEachRow = [
    ...properties.conditionsOf(grouping.rows),
    ...grouping.measures.flatMap(({ args, filter }) => [...args, filter]),
    ...grouping.values.filter((value) => !late.includes(value)),
  ];
  const joined = new Set(hopsOf(ofEachRow).map(idOf));
  const rest = late.filter((key) => !hopsOf([key]).some((hop) => joined.has(idOf(hop))));
  return rest.length === late.length ? rest : withoutThoseJoinedAnyway(rest, grouping);
}

/** A bucket of the root row's own instant that takes more to find than the day does. */
function isLongBucket(key: Expr): key is core.Bucket {
  if (key.kind !== 'bucket' || !key.scale.wholeDays) return false;
  if (key.unit === 'day' && !key.shift?.months) return false;
  return key.operand.type.kind === 'instant' && !core.toManyPaths([key]).length;
}

function groupEarly(grouping: Grouping, late: readonly Expr[]): Rel {
  const early = new ColumnSet();
  const fields: BoundField[] = [];
  const fromGroups = (key: Expr): Expr => {
    if (late.includes(key)) {
      for (const { holder: path, step } of hopsOf([key])) {
        for (const [column] of step?.link.on ?? []) {
          fields.push({ path, column, value: early.add(asStored(column, path), column.name) });
        }
      }
      return key;
    }
    if (!isLongBucket(key)) return early.add(key);
    return { ...key, operand: early.add(core.dateOf(key.operand, key.calendar), 'day') };
  };

  const keys = new ColumnSet();
  const columns = new Map(
    grouping.values.map((key) => [core.fingerprint(key), keys.add(fromGroups(key))]),
  );
  const measures = new ColumnSet<Measure>();
  for (const each of grouping.measures) measures.add(each);

  const input = aggregate(grouping.rows, early.definitions, measures.definitions);
  const groups: Rel = fields.length
    ? { kind: 'bind', input, fields, stored: true, visible: core.TRUE }
    : input;
  return regroup(grouping, {
    rel: project(groups, [...keys.definitions, ...columnsIn(measures.definitions).map(keep)]),
    valueFor: (key) => columnFor(columns, core.fingerprint(key)),
    partOf: (each) => measures.find(each),
  });
}
