import type { FilterTree } from '@lib/core';
import { condition, or } from '../../tree.js';
import { isUnset, oneOfAnyCase } from '../translation.js';
import type { AgColumn, AgColumnFilter } from './model.js';

/** The keys of numbers and dates, which are compared as such: the key `5` is the decimal 5.00. */
const IS_NO_WORD = /^[-+]?\d[\d.:TZ+ -]*$/;

/** The grid ignores letter case, and lists null and the empty text together as its blank. */
export function setFilter({ values = [] }: AgColumnFilter, column: AgColumn): FilterTree {
  const { path, caseSensitive } = column;
  const keys = values.filter((value) => !isUnset(value));
  const isWord = (key: unknown): key is string =>
    !caseSensitive && typeof key === 'string' && !IS_NO_WORD.test(key);
  const others = keys.filter((key) => !isWord(key));
  return or(
    condition(path, 'in', others),
    ...(keys.some(isWord) ? [oneOfAnyCase(path, keys.filter(isWord))] : []),
    ...(values.some(isUnset) ? [condition(path, '=', '')] : []),
  );
}
