import { derive } from '@lib/core';
import type { Primitive } from '../dialect.js';
import { anywhere, type Escape, unfoldedPattern } from '../standard/folding.js';
import { paramOf } from '../standard/primitives.js';
import { ESCAPE } from '../standard/search.js';
import { collate, text } from './values.js';

const escape: Escape = (code) => `\\x{${code.toString(16)}}`;
const unfolded = (part: string): string => unfoldedPattern(part, escape);

/**
 * There is no function that decomposes a text, and LIKE under an accent-blind collation stumbles
 * over a combining accent. So text that is not ASCII is searched for every spelling of the part.
 */
export const containsFolded: Primitive = ([value], { args }, context) => {
  const [whole, part] = [collate(value), paramOf(args[1])];
  const inAscii = `LOWER(${whole}) LIKE ${text(derive(part, anywhere), context)} ${ESCAPE}`;
  const inAny = `${whole} REGEXP ${text(derive(part, unfolded), context)}`;
  return `CASE WHEN LENGTH(${whole}) = CHAR_LENGTH(${whole}) THEN ${inAscii} ELSE ${inAny} END`;
};
