// SQLite itself takes any escape. But sql.js cuts a text at NUL, and half of a surrogate pair does
// not come back from a cursor as it left.
import * as escapes from '../standard/escapes.js';

const { short, long } = escapes.BACKSLASH;

function replacer(replacement: escapes.Replacement): (json: string) => string {
  const [pattern, by] = replacement((n) => `$${n}`);
  const regex = new RegExp(pattern.replace('(?i)', ''), 'gi');
  // JavaScript has no escapes in what replaces a match.
  return (json) => json.replace(regex, by.replaceAll(short, '\\'));
}

const mend = replacer(escapes.toStandIns(`0000|${escapes.HALF_A_PAIR}`));

export const withStandIns = (json: string): string =>
  mend(json.replaceAll(short, long)).replaceAll(long, short);

export const withoutStandIns = replacer(escapes.fromStandIns);

export const readJson = (column: string): string =>
  `CASE WHEN INSTR(${column}, '\\u') THEN cf_with_stand_ins(JSON(${column})) ` +
  `ELSE JSON(${column}) END`;

export const restoredJson = (json: string): string =>
  `CASE WHEN INSTR(${json}, '\\u0001') THEN cf_without_stand_ins(${json}) ELSE ${json} END`;
