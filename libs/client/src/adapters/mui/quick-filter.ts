import type { FilterTree } from '@lib/core';
import { condition } from '../../tree.js';
import { group, UntranslatableError, type Translation } from '../translation.js';
import type { MuiColumn } from './model.js';
import { optionValue } from './operators.js';

type Search = (path: string, word: string, column: MuiColumn) => Translation;

const inText: Search = (path, word) => condition(path, '*', word);

const labelOf = (option: unknown) =>
  String(typeof option === 'object' && option && 'label' in option ? option.label : option);

/** By column type. The grid also searches dates as the browser prints them, which no server can do. */
const SEARCHES: Record<string, Search | undefined> = {
  string: inText,
  longText: inText,
  custom: inText,
  number: (path, word) =>
    Number.isFinite(Number(word)) ? condition(path, '=', Number(word)) : undefined,
  singleSelect: (path, word, { field, valueOptions }) => {
    if (!Array.isArray(valueOptions))
      throw new UntranslatableError('a quick filter without a list of options', field);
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
): FilterTree {
  const found = columns.map((column) =>
    SEARCHES[column.type ?? 'string']?.(path(column.field), word, column),
  );
  return group('or', found) ?? condition('pk', 'in', []);
}
