import { derive } from '@lib/core';
import type { Primitive } from '../dialect.js';
import { anywhere, PERL_SYNTAX, replacing, unfolded } from '../standard/folding.js';
import { paramOf } from '../standard/primitives.js';
import { ESCAPE } from '../standard/search.js';
import { collate, text } from './values.js';

/** In characters of source. MariaDB's PCRE refuses what compiles to more than 64 kB. */
const LONG_REGEX = 30_000;

/** Writes each class of a long expression once, and calls it by its number. */
function withSubroutines(regex: string): string {
  if (regex.length < LONG_REGEX) return regex;
  const CLASS = /\[.*?\]/g;
  const classes = [...new Set(regex.match(CLASS))];
  const calls = regex.replace(CLASS, (one) => `(?${classes.indexOf(one) + 1})`);
  return `${calls}(?(DEFINE)${classes.map((one) => `(${one})`).join('')})`;
}

export const containsFolded: Primitive = ([value], { args }, context) => {
  const [whole, part] = [collate(value), paramOf(args[1])];
  const inAscii = `LOWER(${whole}) LIKE ${text(derive(part, anywhere), context)} ${ESCAPE}`;
  const { regex, replacements } = unfolded(part, PERL_SYNTAX);
  const subject = replacing(whole, replacements, (each) => text(each, context));
  const fitted = context.dialect.name === 'mariadb' ? derive(regex, withSubroutines) : regex;
  const inAny = `${subject} REGEXP ${text(fitted, context)}`;
  return `CASE WHEN LENGTH(${whole}) = CHAR_LENGTH(${whole}) THEN ${inAscii} ELSE ${inAny} END`;
};
