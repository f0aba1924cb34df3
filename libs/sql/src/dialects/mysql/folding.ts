import type { Primitive } from '../dialect.js';
import { type Escape, unfoldedPattern } from '../standard/folding.js';
import { valueOf } from '../standard/primitives.js';
import { ESCAPE, pattern } from '../standard/search.js';
import { matches } from './numbers.js';
import { collate, text } from './values.js';

const escape: Escape = (code) => `\\x{${code.toString(16)}}`;

/**
 * There is no function that decomposes a text, and LIKE under an accent-blind collation stumbles
 * over a combining accent. So text that is not ASCII is searched for every spelling of the part.
 */
export const containsFolded: Primitive = ([value], { args }, context) => {
  const [whole, part] = [collate(value), valueOf(args[1])];
  const inAscii = `LOWER(${whole}) LIKE ${text(pattern(part, 'anywhere'), context)} ${ESCAPE}`;
  const inAny = matches(value, unfoldedPattern(part, escape), context);
  return `CASE WHEN LENGTH(${whole}) = CHAR_LENGTH(${whole}) THEN ${inAscii} ELSE ${inAny} END`;
};
