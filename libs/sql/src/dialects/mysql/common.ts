import type { SearchPlace } from '@lib/core';
import type { Dialect, RenderContext } from '../dialect.js';
import { comparisons } from '../standard/comparisons.js';
import {
  isValue,
  operator,
  skippingNulls,
  STANDARD_PRIMITIVES,
  valueOf,
} from '../standard/primitives.js';
import { ESCAPE, patternPieces } from '../standard/search.js';
import { AGGREGATES, WINDOWS } from './aggregates.js';
import { bin } from './bins.js';
import { inList, mindingCharsets } from './charsets.js';
import { checked } from './checks.js';
import { columnForms, foreignText, likeness } from './columns.js';
import { DOCUMENTS, ITEMS } from './documents.js';
import { containsFolded } from './folding.js';
import { mindingFractions, matches, NUMBERS } from './numbers.js';
import { timePrimitives } from './time.js';
import { collate, literal, text } from './values.js';
import type { WallClocks } from './zones.js';

/**
 * By default a list is cut at 1,024 bytes (1 MB on MariaDB), texts are told apart by their first
 * 1,024 bytes, and a series stops after 1,000 rows. The two servers name that last limit
 * differently. A session may also have a limit on the rows of every select.
 */
export const settings = (recursionLimit: string): string[] => [
  `group_concat_max_len = ${2 ** 30}`,
  `max_sort_length = ${2 ** 16}`,
  `sort_buffer_size = ${2 ** 24}`,
  `sql_select_limit = ${2n ** 64n - 1n}`,
  `${recursionLimit} = ${2 ** 32 - 1}`,
];

const folded = (value: string, context: RenderContext): string =>
  `REPLACE(LOWER(${value}), ${text('ς', context)}, ${text('σ', context)})`;

const COMPARISONS = comparisons({ likeness });

/** What MySQL and MariaDB have in common. */
export const commonDialect = (clocks: WallClocks): Omit<Dialect, 'name' | 'explain'> => ({
  quote: (identifier) => `\`${identifier.replaceAll('`', '``')}\``,
  statement: (sql) => sql.positional(),
  literal,
  ...columnForms(clocks),
  collate,
  foreignText,
  // MariaDB refuses it. MySQL takes it, and may give later rows the first one's named query.
  lacksLateral: true,
  hasNullsLast: false,
  joinsOnSame: true,
  noLimit: 'LIMIT 9223372036854775807',

  primitives: mindingCharsets({
    ...STANDARD_PRIMITIVES,
    ...COMPARISONS,
    ...NUMBERS,
    ...timePrimitives(clocks),
    ...DOCUMENTS,
    bin,
    same: operator('<=>'),
    '=': mindingFractions(COMPARISONS['=']),
    in: mindingFractions(inList),
    // NULLIF computes its first argument twice. Written out, that counts towards the statement's
    // size.
    nullif: ([a, b]) => `CASE WHEN ${a} = ${b} THEN NULL ELSE ${a} END`,
    greatest: skippingNulls('GREATEST'),
    least: skippingNulls('LEAST'),
    search([whole, part], { args }, context) {
      const [haystack, needle] = [whole, part]
        .map(collate)
        .map((side) => (valueOf<boolean>(args[3]) ? folded(side, context) : side));
      return (
        `(${haystack} LIKE ` +
        `CONCAT(${patternPieces(needle, valueOf<SearchPlace>(args[2])).join(', ')}) ${ESCAPE})`
      );
    },
    contains_folded: containsFolded,
    regex: ([value], { args }, context) => matches(value, valueOf(args[1]), context),
    iregex: ([value], { args }, context) => matches(value, `(?i)${valueOf(args[1])}`, context),
    // Unlike a cast, this gives text that yields to any column's collation.
    to_text: ([value]) => `CONCAT(${value})`,
    // MariaDB overlooks a null replacement where there is nothing to replace.
    replace(args, call) {
      const replaced = `REPLACE(${args.join(', ')})`;
      return isValue(call.args[2])
        ? replaced
        : `CASE WHEN ${args[2]} IS NOT NULL THEN ${replaced} END`;
    },
    unless_too_long: ([isTooLong, text]) =>
      checked(`(${isTooLong} IS NOT TRUE)`, text, 'limit_exceeded'),
    to_date([value], _, context) {
      const isDate =
        `(${matches(value, '^[0-9]{4}-[0-9]{2}-[0-9]{2}$', context)} ` +
        `AND LAST_DAY(${value}) IS NOT NULL AND DAYOFYEAR(${value}) IS NOT NULL)`;
      return `CASE WHEN ${value} IS NOT NULL THEN ${checked(isDate, `CAST(${value} AS DATE)`)} END`;
    },
  }),

  aggregates: AGGREGATES,
  items: ITEMS,
  windows: WINDOWS,
});
