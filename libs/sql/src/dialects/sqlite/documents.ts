import { isOneOf, NUMBERS, type PrimitiveName, type ValueType } from '@lib/core';
import type { ItemsWriter, RenderContext, Primitive } from '../dialect.js';
import { jsonItems, jsonPaths } from '../standard/json.js';
import { restoredJson } from './escapes.js';
import { integer } from './values.js';

const ifType = (json: string, types: string): string =>
  `CASE WHEN JSON_TYPE(${json}) IN (${types}) THEN ${json} ->> '$' END`;

export const digitsOf = (number: string): string => `cf_digits(QUOTE(${number}))`;
export const daysOf = (date: string): string => integer(`JULIANDAY(${date}) - 2440587.5`);

function toJson(value: string, type: ValueType): string {
  if (type.kind === 'boolean') return `CASE ${value} WHEN 1 THEN 'true' WHEN 0 THEN 'false' END`;
  return isOneOf(type, NUMBERS) ? digitsOf(value) : `NULLIF(JSON_QUOTE(${value} || ''), 'null')`;
}

/**
 * Counts the items of one JSON array that another holds. SQLite reads `true` as 1, so the types are
 * compared too.
 */
function held(container: string, items: string): string {
  const isSame =
    "cf_own.atom = cf_wanted.atom AND (cf_own.type = 'true' " +
    "OR cf_own.type = 'false') = (cf_wanted.type = 'true' OR cf_wanted.type = 'false')";
  const isHeld = `EXISTS (SELECT 1 FROM JSON_EACH(${container}) cf_own WHERE ${isSame})`;
  return (
    `CASE WHEN JSON_TYPE(${container}) = 'array' THEN (SELECT COUNT(*) ` +
    `FROM JSON_EACH(${items}) cf_wanted WHERE ${isHeld}) END`
  );
}

/** In some versions a key ends at any quotation mark, also an escaped one. */
const withoutInnerQuotes = (path: string): string =>
  path.replace(/\\./g, (escape) => (escape === '\\"' ? '\\u0022' : escape));

const listOf = (items: readonly string[], context: RenderContext): string =>
  context.bind(`[${items.join()}]`);

export const DOCUMENTS = {
  json_get([json], { args: [, ...keys] }, context) {
    const found = jsonPaths(keys).map(
      (path) => `${json} -> ${context.bind(withoutInnerQuotes(path.join('')))}`,
    );
    return `NULLIF(COALESCE(${found.join(', ')}, NULL), 'null')`;
  },
  json_number: ([json]) => ifType(json, "'integer', 'real'"),
  json_string: ([json]) => ifType(json, "'text'"),
  json_boolean: ([json]) => ifType(json, "'true', 'false'"),
  json_text: ([json]) => `COALESCE(${ifType(json, "'text'")}, ${json})`,
  json_list: ([json]) => `('[' || ${json} || ']')`,
  to_json: ([value], { args }) => toJson(value, args[0].type),

  has: ([container, value], { args }) =>
    `(${held(container, `'[' || ${toJson(value, args[1].type)} || ']'`)} > 0)`,
  has_any: ([container], { args }, context) =>
    `(${held(container, listOf(jsonItems(args[1]), context))} > 0)`,
  has_all([container], { args }, context) {
    const items = jsonItems(args[1]);
    return `(${held(container, listOf(items, context))} = ${items.length})`;
  },

  array_order: ([array]) => `REPLACE(RTRIM(${array}, ']'), '"', CHAR(1))`,

  export([value], { args: [{ type }] }) {
    if (isOneOf(type, ['decimal', 'float'])) return digitsOf(value);
    if (type.kind === 'json') return `(${restoredJson(value)} || '')`;
    if (type.kind === 'opaque') {
      return `CASE TYPEOF(${value}) WHEN 'blob' THEN '0x' || HEX(${value}) ELSE ${value} || '' END`;
    }
    // Joining also makes it plain text: JSON_ARRAY would embed the result of a JSON function as
    // JSON.
    return `(${type.kind === 'date' ? daysOf(value) : value} || '')`;
  },
  pack: (texts) => `(JSON_ARRAY(${texts.join(', ')}) || '')`,
} satisfies Partial<Record<PrimitiveName, Primitive>>;

/**
 * JSON_EACH gives SQL values, in which `true` is 1 and a fraction may lose digits. Those are read
 * from the list again. Texts, objects and lists are not, since that takes a search for each.
 */
function itemAsJson(alias: string): string {
  const cases = [
    "WHEN 'null' THEN NULL",
    `WHEN 'text' THEN JSON_QUOTE(${alias}.value)`,
    ...['object', 'array'].map((type) => `WHEN '${type}' THEN ${alias}.value`),
    `ELSE ${alias}.json -> ${alias}.fullkey`,
  ];
  return `(CASE ${alias}.type ${cases.join(' ')} END || '')`;
}

/** An array is a JSON list of texts here. */
export const ITEMS: ItemsWriter = {
  rows: (list, alias) =>
    `JSON_EACH(CASE WHEN JSON_TYPE(${list}) = 'array' THEN ${list} END) ${alias}`,
  item: (alias, { kind }) => (kind === 'json' ? itemAsJson(alias) : `${alias}.value`),
  position: (alias) => `${alias}.key`,
};
