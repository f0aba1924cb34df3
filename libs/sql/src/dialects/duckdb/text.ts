import { ask, derive, once, type PrimitiveName, type SearchPlace } from '@lib/core';
import type { SqlExpr } from '../../ast/expr.js';
import type { Primitive, RenderContext } from '../dialect.js';
import { PERL_SYNTAX, rangesOf, replacing, unfolded } from '../standard/folding.js';
import { isValue, paramOf, valueOf } from '../standard/primitives.js';
import { fold } from '../standard/search.js';
import * as facts from './facts.js';
import { kindOf, operandsOf, traced } from './origins.js';

const { cast, DEFAULT_COLLATION, refuse, unless } = facts;

const SEARCHES: Record<SearchPlace, (whole: string, part: string) => string> = {
  anywhere: (whole, part) => `CONTAINS(${whole}, ${part})`,
  start: (whole, part) => `STARTS_WITH(${whole}, ${part})`,
  end: (whole, part) => `ENDS_WITH(${whole}, ${part})`,
  whole: (whole, part) => `(${whole} = ${part})`,
};

const isAscii = (text: string): string => `STRLEN(${text}) = LENGTH(${text})`;
const hasSigma = (text: string): boolean => fold(text).includes('σ');
const classes = new Map<string, string>();

export const bindText = (text: unknown, context: RenderContext): string =>
  cast(context.bind(text), 'VARCHAR');

/** What depends on a collation: the order of texts, and the case of their letters. */
export class Texts {
  constructor(private readonly facts: facts.Facts) {}

  /** Those of the columns that a text is made from. Any of them goes before the default. */
  private readonly ownCollations = traced<readonly string[]>((expr, of) => {
    if (!['text', 'enum', 'list'].includes(kindOf(expr))) return [];
    const own = expr.kind === 'table-column' && this.facts.column(expr.column)?.collation;
    return own ? [own] : [...new Set(operandsOf(expr).flatMap(of))];
  });

  collationOf(values: readonly SqlExpr[]): string {
    const [collation = DEFAULT_COLLATION, other] = new Set(values.flatMap(this.ownCollations));
    return other ? refuse('texts of two collations') : collation;
  }

  /** Whether DuckDB puts these values in PostgreSQL's order by itself. */
  sortAlike(values: readonly SqlExpr[]): boolean {
    const kinds = values.map(kindOf);
    if (kinds.includes('json') || kinds.includes('enum')) refuse('the order of JSON or an enum');
    return !kinds.includes('text') || this.facts.collation(this.collationOf(values)).isBytewise;
  }

  /** What to compare in the place of one of these values. */
  sortKey(sql: string, among: readonly SqlExpr[], context: RenderContext): string {
    if (this.sortAlike(among)) return sql;
    const collation = bindText(this.collationOf(among), context);
    const run = `GETVARIABLE('${facts.RUN_VARIABLE}')`;
    return `${facts.RANK_FUNCTION}(${run}, ${collation}, ' ' || ${sql})`;
  }

  /** The value, unless the text has a letter whose case PostgreSQL changes in another way. */
  private casedAlike(value: string, text: string, to: 'lower' | 'upper', collation: string) {
    const letters = this.facts.collation(collation).unlike[to];
    if (!letters) return value;
    if (letters < '\x80') refuse('the case of letters in this locale');
    const pattern = once(classes, letters, () => PERL_SYNTAX.oneOf(rangesOf(letters)));
    const hasOne = `NOT ${isAscii(text)} AND REGEXP_MATCHES(${text}, '${pattern}')`;
    return unless(hasOne, 'the case of a letter', value);
  }

  private inCase(to: 'lower' | 'upper', text: string, collation = DEFAULT_COLLATION): string {
    return this.casedAlike(`${to.toUpperCase()}(${text})`, text, to, collation);
  }

  readonly primitives = {
    lower: ([text], { args }) => this.inCase('lower', text, this.collationOf(args)),
    upper: ([text], { args }) => this.inCase('upper', text, this.collationOf(args)),
    search: ([whole, part], { args }, context) => {
      const find = SEARCHES[valueOf<SearchPlace>(args[2])];
      if (!valueOf<boolean>(args[3])) return find(whole, part);
      const text = this.inCase('lower', whole);
      if (!isValue(args[1]) || !ask(paramOf(args[1]), hasSigma)) {
        return find(text, this.inCase('lower', part));
      }
      return find(`REPLACE(${text}, 'ς', 'σ')`, bindText(derive(paramOf(args[1]), fold), context));
    },
    contains_folded: ([text, part], { args }, context) => {
      const { regex, replacements } = unfolded(paramOf(args[1]), PERL_SYNTAX);
      const subject = replacing(text, replacements, (each) => bindText(each, context));
      return (
        `CASE WHEN ${isAscii(text)} THEN CONTAINS(LOWER(${text}), ${part}) ` +
        `ELSE REGEXP_MATCHES(${subject}, ${bindText(regex, context)}) END`
      );
    },
    unless_too_long: ([isTooLong, text]) => unless(isTooLong, 'a very long text', text),
    regex: () => refuse('a regular expression'),
    iregex: () => refuse('a regular expression'),
    // By itself it would also take away other kinds of space.
    trim: ([text]) => `TRIM(${text}, ' ')`,
    substr: ([text, ...positions]) =>
      `SUBSTR(${[text, ...positions.map((position) => cast(position, 'BIGINT'))].join(', ')})`,
  } satisfies Partial<Record<PrimitiveName, Primitive>>;
}
