import {
  ask,
  derive,
  type Given,
  isAscii,
  type PrimitiveName,
  reveal,
  type SearchPlace,
} from '@lib/core';
import type { RenderContext, Primitive } from '../dialect.js';
import { chain, isValue, paramOf, valueOf } from '../standard/primitives.js';
import { ESCAPE, fold, pattern, patternPieces, upper } from '../standard/search.js';
import { searchInBytes } from './encodings.js';
import { exactly } from './floats.js';
import { containsFolded } from './folding.js';
import { cast } from './values.js';

/** A column's own collation may know the case of ASCII only, or refuse patterns. */
const searchable = (text: string): string => `${cast(text, 'TEXT')} COLLATE "default"`;

/**
 * Folds the letters of the pattern itself, for a database whose locale is `C`, and for the two
 * small sigmas.
 */
function foldedByHand(text: string, like: string, context: RenderContext): string {
  const letters = [...new Set(fold(like).replace(/[\0-\x7f]/g, ''))];
  const [from, to] = [`${upper(letters.join(''))}ς`, `${letters.join('')}σ`];
  return (
    `TRANSLATE(LOWER(${text}), ${context.bind(from)}, ${context.bind(to)}) ` +
    `LIKE ${context.bind(fold(like))} ${ESCAPE}`
  );
}

const patternOf = (part: Given<string>, place: SearchPlace): Given<string> =>
  derive(part, (text) => pattern(text, place));

export const TEXT = {
  search([whole, part], { args }, context) {
    const [text, place, ignoresCase] = [
      searchable(whole),
      valueOf<SearchPlace>(args[2]),
      valueOf<boolean>(args[3]),
    ];
    if (context.encoding && isValue(args[1]) && !ask(paramOf(args[1]), isAscii)) {
      return searchInBytes(text, paramOf(args[1]), { place, ignoresCase }, context);
    }
    const like = isValue(args[1]) ? patternOf(paramOf(args[1]), place) : undefined;
    const against =
      like === undefined ? searchable(chain('||', patternPieces(part, place))) : context.bind(like);
    const test = `(${text} ${ignoresCase ? 'ILIKE' : 'LIKE'} ${against} ${ESCAPE})`;
    if (!ignoresCase || like === undefined || ask(like, isAscii)) return test;
    const spelled = reveal(like);
    const byHand = `(${foldedByHand(text, spelled, context)})`;
    // The planner settles this CASE, so a trigram index still serves the ILIKE.
    return fold(spelled).includes('σ')
      ? byHand
      : `CASE WHEN LOWER(${context.bind('Ж')}) = ${context.bind('ж')} ` +
          `THEN ${test} ELSE ${byHand} END`;
  },
  contains_folded: containsFolded,
  // SQL cannot raise an error of its own, but REPEAT refuses this length without building it.
  unless_too_long: ([isTooLong, text]) =>
    `CASE REPEAT('x', CASE WHEN ${isTooLong} THEN 2147483647 ELSE 0 END) WHEN '' THEN ${text} END`,
  regex: ([text, regex]) => `(${searchable(text)} ~ ${regex})`,
  iregex: ([text, regex]) => `(${searchable(text)} ~* ${regex})`,
  substr: ([text, ...positions]) =>
    `SUBSTR(${[text, ...positions.map((position) => cast(position, 'INT4'))].join(', ')})`,
  spelling: ([text]) => `ENCODE(TEXTSEND(${cast(text, 'TEXT')}), 'hex')`,
  to_text([value], { args }) {
    const [{ type }] = args;
    if (type.kind === 'date') return `TO_CHAR(${cast(value, 'TIMESTAMP')}, 'YYYY-MM-DD')`;
    return cast(type.kind === 'float' ? exactly(value, args[0]) : value, 'TEXT');
  },
  // A cast alone would also take 03/04/2024, by the session's date style.
  to_date: ([text]) =>
    cast(
      `CASE WHEN ${searchable(text)} !~ '^[0-9]{4}-[0-9]{2}-[0-9]{2}$' ` +
        `THEN 'x' || MD5(${text}) ELSE ${text} END`,
      'DATE',
    ),
} satisfies Partial<Record<PrimitiveName, Primitive>>;
