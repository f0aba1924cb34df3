// A JSON value is its text without spaces, with the keys in PostgreSQL's order. The copy takes only
// documents that DuckDB writes back digit for digit, so equal values have equal texts.
import { isOneOf, NUMBERS, type PrimitiveName } from '@lib/core';
import type { SqlExpr } from '../../ast/expr.js';
import type { ItemsWriter, Primitive } from '../dialect.js';
import { isPosition, jsonItems } from '../standard/json.js';
import { valueOf } from '../standard/primitives.js';
import { cast, refuse } from './facts.js';
import { decimalIn, exactly, shortestText } from './numbers.js';
import { decimalOf, type ScaleOf } from './scales.js';
import { bindText } from './text.js';

const unquoted = (json: string): string => `JSON_EXTRACT_STRING(${json}, '$')`;
const itemsIn = (json: string): string => cast(`JSON_EXTRACT(${json}, '$[*]')`, 'VARCHAR[]');
const startsWithOneOf = (json: string, signs: string): string =>
  `CONTAINS('${signs}', LEFT(${json}, 1))`;

const UP_TO_A_SEPARATOR = String.raw`((?:"(?:[^"\\]|\\.)*"|[^",:])*)([,:]|$)`;

/** PostgreSQL prints a space after each comma and colon that is outside a text. */
const spaced = (json: string): string =>
  `RTRIM(REGEXP_REPLACE(${json}, '${UP_TO_A_SEPARATOR}', '\\1\\2 ', 'g'), ' ')`;

/** As in a path of PostgreSQL's, a key of digits is also a position in a list. */
function stepOf(key: string): string {
  if (!isPosition(key) && /^[+-]?\d*$|^\*/.test(key)) refuse('this key of a JSON value');
  return `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

export function documents(scaleOf: ScaleOf) {
  function toJson(value: string, expr: SqlExpr): string {
    if (expr.type.kind === 'float') return shortestText(exactly(value));
    if (!isOneOf(expr.type, NUMBERS)) return cast(`TO_JSON(${value})`, 'VARCHAR');
    return shortestText(decimalOf(value, scaleOf(expr)?.digits ?? 0));
  }

  const holding =
    (name: string): Primitive =>
    ([json], { args }, context) => {
      const items = jsonItems(args[1]).map((item) => bindText(item, context));
      return `${name}(${itemsIn(json)}, [${items.join(', ')}])`;
    };

  return {
    json_get([json], { args: [, ...keys] }, context) {
      const pointer = bindText(
        keys
          .map(valueOf<string>)
          .map(stepOf)
          .join(''),
        context,
      );
      return `NULLIF(${cast(`JSON_EXTRACT(${json}, ${pointer})`, 'VARCHAR')}, 'null')`;
    },
    json_number: ([json]) =>
      `CASE WHEN ${startsWithOneOf(json, '-0123456789')} THEN ${decimalIn(json)} END`,
    json_string: ([json]) => `CASE WHEN ${startsWithOneOf(json, '"')} THEN ${unquoted(json)} END`,
    json_boolean: ([json]) => `CASE ${json} WHEN 'true' THEN TRUE WHEN 'false' THEN FALSE END`,
    json_text: ([json]) =>
      `CASE WHEN ${startsWithOneOf(json, '"')} THEN ${unquoted(json)} ` +
      `ELSE NULLIF(${spaced(json)}, 'null') END`,
    json_list: ([json]) => `NULLIF('[' || ${json} || ']', '[null]')`,
    to_json: ([value], { args }) =>
      `CASE WHEN ${value} IS NOT NULL THEN ${toJson(value, args[0])} END`,
    has: ([json, value], { args }) =>
      `CASE WHEN ${value} IS NOT NULL ` +
      `THEN LIST_CONTAINS(${itemsIn(json)}, ${toJson(value, args[1])}) END`,
    has_any: holding('LIST_HAS_ANY'),
    has_all: holding('LIST_HAS_ALL'),
    array_order: () => refuse('an array'),
    pack: (texts) => cast(`TO_JSON([${texts.join(', ')}])`, 'VARCHAR'),
  } satisfies Partial<Record<PrimitiveName, Primitive>>;
}

export const ITEMS: ItemsWriter = {
  rows: (list, alias) => `UNNEST(${itemsIn(list)}) WITH ORDINALITY ${alias}(cf_item, cf_position)`,
  item: (alias) => `NULLIF(${alias}.cf_item, 'null')`,
  position: (alias) => `${alias}.cf_position`,
};
