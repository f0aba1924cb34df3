// The Django packages read the keys that they know and pass over the rest, so their clients send
// what their forms keep: an `id`, a `label`, the `percentile` of the type that was chosen before.
// We pass over such a key too, unless the sender may have meant it to change the answer.
import { nearest } from '../errors.js';
import { isObject, type JsonObject, refuseUnknownKeys } from './shape.js';

const LOGIC = new RegExp(
  '^_*(is_?)?(not$|negat|invert|invers|exclu|and$|or$|nor$|filter|where|condition|rule|child|' +
    'case|ignore|ins?ensitive|disabled$)',
  'i',
);

/** A tree's condition or group, as an object or as JSON text, at the top or in a list. */
function holdsTree(value: unknown): boolean {
  return [value]
    .flat()
    .some((item) =>
      typeof item === 'string'
        ? /^\s*[[{].*"(type|operator)"/s.test(item)
        : typeof item === 'object' && item !== null && ('data' in item || 'operator' in item),
    );
}

/** For a node of a filter tree, or its condition. */
export function checkNodeKeys(node: JsonObject, known: readonly string[], at: string): void {
  const missing = known.filter((key) => !(key in node));
  // `{attribute, operator: "=", val: 3}` would otherwise ask for null.
  const lacksValue =
    missing.includes('value') &&
    !/^(not_me|me)$/.test(typeof node.operator === 'string' ? node.operator : '');
  const matters = ([key, value]: [string, unknown]): boolean =>
    lacksValue ||
    (!!value && LOGIC.test(key)) ||
    (value === false && /^(enabled|active)$/i.test(key)) ||
    holdsTree(value) ||
    nearest(key, missing) !== undefined;
  const extra = Object.entries(node).filter(([key]) => !known.includes(key));
  refuseUnknownKeys(Object.fromEntries(extra.filter(matters)), known, at);
}

/** What drf-aggregation's clients leave in a measure whose type has no use for it. */
const LEFTOVERS = [
  'percentile',
  'name',
  'id',
  'key',
  'label',
  'title',
  'output_type',
  'outputType',
];
const BLANK_IS_ABSENT = ['field', 'percentile', 'additional_filter', 'index_by_group'];

export function isLeftover(
  key: string,
  value: unknown,
  type: string,
  known: readonly string[],
): boolean {
  if (value === '' && BLANK_IS_ABSENT.includes(key)) return true;
  if (known.includes(key)) return false;
  const isEmptyFilter =
    key === 'additional_filter' && isObject(value) && !Object.keys(value).length;
  return LEFTOVERS.includes(key) || isEmptyFilter || (key === 'field' && type === 'percent');
}
