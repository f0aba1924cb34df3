import type { FilterTree } from '@lib/core';
import { condition, group } from '../../tree.js';
import { exactNumber, UntranslatableError, type Translation } from '../translation.js';
import type { MuiColumn } from './model.js';
import { optionValue } from './operators.js';

export type QuickFilters = Record<string, (word: string) => FilterTree | undefined>;

type Search = (path: string, word: string, column: MuiColumn) => Translation;
type CellTest = (value: unknown, row: object, column: object, apiRef: object) => boolean;

const inText: Search = (path, word) => condition(path, '*', word);

const labelOf = (option: unknown) =>
  String(typeof option === 'object' && option && 'label' in option ? option.label : option);

/** By column type. The grid also searches dates as the browser prints them, which we cannot. */
const SEARCHES: Record<string, Search | undefined> = {
  string: inText,
  longText: inText,
  custom: inText,
  number(path, word) {
    if (!Number.isFinite(Number(word))) return undefined;
    return condition(path, '=', /^-?\d+$/.test(word) ? word : exactNumber(Number(word)));
  },
  singleSelect(path, word, { field, valueOptions }) {
    if (!Array.isArray(valueOptions)) {
      throw new UntranslatableError('a quick filter without a list of options', field);
    }
    const matches = valueOptions.filter((option) =>
      labelOf(option).toLowerCase().includes(word.toLowerCase()),
    );
    return condition(path, 'in', matches.map(optionValue));
  },
};

/** Selects the rows that show the word in any of the columns. */
export function searchFor(
  word: string,
  columns: readonly MuiColumn[],
  path: (field: string) => string,
  own: QuickFilters = {},
): FilterTree {
  const found = columns.map((column) => {
    const { field, type = 'string' } = column;
    if (Object.hasOwn(own, field)) return own[field](word);
    return isSearched(column, word) ? SEARCHES[type]?.(path(field), word, column) : undefined;
  });
  return group('or', found) ?? condition('pk', 'in', []);
}

/**
 * A column's `getApplyQuickFilterFn` gives null to stay out of the search, or else a test for a
 * cell. The columns that come from the grid's API all have one, so the test is tried on a few
 * cells. If it answers as the grid's own does, it is that one. Any other is code that cannot be
 * sent to a server.
 */
function isSearched(column: MuiColumn, word: string): boolean {
  if (!column.getApplyQuickFilterFn) return true;
  const cells: [cell: unknown, passes: boolean][] =
    column.type === 'number'
      ? [-1, 0, 1].map((step) => {
          const cell = (Number(word) || 0) + step;
          return [cell, cell === Number(word)];
        })
      : [word, `(${word})`, word.replace(/[a-z]/g, (letter) => letter.toUpperCase()), ''].map(
          (cell) => [cell, cell !== ''],
        );
  const apiFor = (cell: unknown) => ({ current: { getRowFormattedValue: () => cell } });

  try {
    const getTest = column.getApplyQuickFilterFn as (...args: unknown[]) => unknown;
    const test = getTest(word, column, apiFor(null)) as CellTest | null | undefined;
    if (!test) return false;
    if (cells.every(([cell, passes]) => test(cell, {}, column, apiFor(cell)) === passes)) {
      return true;
    }
  } catch {
    // A test that needs a real row or a real grid is not the grid's own either.
  }
  throw new UntranslatableError("a column's own quick filter", column.field);
}
