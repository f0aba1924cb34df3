import type { SearchPlace } from '@lib/core';
import type { AggregateWriter, Dialect, RenderContext } from '../dialect.js';
import { STANDARD_WINDOWS } from '../standard/aggregates.js';
import { comparisons, storedZone } from '../standard/comparisons.js';
import { operator, skippingNulls, STANDARD_PRIMITIVES, valueOf } from '../standard/primitives.js';
import { ESCAPE, patternPieces } from '../standard/search.js';
import { DOCUMENTS } from './documents.js';
import { matches, NUMBERS } from './numbers.js';
import { TIME } from './time.js';
import { bytes, checked, collate, literal, read, store, text } from './values.js';

/** By default a list is cut at 1,024 bytes (1 MB on MariaDB), and texts are told apart by their first 1,024. */
const SETTINGS = {
  group_concat_max_len: 2 ** 30,
  max_sort_length: 65_536,
  sort_buffer_size: 2 ** 24,
};
const ITERATIONS = 2 ** 32 - 1;

const assignments = (settings: object): string[] =>
  Object.entries(settings).map(([name, value]) => `${name} = ${value}`);
const folded = (value: string, context: RenderContext): string =>
  `REPLACE(LOWER(${value}), ${text('ς', context)}, ${text('σ', context)})`;

/** There is no FILTER clause, but aggregates skip nulls. */
const kept = (value: string, filter?: string): string =>
  filter ? `CASE WHEN ${filter} THEN ${value} END` : value;

const aggregateFn =
  (name: string): AggregateWriter =>
  ({ args: [value = '1'], distinct, filter }) =>
    `${name}(${distinct}${kept(value, filter)})`;

/** Natively these are unsigned, and have a value over no rows. */
const ofBits =
  (name: string): AggregateWriter =>
  (parts, context) =>
    `CASE WHEN ${aggregateFn('COUNT')(parts, context)} > 0 THEN CAST(${aggregateFn(name)(parts, context)} AS SIGNED) END`;

export const mysql: Dialect = {
  name: 'mysql',
  quote: (identifier) => `\`${identifier.replaceAll('`', '``')}\``,
  statement: (sql) => sql.positional(),
  explain: (statement) => `EXPLAIN ${statement}`,
  withSettings(named, select) {
    const hints = assignments({ ...SETTINGS, cte_max_recursion_depth: ITERATIONS }).map(
      (setting) => `SET_VAR(${setting})`,
    );
    return `${named}SELECT /*+ ${hints.join(' ')} */${select.slice('SELECT'.length)}`;
  },
  literal,
  read,
  store,
  collate,
  hasNullsLast: false,
  joinsOnSame: true,
  noLimit: 'LIMIT 9223372036854775807',
  // It refuses a subquery on the written table. And once one reader has put an index on a named query, another can
  // take its rows for sorted, and split a group in two.
  copiesSharedRows: true,

  primitives: {
    ...STANDARD_PRIMITIVES,
    ...comparisons({ wallClock: (column) => (storedZone(column) === 'UTC' ? undefined : 'rough') }),
    ...NUMBERS,
    ...TIME,
    ...DOCUMENTS,
    same: operator('<=>'),
    in: operator('IN'),
    // NULLIF computes its first argument twice. Written out, that counts towards the statement's size.
    nullif: ([a, b]) => `CASE WHEN ${a} = ${b} THEN NULL ELSE ${a} END`,
    greatest: skippingNulls('GREATEST'),
    least: skippingNulls('LEAST'),
    search([whole, part], { args }, context) {
      const [haystack, needle] = [whole, part]
        .map(collate)
        .map((side) => (valueOf<boolean>(args[3]) ? folded(side, context) : side));
      return `(${haystack} LIKE CONCAT(${patternPieces(needle, valueOf<SearchPlace>(args[2])).join(', ')}) ${ESCAPE})`;
    },
    regex: ([value], { args }, context) => matches(value, valueOf(args[1]), context),
    iregex: ([value], { args }, context) => matches(value, `(?i)${valueOf(args[1])}`, context),
    // Unlike a cast, this gives text that yields to any column's collation.
    to_text: ([value]) => `CONCAT(${value})`,
    to_date([value], _, context) {
      const isDate = `(${matches(value, '^[0-9]{4}-[0-9]{2}-[0-9]{2}$', context)} AND LAST_DAY(${value}) IS NOT NULL AND DAYOFYEAR(${value}) IS NOT NULL)`;
      return `CASE WHEN ${value} IS NOT NULL THEN ${checked(isDate, `CAST(${value} AS DATE)`)} END`;
    },
  },

  aggregates: {
    count: aggregateFn('COUNT'),
    sum: aggregateFn('SUM'),
    min: aggregateFn('MIN'),
    max: aggregateFn('MAX'),
    any: aggregateFn('MAX'),
    join({ args: [item, delimiter], order, filter, aggregate }, context) {
      // A text that is longer than a packet would be cut, or null, with only a warning.
      const fits = `(SUM(LENGTH(${kept(item, filter)}) + LENGTH(${delimiter})) + 2 < @@max_allowed_packet)`;
      return checked(
        fits,
        `GROUP_CONCAT(${kept(item, filter)}${order} SEPARATOR ${bytes(valueOf(aggregate.args[1]), context)})`,
      );
    },
    bit_and: ofBits('BIT_AND'),
    bit_or: ofBits('BIT_OR'),
    bit_xor: ofBits('BIT_XOR'),
  },

  windows: STANDARD_WINDOWS,
};

export const mariadb: Dialect = {
  ...mysql,
  name: 'mariadb',
  explain: (statement) => statement.replace(/^(SET STATEMENT .*? FOR )?/, '$&EXPLAIN '),
  withSettings: (named, select) =>
    `SET STATEMENT ${assignments({ ...SETTINGS, max_recursive_iterations: ITERATIONS }).join(', ')} FOR ${named}${select}`,
  copiesSharedRows: false,
};
