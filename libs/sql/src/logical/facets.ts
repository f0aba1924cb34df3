// The facets and the count of a request for rows. Those that can, share one reading of the rows.
// With the facets `state` and `priority`, and the condition `state = 'open'`:
//
//   Aggregate by state: sum(count)             the facet `state` leaves its own condition out
//     Shared
//       Aggregate by state, priority, state = 'open': count()
//         Scan ticket
//   Aggregate by priority: sum(count)
//     Filter state = 'open'
//       Shared
import * as core from '@lib/core';
import type { Expr, Facet, Ref, RowsQuery } from '@lib/core';
import { onKeys } from './answer.js';
import { exported } from './build.js';
import { ColumnSet, define, defineWindow, measure } from './columns.js';
import * as plan from './nodes.js';
import type { Rel } from './nodes.js';
import { canFail } from './properties.js';

const { and, int, test, toManyPaths } = core;

/** The rows of one part of a statement. `place` sorts them, and `cells` are their texts. */
export interface Part {
  readonly input: Rel;
  readonly place: Expr;
  readonly cells: readonly Expr[];
}

/** What to count for a facet: the rows of `rel` by `value`. */
interface Counted {
  readonly rel: Rel;
  readonly value: Expr;
  readonly count: core.Aggregate;
}

const ROWS = measure('count', []);

export function countingParts(query: RowsQuery, most: number): [core.RowsPartOf, Part][] {
  const { facets = [] } = query;
  const sharing = facets.filter((facet) => canShare(facet, query));
  const shared = sharing.length + Number(query.count) > 1 ? sharedScan(sharing, query) : undefined;

  const parts = facets.map((facet): [core.RowsPartOf, Part] => {
    const counted = sharing.includes(facet) ? shared?.(facet) : undefined;
    return [facet, facetPart(facet, counted ?? ownScan(query, facet), most)];
  });
  if (!query.count) return parts;
  const { rel, count } = shared?.() ?? ownScan(query);
  const total = define(count, 'count');
  const input = plan.aggregate(rel, [], [total]);
  return [...parts, ['count', { input, place: int(1), cells: [exported(total.column)] }]];
}

function rowsPassing({ table, visible, conditions }: RowsQuery, ignored: readonly number[]): Rel {
  const kept = conditions.filter((_, index) => !ignored.includes(index));
  return plan.filter({ kind: 'scan', table, visible }, and(kept));
}

function ownScan(query: RowsQuery, facet?: Facet): Counted {
  const rel = rowsPassing(query, facet?.ignores ?? []);
  return { rel, value: facet?.value ?? core.NULL, count: ROWS };
}

const MANY_VALUED: readonly core.TypeKind[] = ['decimal', 'float', 'instant', 'duration', 'array'];

/**
 * Sharing pays while the combinations of values are far fewer than the rows. Nothing tells that for
 * sure, but a facet that is searched or cut, or is of amounts or instants, has many values.
 */
function canShare({ value, ignores, search, limit }: Facet, { conditions }: RowsQuery): boolean {
  const isUnique = value.kind === 'column' && !value.path.length && value.column.unique;
  if (limit || !core.isTrue(search) || isUnique || core.isOneOf(value.type, MANY_VALUED))
    return false;
  // A condition that can fail must not be tried on more rows than its facet reads.
  const parts = [value, ...ignores.map((index) => conditions[index])];
  return !toManyPaths(parts).length && !parts.some(canFail);
}

/** Counts the rows by all the facets at once. Gives what a facet, or else the count, adds up. */
function sharedScan(facets: readonly Facet[], query: RowsQuery): (facet?: Facet) => Counted {
  const keys = new ColumnSet();
  const values = new Map(facets.map((facet) => [facet, keys.add(facet.value)]));
  // Two spellings of one path leave out the same conditions.
  const groups = new Map(facets.map(({ ignores }) => [ignores[0], ignores]));
  const own = [...groups.values()]
    .filter((ignores) => ignores.length)
    .map((ignores) => {
      const condition = and(ignores.map((index) => query.conditions[index]));
      return { first: ignores[0], condition, holds: keys.add(test('is_true', condition)) };
    });

  // A row that fails the conditions of two facets counts for none.
  const isOfUse = own.length > 1 ? core.or([own[0].condition, own[1].condition]) : core.TRUE;
  const rows = plan.filter(rowsPassing(query, [...groups.values()].flat()), isOfUse);
  const count = define(ROWS, 'count');
  const finest = plan.shared('facets', plan.aggregate(rows, keys.definitions, [count]));
  return (facet) => {
    const others = own.filter(({ first }) => first !== facet?.ignores[0]);
    return {
      rel: plan.filter(finest, and(others.map(({ holds }) => holds))),
      value: (facet && values.get(facet)) ?? core.NULL,
      count: measure('sum', [count.column]),
    };
  };
}

function facetPart(facet: Facet, counted: Counted, most: number): Part {
  const [value, count] = [define(counted.value, facet.name), define(counted.count, 'count')];
  const ofGroup = (expr: Expr): Expr => onKeys(expr, (): Ref => value.column);
  let groups: Rel = plan.aggregate(counted.rel, [value], [count]);
  // The database would move the search down to the rows, where a cast could fail on a hidden one.
  if (canFail(facet.value)) groups = plan.fence(groups);

  const order = [
    { by: count.column, descending: true },
    ...facet.order.map((sort) => ({ ...sort, by: ofGroup(sort.by) })),
  ];
  const found = plan.sort(plan.filter(groups, ofGroup(facet.search)), order);
  const place = defineWindow({ name: 'row_number', order }, 'place');
  return {
    input: plan.window(plan.limit(found, Math.min(facet.limit ?? most, most)), [place]),
    place: place.column,
    cells: [exported(value.column), exported(count.column)],
  };
}
