// Builds the plan of a request for rows. The page, each to-many include, each facet and the count
// are parts of one statement, so that an answer never mixes two states of the database:
//
//   UnionAll
//     the page
//     the comments of the page's rows
//     the facet `state`
//
// An included row carries its parent's key, and `presentRows` hangs it under that parent. So the
// database builds no JSON, needs no LATERAL, and gives a list once however many parents share it.
import * as core from '@lib/core';
import type { Expr, Facet, IncludedRows, Limits, RowSet, RowsQuery, Sort } from '@lib/core';
import { onKeys } from './answer.js';
import { exported, type Plan } from './build.js';
import { bind, carry, columnsReadBy } from './carry.js';
import {
  columnFor,
  columnsIn,
  define,
  defineWindow,
  keep,
  measure,
  unionAll,
  valuesIn,
} from './columns.js';
import * as plan from './nodes.js';
import type { Definition, Rel } from './nodes.js';
import { canFail } from './properties.js';

const { and, int, isNull, isPresent, OPAQUE, rebase, retype, ROW_CELLS } = core;

/** The rows of one part of a statement. `place` sorts them, and `cells` are their texts. */
interface Part {
  readonly input: Rel;
  readonly place: Expr;
  readonly cells: readonly Expr[];
}

export function buildRows(query: RowsQuery, limits: Limits): Plan {
  const sets = core.partsOf(query);
  const { backwards, limit } = query.slice;
  const order = backwards ? query.order.flatMap(reversed) : query.order;
  if (sets.length === 1) {
    const rows = limit ? pageOf(query, order, limit) : selected(query, [query.filter]);
    // A select needs a column, also where a request asks for none.
    const cells = (query.values.length ? query.values : [int(1)]).map(exported);
    const rel = plan.project(
      plan.sort(rows, order),
      cells.map((cell) => define(cell)),
    );
    return { rel, names: cells.map((_, index) => ROW_CELLS.value(index)) };
  }

  // A row past the limit shows that there are too many.
  const most = limits.rows + 1;
  const page = pageOf(query, order, limit ?? most);
  const place = defineWindow({ name: 'row_number', order }, 'place');
  const values = query.values.map((value) => define(exported(value)));
  const input = plan.project(plan.window(page, [place]), [keep(place.column), ...values]);
  const parts = new Map<core.RowsPartOf, Part>([
    [query, { input, place: place.column, cells: columnsIn(values) }],
    ...includedParts(query, page, most),
  ]);
  for (const facet of query.facets ?? []) parts.set(facet, facetPart(query, facet, most));
  if (query.count) parts.set('count', countPart(query));
  return together(sets.map((set) => columnFor(parts, set)));
}

function together(parts: readonly Part[]): Plan {
  const positions = [...Array(Math.max(...parts.map(({ cells }) => cells.length))).keys()];
  const branches = parts.map(({ input, place, cells }, index) => ({
    input,
    values: [
      exported(int(index)),
      exported(place),
      ...positions.map((position) => cells[position] ?? core.nullOf(core.TEXT)),
    ],
  }));
  const names = [ROW_CELLS.part, ROW_CELLS.place, ...positions.map(ROW_CELLS.value)];
  return { rel: unionAll(branches), names };
}

/** Read backwards, the nulls come first. */
function reversed({ by, descending }: Sort): Sort[] {
  const turned = { by, descending: !descending };
  return core.mayBeNull(by) ? [{ by: isNull(by), descending: true }, turned] : [turned];
}

function selected({ table, visible }: RowsQuery, conditions: readonly Expr[]): Rel {
  return plan.filter({ kind: 'scan', table, visible }, and(conditions));
}

/**
 * The rows of the page, not yet sorted. They are chosen first, so that the joins, subqueries and
 * conversions for what they show are done for a page's rows, and not for all that are sorted.
 */
function pageOf(query: RowsQuery, order: readonly Sort[], limit: number): Rel {
  const { offset, beyond } = query.slice;
  const rows = selected(query, [query.filter, core.or([beyond.amongValues, beyond.amongNulls])]);
  const columns = columnsReadBy([...query.values, ...order.map(({ by }) => by)]);
  const carried = carry(columns);
  const page = plan.limit(plan.project(plan.sort(rows, order), carried), limit, offset);
  return bind(query.lists.length ? plan.shared('page', page) : page, columns, columnsIn(carried));
}

/** The rows of every to-many include under a row set. `parents` are that set's rows. */
function includedParts({ lists }: RowSet, parents: Rel, most: number): [IncludedRows, Part][] {
  return lists.flatMap((list) => {
    const { path, order } = list;
    const joinColumns = path[0].link.on.map(([from]) => from);
    const keys = list.parentKey.map((key) => define(retype(key, OPAQUE), 'parent'));
    const distinct = bind(plan.aggregate(parents, keys, []), joinColumns, columnsIn(keys));
    const children = plan.filter(
      { kind: 'expand', input: distinct, path: path.slice(0, 1) },
      and([isPresent(core.presenceOf(path)), rebase(list.filter, path)]),
    );

    const sorts = order.map((sort) => ({ ...sort, by: rebase(sort.by, path) }));
    const place = defineWindow(
      { name: 'row_number', partition: columnsIn(keys), order: sorts },
      'place',
    );
    const parentCells = joinColumns.map((column) => define(exported(core.column([], column))));
    const columns = columnsReadBy(list.values);
    const carried = carry(columns, path);
    const numbered = plan.project(plan.window(children, [place]), [
      keep(place.column),
      ...parentCells,
      ...carried,
    ]);
    const kept = plan.limit(plan.filter(numbered, isShown(place.column, list, most)), most);
    const rel = list.lists.length ? plan.shared('included', kept) : kept;
    const input = bind(rel, columns, columnsIn(carried));

    const cells = [...columnsIn(parentCells), ...list.values.map(exported)];
    return [[list, { input, place: place.column, cells }], ...includedParts(list, input, most)];
  });
}

/** Whether the row at this place in its parent's list is within the include's offset and limit. */
function isShown(place: Expr, { offset, limit }: IncludedRows, most: number): Expr {
  const last = limit && int(BigInt(offset) + BigInt(Math.min(limit, most)));
  return and([
    offset ? core.test('>', place, int(offset)) : core.TRUE,
    last ? core.test('<=', place, last) : core.TRUE,
  ]);
}

/** A facet leaves out the conditions on its own path. */
function counted(query: RowsQuery, keys: Definition[], ignores: readonly number[] = []) {
  const kept = query.conditions.filter((_, index) => !ignores.includes(index));
  const count = define(measure('count', []), 'count');
  return { groups: plan.aggregate(selected(query, kept), keys, [count]), count: count.column };
}

function countPart(query: RowsQuery): Part {
  const { groups, count } = counted(query, []);
  return { input: { ...groups, isWholeFacet: true }, place: int(1), cells: [exported(count)] };
}

function facetPart(query: RowsQuery, facet: Facet, most: number): Part {
  const value = define(facet.value, facet.name);
  const keys = [value, ...(facet.label?.keys ?? []).map((key) => define(key, 'label'))];
  const ofGroup = (expr: Expr): Expr => onKeys(expr, (index) => keys[index].column);
  const { groups, count } = counted(query, keys, facet.ignores);
  const label = facet.label ? [ofGroup(facet.label.value)] : [];
  const all = { ...groups, isWholeFacet: !facet.limit && core.isTrue(facet.search) };
  // The database would move the search down to the rows, where a cast could fail on a hidden one.
  const mayFail = [...valuesIn(keys), ...label].some(canFail);
  const found = plan.filter(mayFail ? plan.fence(all) : all, ofGroup(facet.search));

  const order = [
    { by: count, descending: true },
    ...facet.order.map((sort) => ({ ...sort, by: ofGroup(sort.by) })),
  ];
  const first = plan.limit(plan.sort(found, order), Math.min(facet.limit ?? most, most));
  const place = defineWindow({ name: 'row_number', order }, 'place');
  const cells = [value.column, count, ...label].map(exported);
  return { input: plan.window(first, [place]), place: place.column, cells };
}
