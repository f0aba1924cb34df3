// A search is decided by the text's own spellings, as on the other servers. In UTF-8 a second
// condition follows, which only repeats the first in a form that a trigram index can serve.
import { ask, derive, foldText, type Given, IGNORED_MARKS, isAscii, TYPED_AS } from '@lib/core';
import type { Primitive, RenderContext } from '../dialect.js';
import { anywhere, classSyntax, replacing, unfolded } from '../standard/folding.js';
import { paramOf } from '../standard/primitives.js';
import { ESCAPE } from '../standard/search.js';
import { sequencesWith, variantsOf } from '../standard/spellings.js';
import { foldedInBytes } from './encodings.js';
import { cast } from './values.js';

const SYNTAX = classSyntax((code) =>
  code > 0xffff
    ? `\\U${code.toString(16).padStart(8, '0')}`
    : `\\u${code.toString(16).padStart(4, '0')}`,
);

const hasOnlyAscii = (text: string): string => `OCTET_LENGTH(${text}) = LENGTH(${text})`;

/** Without a locale this is quicker, and `I` becomes `i` in a Turkish database too. */
const asciiLower = (text: string): string => `LOWER(${text} COLLATE "C")`;

/** The index leaves quotes as they are, and its pattern takes any character in their place. */
const QUOTE = /['"]/g;

/** What LOWER leaves to do. In the locale C it also leaves their capitals. */
const LETTERS = [...TYPED_AS.filter(([plain]) => !plain.match(QUOTE)), ['ss', 'ßẞ']];
const REPLACED = [['i', 'ı'], ['σ', 'ς'], ...LETTERS.filter(([plain]) => plain.length > 1)];
/** The capital of a ligature becomes the small one. */
const TRANSLATED = LETTERS.map(([plain, all]) =>
  plain.length > 1 ? [all.slice(1), all[0]] : [all, plain],
);
const FROM = TRANSLATED.map(([from]) => from).join('');
const TO = TRANSLATED.map(([from, to]) => to.repeat(from.length)).join('');
const MARK = `E'${SYNTAX.oneOf(IGNORED_MARKS).replaceAll('\\', '\\\\')}'`;

/**
 * Nearly `foldText`, decomposed. It is immutable and binds nothing, so that an index can be built
 * on it. The manual gives that index, which serves only while the two expressions are the same.
 */
function indexed(text: string): string {
  const parts = `NORMALIZE(${text}, NFKD)`;
  const bare = `LOWER(UPPER(REGEXP_REPLACE(${parts}, ${MARK}, '', 'g')))`;
  // TRANSLATE compares every character with every letter, so it gets them only if it needs them.
  const needed = `CASE WHEN ${parts} ~ '[${FROM}]' THEN '${FROM}' ELSE '' END`;
  const inFull = REPLACED.reduce(
    (sql, [plain, [letter]]) => `REPLACE(${sql}, '${letter}', '${plain}')`,
    `TRANSLATE(${bare}, ${needed}, '${TO}')`,
  );
  const ifAscii = `${asciiLower(text)} COLLATE "default"`;
  return `CASE WHEN ${hasOnlyAscii(text)} THEN ${ifAscii} ELSE ${inFull} END`;
}

/** Every character that a text which holds the part may have in its place. */
const spellingsIn = (part: string): string =>
  [...new Set(part + part.normalize('NFD'))]
    .flatMap((one) => [one, ...variantsOf(one), ...sequencesWith(one).flatMap(variantsOf)])
    .join(' ');

const asIndexed = (text: string): string =>
  anywhere(foldText(text).normalize('NFD')).replace(QUOTE, '_');

/** A condition that the index serves, and that every text with the part passes. */
function byIndex(text: string, part: Given<string>, context: RenderContext): string {
  const holds = (whole: string, sought: Given<string>): string =>
    `${indexed(whole)} LIKE ${context.bind(derive(sought, asIndexed))} ${ESCAPE}`;
  if (ask(part, isAscii)) return holds(text, part);
  // The locale may not know these letters. The planner settles this CASE, so the index serves.
  const sample = derive(part, spellingsIn);
  const foldsAlike = holds(cast(context.bind(sample), 'TEXT'), sample);
  return `CASE WHEN ${foldsAlike} THEN ${holds(text, part)} ELSE TRUE END`;
}

const inAscii = (text: string, part: Given<string>, context: RenderContext): string =>
  `${asciiLower(text)} LIKE ${context.bind(derive(part, anywhere))} ${ESCAPE}`;

function inUtf8(text: string, part: Given<string>, context: RenderContext): string {
  const { regex, replacements } = unfolded(part, SYNTAX);
  const subject = replacing(text, replacements, (each) => context.bind(each));
  const test =
    `CASE WHEN ${hasOnlyAscii(text)} THEN ${inAscii(text, part, context)} ` +
    `ELSE ${subject} ~ ${context.bind(regex)} END`;
  // Without an index, the slower condition is computed only for the rows that were found.
  return `(${test} AND ${byIndex(text, part, context)})`;
}

function inOtherEncoding(text: string, part: Given<string>, context: RenderContext): string {
  const ifAscii = ask(part, isAscii) ? inAscii(text, part, context) : 'FALSE';
  return (
    `CASE WHEN ${text} !~ E'[^\\\\x01-\\\\x7f]' THEN ${ifAscii} ` +
    `ELSE ${foldedInBytes(text, part, context)} END`
  );
}

export const containsFolded: Primitive = ([value], { args }, context) => {
  // A column's own collation may know the case of ASCII only, or refuse patterns.
  const [text, part] = [`${cast(value, 'TEXT')} COLLATE "default"`, paramOf(args[1])];
  return (context.encoding ? inOtherEncoding : inUtf8)(text, part, context);
};
