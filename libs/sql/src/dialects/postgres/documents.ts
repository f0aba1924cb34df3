import { isOneOf, type PrimitiveName, type ValueType } from '@lib/core';
import type { SqlExpr } from '../../ast/expr.js';
import type { ItemsWriter, RenderContext, Primitive } from '../dialect.js';
import { isPosition, jsonItems } from '../standard/json.js';
import { valueOf } from '../standard/primitives.js';
import { textOfJsonb } from './escapes.js';
import { exactly, losslessText } from './floats.js';
import { cast } from './values.js';

const unquoted = (json: string): string => `(${json} #>> '{}')`;
const ifType = (json: string, type: string, value: string): string =>
  `CASE WHEN JSONB_TYPEOF(${json}) = '${type}' THEN ${value} END`;
const toJsonArray = (value: string): string => `JSONB_BUILD_ARRAY(${value})`;

/**
 * Left without a type, the list takes the column's own, so that its index serves. Numbers that it
 * cannot hold widen both, except floats, which that would round.
 */
function compareArrays(
  array: string,
  symbol: string,
  list: SqlExpr,
  context: RenderContext,
): string {
  const values = valueOf<unknown[]>(list);
  const fits =
    !isOneOf(list.type.element as ValueType, ['integer', 'decimal']) ||
    values.every((value) => /^-?\d{1,4}$/.test(String(value)));
  return fits
    ? `(${array} ${symbol} ${context.bind(values)})`
    : `(${cast(array, 'NUMERIC[]')} ${symbol} ${cast(context.bind(values), 'NUMERIC[]')})`;
}

/** JSON takes a float by its text, so it is given the decimal. */
const forJson = (value: string, expr: SqlExpr, context: RenderContext): string =>
  expr.type.kind === 'float' ? exactly(value, expr, context) : value;

const eachItem = (array: string, convert: (item: string) => string): string =>
  `CASE WHEN ${array} IS NOT NULL ` +
  `THEN ARRAY(SELECT ${convert('cf_item')} FROM UNNEST(${array}) cf_item) END`;

/** The text of a key or of an array, which a cursor hands back to a session of any settings. */
function exportedOpaque(value: string, expr: SqlExpr): string {
  const isArray = expr.kind === 'call' && expr.name === 'array_order';
  const element = isArray ? expr.args[0].type.element?.kind : undefined;
  if (element === 'float') return cast(eachItem(value, losslessText), 'TEXT');
  // JSON spells dates in ISO 8601, whatever the date style.
  if (element === 'date') return `TRANSLATE(${cast(`TO_JSON(${value})`, 'TEXT')}, '[]', '{}')`;
  const text = cast(value, 'TEXT');
  if (isArray) return text;
  const hex = `'0x' || ENCODE(${cast(text, 'BYTEA')}, 'hex')`;
  return `CASE ${cast(`PG_TYPEOF(${value})`, 'TEXT')} WHEN 'bytea' THEN ${hex} ELSE ${text} END`;
}

function exported(value: string, type: ValueType): string {
  // As numerics, which can be infinite as the date can.
  if (type.kind === 'date') return cast(`DIV(EXTRACT(EPOCH FROM ${value}), 86400)`, 'TEXT');
  if (type.kind === 'instant') return cast(`TRUNC(EXTRACT(EPOCH FROM ${value}) * 1000000)`, 'TEXT');
  if (type.kind === 'float') return losslessText(value);
  if (type.kind === 'json') return textOfJsonb(value);
  if (type.kind !== 'array') return cast(value, 'TEXT');
  const items = eachItem(value, (item) => exported(item, type.element as ValueType));
  return cast(`TO_JSON(${items})`, 'TEXT');
}

export const DOCUMENTS = {
  json_get([json], { args: [, ...keys] }, context) {
    // In a path, PostgreSQL also takes -1 and 01 for positions in an array.
    const step = (from: string, key: string): string =>
      isPosition(key)
        ? `(${from} #> ${cast(context.bind([key]), 'TEXT[]')})`
        : `(${from} -> ${cast(context.bind(key), 'TEXT')})`;
    return `NULLIF(${keys.map(valueOf<string>).reduce(step, json)}, 'null')`;
  },
  json_number: ([json]) => ifType(json, 'number', cast(json, 'NUMERIC')),
  json_string: ([json]) => ifType(json, 'string', unquoted(json)),
  json_boolean: ([json]) => ifType(json, 'boolean', cast(json, 'BOOLEAN')),
  json_text: ([json]) => unquoted(json),
  // Citus makes rows only from immutable functions, and JSONB_BUILD_ARRAY is none.
  json_list: ([json]) => `NULLIF(JSONB_SET('[null]', '{0}', ${json}), '[null]')`,
  to_json: ([value], { args }, context) => `TO_JSONB(${forJson(value, args[0], context)})`,

  has([container, value], { args }, context) {
    const { kind, element } = args[0].type;
    const json = kind === 'json' ? container : `TO_JSONB(${container})`;
    const holds =
      element?.kind === 'float'
        ? `${container} @> ARRAY[${cast(value, 'FLOAT8')}]`
        : `${json} @> ${toJsonArray(forJson(value, args[1], context))}`;
    return `CASE WHEN ${value} IS NOT NULL THEN ${holds} END`;
  },
  has_any([container], { args }, context) {
    if (args[0].type.kind !== 'json') return compareArrays(container, '&&', args[1], context);
    return (
      `(${container} @> ` +
      `ANY(${cast(context.bind(jsonItems(args[1]).map((item) => `[${item}]`)), 'JSONB[]')}))`
    );
  },
  has_all([container], { args }, context) {
    if (args[0].type.kind !== 'json') return compareArrays(container, '@>', args[1], context);
    return `(${container} @> ${cast(context.bind(`[${jsonItems(args[1]).join()}]`), 'JSONB')})`;
  },

  array_order: ([array]) => array,

  export: ([value], { args: [expr] }) =>
    expr.type.kind === 'opaque' ? exportedOpaque(value, expr) : exported(value, expr.type),
  pack: (texts) => cast(`TO_JSON(ARRAY[${texts.join(', ')}])`, 'TEXT'),
} satisfies Partial<Record<PrimitiveName, Primitive>>;

export const ITEMS: ItemsWriter = {
  rows(list, alias, { kind }) {
    const items =
      kind === 'json' ? `JSONB_ARRAY_ELEMENTS(${ifType(list, 'array', list)})` : `UNNEST(${list})`;
    return `${items} WITH ORDINALITY ${alias}(cf_item, cf_position)`;
  },
  item: (alias, { kind }) =>
    kind === 'json' ? `NULLIF(${alias}.cf_item, 'null')` : `${alias}.cf_item`,
  position: (alias) => `${alias}.cf_position`,
};
