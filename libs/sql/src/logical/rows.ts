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
import type { Column, Expr, IncludedRows, Limits, Path, RowSet, RowsQuery, Sort } from '@lib/core';
import { exported, type Plan } from './build.js';
import { columnFor, columnsIn, define, defineWindow, keep, unionAll } from './columns.js';
import { countingParts, type Part } from './facets.js';
import * as plan from './nodes.js';
import type { Definition, Rel } from './nodes.js';

const { and, int, isNull, isPresent, OPAQUE, rebase, retype, ROW_CELLS } = core;

export function buildRows(query: RowsQuery, limits: Limits): Plan {
  const sets = core.partsOf(query);
  const order = query.slice.backwards ? query.order.flatMap(reversed) : query.order;
  if (sets.length === 1) {
    const rows = query.slice.limit ? pageOf(query, query.slice.limit) : selected(query);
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
  const page = pageOf(query, query.slice.limit ?? most);
  const place = defineWindow({ name: 'row_number', order }, 'place');
  const values = query.values.map((value) => define(exported(value)));
  const input = plan.project(plan.window(page, [place]), [keep(place.column), ...values]);
  const parts = new Map<core.RowsPartOf, Part>([
    [query, { input, place: place.column, cells: columnsIn(values) }],
    ...includedParts(query, page, most),
    ...countingParts(query, most),
  ]);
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

function selected({ table, visible, filter }: RowsQuery, also: Expr = core.TRUE): Rel {
  return plan.filter({ kind: 'scan', table, visible }, and([filter, also]));
}

/**
 * The rows of the page, not yet sorted. They are chosen first, so that the joins, subqueries and
 * conversions for what they show are done for a page's rows, and not for all that are sorted.
 */
function pageOf(query: RowsQuery, limit: number): Rel {
  const { offset, backwards } = query.slice;
  const columns = columnsReadBy([...query.values, ...query.order.map(({ by }) => by)]);
  const first = (rows: Rel, order: readonly Sort[], most: number, skip = 0): CarriedRows => {
    const carried = carry(columns, []);
    const sorted = plan.sort(rows, backwards ? order.flatMap(reversed) : order);
    return { carried, rel: plan.limit(plan.project(sorted, carried), most, skip) };
  };

  const runs = runsOf(query);
  let page: CarriedRows;
  if (runs.length === 1) {
    page = first(selected(query, runs[0].where), runs[0].order, limit, offset);
  } else {
    const starts = runs.map(({ where, order }) => first(selected(query, where), order, limit));
    const both = unionAll(
      starts.map(({ rel, carried }) => ({ input: rel, values: columnsIn(carried) })),
    );
    page = first(bind(both, columns, both.columns), query.order, limit);
  }
  const rel = query.lists.length ? plan.shared('page', page.rel) : page.rel;
  return bind(rel, columns, columnsIn(page.carried));
}

interface CarriedRows {
  readonly rel: Rel;
  readonly carried: readonly Definition[];
}

/** Rows that an index can give in their order, from a point on. */
interface Run {
  readonly where: Expr;
  readonly order: readonly Sort[];
}

/**
 * Nulls come last in both directions, but an index has them at one end, and cannot start a scan
 * from `cost < 50 OR cost IS NULL`. So where the first sort is on an indexed column that may be
 * null, the rows with a value and the rows without one are read apart, a page of each.
 */
function runsOf({ order, slice }: RowsQuery): Run[] {
  const [first, ...rest] = order;
  const by = first?.by;
  const isIndexed = by?.kind === 'column' && !by.path.length && by.column.indexed;
  const { amongValues, amongNulls } = slice.beyond;
  if (!isIndexed || !by.column.nullable || slice.offset) {
    return [{ where: core.or([amongValues, amongNulls]), order }];
  }
  const neverNull = { ...first, by: core.column([], { ...by.column, nullable: false }) };
  const runs = [
    { where: and([isPresent(by), amongValues]), order: [neverNull, ...rest] },
    { where: and([isNull(by), amongNulls]), order: rest },
  ].filter(({ where }) => !core.isFalse(where));
  return runs.length ? runs : [{ where: core.FALSE, order }];
}

/** The rows of every to-many include under a row set. `parents` are that set's rows. */
function includedParts({ lists }: RowSet, parents: Rel, most: number): [IncludedRows, Part][] {
  return lists.flatMap((list) => {
    const { path, order, limit } = list;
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
    const isKept = limit ? core.test('<=', place.column, int(Math.min(limit, most))) : core.TRUE;
    const kept = plan.limit(plan.filter(numbered, isKept), most);
    const rel = list.lists.length ? plan.shared('included', kept) : kept;
    const input = bind(rel, columns, columnsIn(carried));

    const cells = [...columnsIn(parentCells), ...list.values.map(exported)];
    return [[list, { input, place: place.column, cells }], ...includedParts(list, input, most)];
  });
}

/** Takes a table's columns, as they are stored, past a node at which paths end. */
const carry = (columns: readonly Column[], path: Path): Definition[] =>
  columns.map((column) => define(retype(core.column(path, column), OPAQUE), column.name));

/** Makes paths start from the columns that `carry` took along. */
function bind(input: Rel, columns: readonly Column[], values: readonly core.Ref[]): Rel {
  const fields = columns.map((column, i) => ({ path: [], column, value: values[i] }));
  return { kind: 'bind', input, fields, stored: true, visible: core.TRUE };
}

/** The columns of a row that some values read, or that their relations join on. */
function columnsReadBy(values: readonly Expr[]): Column[] {
  const columns = new Set<Column>();
  const follow = ([{ link }]: Path): void => {
    for (const [from] of link.on) columns.add(from);
    if (link.list) visit(link.list, 0);
  };
  // `depth` counts the subqueries around a part. Only `outer` leads back from one to the row.
  const visit = (expr: Expr, depth: number): void => {
    if (expr.kind === 'outer') return visit(expr.operand, depth - 1);
    if (expr.kind === 'column' && !depth) {
      if (expr.path.length) follow(expr.path);
      else columns.add(expr.column);
    }
    if (expr.kind === 'some' || expr.kind === 'related') {
      if (!depth) follow([...expr.from, ...expr.path]);
      const picked = expr.kind === 'related' ? [expr.value, ...expr.order.map(({ by }) => by)] : [];
      for (const part of [expr.where, ...picked]) visit(part, depth + 1);
    }
    for (const child of core.childrenOf(expr)) visit(child, depth);
  };
  for (const value of values) visit(value, 0);
  return [...columns];
}
