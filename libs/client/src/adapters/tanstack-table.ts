import type { FilterTree, RowsRequest } from '@lib/core';
import { condition, group, or } from '../tree.js';
import {
  entryOf,
  equalsAnyCase,
  isUnset,
  UntranslatableError,
  type AdapterOptions,
  type Operator,
} from './translation.js';

/**
 * The parts of a TanStack Table's state that choose its rows.
 *
 * @example { sorting: [{ id: 'cost', desc: true }], pagination: { pageIndex: 0, pageSize: 20 } }
 */
export interface TanStackState {
  pagination?: { pageIndex: number; pageSize: number };
  sorting?: readonly { id: string; desc: boolean }[];
  columnFilters?: readonly { id: string; value: unknown }[];
  globalFilter?: unknown;
}

/** What is read of a column definition. */
interface Column {
  id?: string;
  accessorKey?: unknown;
  filterFn?: unknown;
  columns?: readonly Column[];
}

/**
 * What a TanStack Table's state does not tell.
 *
 * @example { columns: [{ accessorKey: 'cost', filterFn: 'inNumberRange' }] }
 */
export interface TanStackOptions extends AdapterOptions {
  /** The table's columns. Their `accessorKey`s are selected, and their `filterFn`s followed. */
  columns: readonly Column[];
  /** By column id, the tree for a filter's value, where `filterFn` is not a built-in's name. */
  filters?: Record<string, (value: unknown) => FilterTree | undefined>;
}

const compare = (operator: string) => (path: string, value: unknown) =>
  condition(path, operator, value);

const inList = (operator: string) => (path: string, values: unknown) =>
  (values as unknown[]).length ? condition(path, operator, values) : undefined;

/** In its orderings, the table reads a null as 0. */
const ordering =
  (operator: string, holdsForZero: (value: number) => boolean): Operator =>
  (path, value) => {
    if (isUnset(value)) return undefined;
    const comparison = condition(path, operator, value);
    return holdsForZero(Number(value)) ? or(comparison, condition(path, 'is_null')) : comparison;
  };

const ORDERINGS = {
  greaterThan: ordering('>', (value) => 0 > value),
  greaterThanOrEqualTo: ordering('>=', (value) => 0 > value),
  lessThan: ordering('<', (value) => 0 <= value),
  lessThanOrEqualTo: ordering('<=', (value) => 0 <= value),
};

/** Where the ends are crossed, the table ignores the upper one. */
const between =
  (above: Operator, below: Operator): Operator =>
  (path, value) => {
    const [low, high] = value as unknown[];
    const isCrossed = !isUnset(low) && Number(low) > Number(high);
    return group('and', [above(path, low), isCrossed ? undefined : below(path, high)]);
  };

/** A range includes its ends, may be open at either, and may have them in any order. */
const range =
  (read: (end: never) => number, write: (end: number) => unknown): Operator =>
  (path, value) => {
    const ends = (value as never[]).map((end) => (isUnset(end) ? NaN : read(end)));
    const [low, high] = ends[0] > ends[1] ? ends.reverse() : ends;
    const bound = (operator: string, end: number) =>
      isUnset(end) ? undefined : condition(path, operator, write(end));
    return group('and', [bound('>=', low), bound('<=', high)]);
  };

const FILTER_FNS: Record<string, Operator> = {
  includesString: compare('*'),
  includesStringSensitive: compare('contains_case'),
  equalsString: (path, value) => equalsAnyCase(path, String(value)),
  equalsStringSensitive: compare('='),
  startsWith: compare('starts_with'),
  endsWith: compare('ends_with'),
  equals: compare('='),
  weakEquals: compare('='),
  empty: (path, wanted) => (wanted ? condition(path, '=', '') : undefined),
  notEmpty: (path, wanted) => (wanted ? condition(path, '!=', '') : undefined),
  ...ORDERINGS,
  between: between(ORDERINGS.greaterThan, ORDERINGS.lessThan),
  betweenInclusive: between(ORDERINGS.greaterThanOrEqualTo, ORDERINGS.lessThanOrEqualTo),
  inNumberRange: range(parseFloat, Number),
  inDateRange: range(
    (end: string) => new Date(end).getTime(),
    (time) => new Date(time),
  ),
  arrHas: inList('in'),
  arrIncludes: (path, value) => inList('has_any')(path, [value].flat()),
  arrIncludesSome: inList('has_any'),
  arrIncludesAll: inList('has_all'),
};

/** The table picks `auto` by a column's first cell. Here the filter's value must tell. */
function automatic(value: unknown, id: string): string {
  if (!Array.isArray(value)) return typeof value === 'string' ? 'includesString' : 'equals';
  const isRange = value.length <= 2 && value.every((end) => isUnset(end) || Number.isFinite(+end));
  if (isRange) return 'inNumberRange';
  throw new UntranslatableError("a list without the column's filterFn", id);
}

const leavesOf = (columns: readonly Column[]): Column[] =>
  columns.flatMap((column) => (column.columns ? leavesOf(column.columns) : [column]));

const keyOf = ({ accessorKey }: Column) =>
  typeof accessorKey === 'string' ? accessorKey : undefined;

/**
 * The request for the rows that a TanStack Table shows in this state, with their count. The global
 * filter becomes the resource's search.
 *
 * @example api.send({ resource: 'ticket', rows: fromTanStackTable(state, { columns }) })
 */
export function fromTanStackTable(state: TanStackState, options: TanStackOptions): RowsRequest {
  const { pagination, sorting = [], columnFilters = [], globalFilter } = state;
  const { path = (field) => field, filters = {} } = options;
  const columns = leavesOf(options.columns);
  const columnOf = (id: string): Column =>
    columns.find((column) => (column.id ?? keyOf(column)?.replaceAll('.', '_')) === id) ?? {};
  const pathOf = (id: string) => path(keyOf(columnOf(id)) ?? id);

  const conditions = columnFilters.map(({ id, value }) => {
    if (isUnset(value)) return undefined;
    if (Object.hasOwn(filters, id)) return filters[id](value);
    const { filterFn = 'auto' } = columnOf(id);
    if (typeof filterFn !== 'string') throw new UntranslatableError('a filter function', id);
    const name = filterFn === 'auto' ? automatic(value, id) : filterFn;
    return entryOf(FILTER_FNS, 'filter function', name, id)(pathOf(id), value);
  });

  const selected = columns.flatMap((column) => keyOf(column) ?? []);
  return {
    select: selected.length ? [...new Set(selected)] : undefined,
    filters: group('and', conditions),
    search: isUnset(globalFilter) ? undefined : `${globalFilter as string}`,
    order_by: sorting.map(({ id, desc }) => (desc ? '-' : '') + pathOf(id)),
    page: pagination && { size: pagination.pageSize, number: pagination.pageIndex + 1 },
    count: true,
  };
}
