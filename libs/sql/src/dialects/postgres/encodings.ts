// A database that is not in UTF-8 refuses a statement with a letter that its encoding lacks, and
// one in SQL_ASCII takes each byte for a letter. So there a text is searched as the hexadecimal
// digits of its UTF-8, by a regular expression that is all ASCII.
import { derive, foldText, type Given, type SearchPlace } from '@lib/core';
import type { RenderContext } from '../dialect.js';
import {
  type Range,
  rangesOf,
  type RegexSyntax,
  type Replacement,
  replacing,
  unfolded,
} from '../standard/folding.js';
import { fold, upper } from '../standard/search.js';
import { variantsOf } from '../standard/spellings.js';

const hexOf = (text: string): string => Buffer.from(text).toString('hex');

/** SQL_ASCII holds what the client sent. Converting that would fail on a byte that is no UTF-8. */
const inHex = (text: string, { encoding }: RenderContext): string =>
  `ENCODE(CONVERT_TO(${text}, '${encoding === 'SQL_ASCII' ? encoding : 'UTF8'}'), 'hex')`;

/** Lets a match begin at any byte, and not between its two digits. */
const ANY_BYTES = '^(?:..)*';

/** For `c3a8` and `c3a9` it gives `(?:c3a[89])`. */
function oneOf(ranges: readonly Range[]): string {
  const lastDigits = new Map<string, string>();
  for (const [first, last] of ranges) {
    for (let code = first; code <= last; code++) {
      const digits = hexOf(String.fromCodePoint(code));
      const start = digits.slice(0, -1);
      lastDigits.set(start, (lastDigits.get(start) ?? '') + digits.slice(-1));
    }
  }
  return `(?:${Array.from(lastDigits, ([start, ends]) => `${start}[${ends}]`).join('|')})`;
}

const SYNTAX: RegexSyntax = { oneOf, noneOf: (ranges) => `(?!${oneOf(ranges)})` };

/** A dash before each byte keeps REPLACE from matching between two digits. */
function replacedIn(hex: string, replacements: readonly Replacement[]): string {
  if (!replacements.length) return hex;
  const dashed = `REGEXP_REPLACE(${hex}, '..', E'-\\\\&', 'g')`;
  const write = (text: string): string => `'${hexOf(text).replace(/../g, '-$&')}'`;
  return `REPLACE(${replacing(dashed, replacements, write)}, '-', '')`;
}

/** The primitive `contains_folded`. */
export function foldedInBytes(text: string, part: Given<string>, context: RenderContext): string {
  const { regex, replacements } = unfolded(part, SYNTAX);
  const aligned = context.bind(derive(regex, (one) => ANY_BYTES + one));
  return `(${replacedIn(inHex(text, context), replacements)} ~ ${aligned})`;
}

function inAnyCase(letter: string): string {
  const small = fold(letter);
  const others = variantsOf(foldText(letter)).filter((other) => fold(other) === small);
  return oneOf(rangesOf([letter, small, upper(small), ...others]));
}

/** The primitive `search`. */
export function searchInBytes(
  text: string,
  part: Given<string>,
  { place, ignoresCase }: { place: SearchPlace; ignoresCase: boolean },
  context: RenderContext,
): string {
  const start = place === 'start' || place === 'whole' ? '^' : ANY_BYTES;
  const end = place === 'end' || place === 'whole' ? '$' : '';
  const spell = ignoresCase ? inAnyCase : hexOf;
  const regex = derive(part, (one) => start + Array.from(one, spell).join('') + end);
  return `(${inHex(text, context)} ~ ${context.bind(regex)})`;
}
