import type { PrimitiveName, ValueType } from '@lib/core';
import type { ItemsWriter, RenderContext, Primitive } from '../dialect.js';
import { jsonItems, jsonPaths } from '../standard/json.js';
import { chain } from '../standard/primitives.js';
import { withoutStandIns } from './escapes.js';
import { losslessText } from './floats.js';
import { decimal } from './numbers.js';
import { daysOf } from './time.js';
import { collate, microsOf, text, unicode } from './values.js';

const ifType = (json: string, types: string, value: string): string =>
  `CASE WHEN JSON_TYPE(${json}) IN (${types}) THEN ${value} END`;
const quoted = (value: string): string => `JSON_QUOTE(${unicode(value)})`;

/** `[0]` of anything but an array is that thing itself, so each array on the way is checked. */
function extract(json: string, path: readonly string[], context: RenderContext): string {
  const at = (length: number): string =>
    `JSON_EXTRACT(${json}, ${text(path.slice(0, length).join(''), context)})`;
  const arrays = path.flatMap((step, i) =>
    step.startsWith('[') ? [`JSON_TYPE(${at(i)}) = 'ARRAY'`] : [],
  );
  const value = unicode(at(path.length));
  return arrays.length ? `CASE WHEN ${chain('AND', arrays)} THEN ${value} END` : value;
}

function toJson(value: string, { kind }: ValueType): string {
  if (kind === 'boolean') return `ELT(1 + ${value}, 'false', 'true')`;
  return kind === 'text' ? quoted(value) : value;
}

const holds = (container: string, test: string, items: string): string =>
  ifType(container, "'ARRAY'", `${test}(${container}, ${items})`);

export const DOCUMENTS = {
  json_get([json], { args: [document, ...keys] }, context) {
    const stored = context.stored(document);
    const whole = stored && !stored.column.storage ? stored.sql : json;
    const found = jsonPaths(keys).map((path) => extract(whole, path, context));
    return `NULLIF(${collate(`COALESCE(${found.join(', ')})`)}, 'null')`;
  },
  json_number: ([json]) =>
    ifType(json, "'INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL'", decimal(json)),
  json_string: ([json]) => ifType(json, "'STRING'", `JSON_UNQUOTE(${json})`),
  json_boolean: ([json]) => ifType(json, "'BOOLEAN'", `${json} = 'true'`),
  json_text: ([json]) => `JSON_UNQUOTE(${json})`,
  json_list: ([json]) => `CONCAT('[', ${json}, ']')`,
  to_json: ([value], { args }) => collate(toJson(value, args[0].type)),

  has: ([container, value], { args }) =>
    holds(container, 'JSON_OVERLAPS', `CONCAT('[', ${toJson(value, args[1].type)}, ']')`),
  has_any: ([container], { args }, context) =>
    holds(container, 'JSON_OVERLAPS', text(`[${jsonItems(args[1]).join()}]`, context)),
  has_all: ([container], { args }, context) =>
    holds(container, 'JSON_CONTAINS', text(`[${jsonItems(args[1]).join()}]`, context)),

  array_order: ([array], _, context) =>
    `CAST(REPLACE(TRIM(TRAILING ']' FROM ${array}), '"', ${text('\u0001', context)}) AS BINARY)`,

  export([value], { args: [{ type }] }, context) {
    if (type.kind === 'json') return unicode(withoutStandIns(value, context));
    if (type.kind === 'opaque') return unicode(`CONCAT('0x', HEX(CAST(${value} AS BINARY)))`);
    if (type.kind === 'float') return unicode(losslessText(value));
    return unicode(
      type.kind === 'date' ? daysOf(value) : type.kind === 'instant' ? microsOf(value) : value,
    );
  },
  // Not JSON_ARRAY: MariaDB would embed a text that came from a JSON function as JSON.
  pack: (texts) =>
    `CONCAT('[', CONCAT_WS(',', ` +
    `${texts.map((each) => `COALESCE(${quoted(each)}, 'null')`).join(', ')}), ']')`,
} satisfies Partial<Record<PrimitiveName, Primitive>>;

const ITEM_COLUMNS = "COLUMNS (cf_position FOR ORDINALITY, cf_item JSON PATH '$')";

/** An array is a JSON list of texts here. */
export const ITEMS: ItemsWriter = {
  rows: (list, alias) =>
    `JSON_TABLE(${ifType(list, "'ARRAY'", list)}, '$[*]' ${ITEM_COLUMNS}) ${alias}`,
  item: (alias, { kind }) =>
    kind === 'json'
      ? `NULLIF(${collate(`${alias}.cf_item`)}, 'null')`
      : collate(`JSON_UNQUOTE(${alias}.cf_item)`),
  position: (alias) => `${alias}.cf_position`,
  hidesCorrelation: true,
};
