import type { FilterTree } from '@lib/core';
import { group } from '../../tree.js';
import { entryOf, orEverything, UntranslatableError, type AdapterOptions } from '../translation.js';
import type { MuiColumn, MuiFilterModel } from './model.js';
import { OPERATORS } from './operators.js';
import { searchFor, type QuickFilters } from './quick-filter.js';

/**
 * What the model of the MUI X Data Grid does not tell.
 *
 * @example { columns: [{ field: 'title' }, { field: 'cost', type: 'number' }] }
 */
export interface MuiOptions extends AdapterOptions {
  /** The grid's columns. What an operator means depends on the column's type. */
  columns: readonly MuiColumn[];
  /** The quick filter skips the columns that this hides. */
  columnVisibilityModel?: Record<string, boolean>;
  /** By field, how a column with a `getApplyQuickFilterFn` of its own looks for a word. */
  quickFilters?: QuickFilters;
}

const logic = (name = 'and') => entryOf({ and: 'and', or: 'or' } as const, 'logic operator', name);

/**
 * Translates the filter model of the MUI X Data Grid, quick filter included.
 *
 * @example fromMuiDataGrid(filterModel, { columns })
 */
export function fromMuiDataGrid(model: MuiFilterModel, options: MuiOptions): FilterTree {
  const { columns, columnVisibilityModel, path = (field: string) => field } = options;

  const items = model.items.map(({ field, operator, value }) => {
    if (!field || !operator) return undefined;
    const column = columns.find((candidate) => candidate.field === field);
    if (!column) throw new UntranslatableError('a filter without a column', field);
    const operators = entryOf(OPERATORS, 'column type', column.type ?? 'string', field);
    return entryOf(operators, 'operator', operator, field)(path(field), value);
  });

  const searched = columns.filter(
    ({ field }) =>
      model.quickFilterExcludeHiddenColumns === false || columnVisibilityModel?.[field] !== false,
  );
  const words = (model.quickFilterValues ?? [])
    .filter(Boolean)
    .map((word) => searchFor(String(word), searched, path, options.quickFilters));

  return orEverything(
    group('and', [
      group(logic(model.logicOperator), items),
      group(logic(model.quickFilterLogicOperator), words),
    ]),
  );
}
