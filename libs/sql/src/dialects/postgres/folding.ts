import { ask, derive, foldText, type Given, IGNORED_MARKS, TYPED_AS } from '@lib/core';
import type { Primitive, RenderContext } from '../dialect.js';
import { anywhere, classSyntax, unfolded } from '../standard/folding.js';
import { paramOf } from '../standard/primitives.js';
import { ESCAPE, isAscii } from '../standard/search.js';
import { sequencesWith, variantsOf } from '../standard/spellings.js';
import { foldedInBytes } from './encodings.js';
import { cast } from './values.js';

const SYNTAX = classSyntax((code) =>
  code > 0xffff
    ? `\\U${code.toString(16).padStart(8, '0')}`
    : `\\u${code.toString(16).padStart(4, '0')}`,
);

const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;

const hasOnlyAscii = (text: string): string => `OCTET_LENGTH(${text}) = LENGTH(${text})`;

/** Without a locale this is quicker, and `I` becomes `i` in a Turkish database too. */
const asciiLower = (text: string): string => `LOWER(${text} COLLATE "C")`;

/** What LOWER leaves to do, also in the locale C. The first character stands for the others. */
const LETTERS = [...TYPED_AS, ['i', 'ı'], ['σ', 'ς'], ['ss', 'ßẞ']] as const;
const LIGATURES = LETTERS.filter(([plain]) => plain.length > 1);
const TRANSLATED = LETTERS.map(([plain, all]) =>
  plain.length > 1 ? [all.slice(1), all[0]] : [all, plain],
);
const FROM = quoted(TRANSLATED.map(([from]) => from).join(''));
const TO = quoted(TRANSLATED.map(([from, to]) => to.repeat(from.length)).join(''));
const MARK = `E'${SYNTAX.oneOf(IGNORED_MARKS).replaceAll('\\', '\\\\')}'`;

/**
 * Nearly `foldText`, decomposed. It is immutable and binds nothing, so that an index can be built
 * on it. The manual gives that index, which serves only while the two expressions are the same.
 */
function indexed(text: string): string {
  const bare = `REGEXP_REPLACE(NORMALIZE(${text}, NFKD), ${MARK}, '', 'g')`;
  const inFull = LIGATURES.reduce(
    (sql, [plain, [ligature]]) => `REPLACE(${sql}, '${ligature}', '${plain}')`,
    `TRANSLATE(LOWER(UPPER(${bare})), ${FROM}, ${TO})`,
  );
  return `CASE WHEN ${hasOnlyAscii(text)} THEN ${asciiLower(text)} COLLATE "default" ELSE ${inFull} END`;
}

/** Every character that a text which holds the part may have in its place. */
const spellingsIn = (part: string): string =>
  [...new Set(part + part.normalize('NFD'))]
    .flatMap((one) => [one, ...variantsOf(one), ...sequencesWith(one).flatMap(variantsOf)])
    .join(' ');

const decomposed = (text: string): string => foldText(text).normalize('NFD');

/** A condition that the index serves, and that every text with the part passes. */
function byIndex(text: string, part: Given<string>, context: RenderContext): string {
  const like = context.bind(derive(derive(part, decomposed), anywhere));
  const test = `${indexed(text)} LIKE ${like} ${ESCAPE}`;
  if (ask(part, isAscii)) return test;
  // The locale may not know these letters. The planner settles this CASE, so the index still serves.
  const sample = derive(part, spellingsIn);
  const expected = context.bind(derive(sample, decomposed));
  const foldsAlike = `${indexed(cast(context.bind(sample), 'TEXT'))} = ${expected}`;
  return `CASE WHEN ${foldsAlike} THEN ${test} ELSE TRUE END`;
}

const inAscii = (text: string, part: Given<string>, context: RenderContext): string =>
  `${asciiLower(text)} LIKE ${context.bind(derive(part, anywhere))} ${ESCAPE}`;

function inUtf8(text: string, part: Given<string>, context: RenderContext): string {
  const { regex, replacements } = unfolded(part, SYNTAX);
  const subject = replacements.reduce(
    (sql, [from, to]) => `REPLACE(${sql}, ${context.bind(from)}, ${context.bind(to)})`,
    text,
  );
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
