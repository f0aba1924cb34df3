import { ask, derive, reveal } from '@lib/core';
import type { Primitive } from '../dialect.js';
import { accentClass, anywhere, type Escape, unfoldedPattern } from '../standard/folding.js';
import { paramOf } from '../standard/primitives.js';
import { ESCAPE, upper } from '../standard/search.js';
import { cast } from './values.js';

const escape: Escape = (code) =>
  code > 0xffff
    ? `\\U${code.toString(16).padStart(8, '0')}`
    : `\\u${code.toString(16).padStart(4, '0')}`;

const ACCENT = `E'${accentClass(escape).replaceAll('\\', '\\\\')}'`;

/**
 * `foldText` in SQL. It is immutable and binds nothing, so that an index can be built on it. The
 * manual gives that index, and it serves only for as long as the two expressions are the same.
 */
function folded(text: string): string {
  const bare = `REGEXP_REPLACE(NORMALIZE(${text}, NFD), ${ACCENT}, '', 'g')`;
  const inFull = `NORMALIZE(REPLACE(LOWER(${bare}), CHR(962), CHR(963)), NFC)`;
  const isAscii = `OCTET_LENGTH(${text}) = LENGTH(${text})`;
  return `CASE WHEN ${isAscii} THEN LOWER(${text}) ELSE ${inFull} END`;
}

const isAscii = (text: string): boolean => /^[\0-\x7f]*$/.test(text);

export const containsFolded: Primitive = ([value], { args }, context) => {
  // A column's own collation may know the case of ASCII only, or refuse patterns.
  const text = `${cast(value, 'TEXT')} COLLATE "default"`;
  const like = context.bind(derive(paramOf(args[1]), anywhere));
  const test = `(${folded(text)} LIKE ${like} ${ESCAPE})`;
  if (ask(paramOf(args[1]), isAscii)) return test;
  const part = reveal(paramOf(args[1]));
  // In the locale C, LOWER knows only ASCII. The planner settles this CASE, so an index serves.
  const knowsCase = `LOWER(${context.bind(upper(part))}) = ${context.bind(part)}`;
  const byPattern = `${text} ~ ${context.bind(unfoldedPattern(part, escape))}`;
  return `CASE WHEN ${knowsCase} THEN ${test} ELSE ${byPattern} END`;
};
