import type { FilterTree } from '@lib/core';
import { group } from '../../tree.js';
import {
  entryOf,
  orEverything,
  UntranslatableError,
  type AdapterOptions,
  type Translation,
} from '../translation.js';
import { dateFilter, scalarFilter, setFilter, textFilter } from './column-filters.js';
import type { AgColumn, AgColumnFilter, AgFilterParams } from './model.js';

/**
 * The result of `api.getFilterModel()`.
 *
 * @example { state: { filterType: 'set', values: ['open'] } }
 */
export type AgFilterModel = Record<string, AgColumnFilter | null>;

/**
 * What the model of AG Grid does not tell.
 *
 * @example { filterParams: { cost: { inRangeInclusive: true } } }
 */
export interface AgGridOptions extends AdapterOptions {
  /** By column id. */
  filterParams?: Record<string, AgFilterParams>;
}

const JOINS = { AND: 'and', OR: 'or' } as const;

const FILTERS: Record<string, (model: AgColumnFilter, column: AgColumn) => Translation> = {
  text: textFilter,
  number: scalarFilter,
  bigint: scalarFilter,
  date: dateFilter,
  set: setFilter,
  multi: ({ filterModels }, column) =>
    group(
      'and',
      (filterModels ?? []).map((model) => translate(model, column)),
    ),
};

function translate(model: AgColumnFilter | null, column: AgColumn): Translation {
  if (!model) return undefined;
  const { filterType, operator, conditions } = model;
  if (!operator) return entryOf(FILTERS, 'filter type', filterType, column.id)(model, column);

  if (!conditions) {
    throw new UntranslatableError("a combined filter without 'conditions'", column.id);
  }
  const parts = conditions.map((part) => translate({ filterType, ...part }, column));
  return group(entryOf(JOINS, 'join operator', operator, column.id), parts);
}

/**
 * Translates the column filters of AG Grid.
 *
 * @example fromAgGrid(api.getFilterModel())
 */
export function fromAgGrid(
  model: AgFilterModel | null | undefined,
  options: AgGridOptions = {},
): FilterTree {
  if (typeof model?.filterType === 'string') {
    throw new UntranslatableError('the model of an advanced filter');
  }
  const columns = Object.entries(model ?? {}).map(([id, filter]) =>
    translate(filter, { ...options.filterParams?.[id], id, path: options.path?.(id) ?? id }),
  );
  return orEverything(group('and', columns));
}
