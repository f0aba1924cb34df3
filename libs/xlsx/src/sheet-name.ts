import { startOf } from './rows.js';

const LONGEST_NAME = 31;

/** Excel refuses a whole file for one sheet's name that breaks its rules. It reserves "History". */
export function sheetName(table: string, earlier: readonly string[]): string {
  const taken = [...earlier, 'History'].map((name) => name.toLowerCase());
  const allowed = table.replace(/[\\/?*:[\]'\p{C}]/gu, '_').trim() || 'Sheet';
  for (let number = 1; ; number++) {
    const suffix = number > 1 ? ` (${number})` : '';
    const name = startOf(allowed, LONGEST_NAME - suffix.length) + suffix;
    if (!taken.includes(name.toLowerCase())) return name;
  }
}
