import { isPlainObject } from '@lib/core';

const NODE_TYPES = ['operator', 'and', 'or', 'not', 'some', 'every', 'none', 'with', 'search'];
const TYPE_IN_TEXT = new RegExp(`["']type["']\\s*:\\s*["'](${NODE_TYPES.join('|')})["']`, 'i');
/** `filter[data][attribute]`, as a form or a query string spells a nested object. */
const BRACKETED = /\[(attribute|operator)\]$/;
/** How far into a body a tree is looked for, as in `{"query": {"where": [tree]}}`. */
const DEPTH = 4;

export const isTree = (value: Readonly<Record<string, unknown>>): boolean =>
  NODE_TYPES.includes(value.type as string) &&
  ('data' in value || (value.type === 'operator' && 'operator' in value));

/** Whether a value is, or holds, a filter tree or a condition: as objects, or as JSON in a text. */
export function holdsFilter(value: unknown, depth = DEPTH): boolean {
  if (typeof value === 'string') return spellsFilter(value);
  if (Buffer.isBuffer(value)) return spellsFilter(value.toString());
  if (!depth) return false;
  if (Array.isArray(value)) return value.some((item) => holdsFilter(item, depth - 1));
  if (!isPlainObject(value)) return false;
  if (isTree(value) || ('operator' in value && ('attribute' in value || 'field' in value))) {
    return true;
  }
  // JSON that is sent as a form becomes one long key.
  return Object.entries(value).some(
    ([key, member]) => spellsFilter(key) || holdsFilter(member, depth - 1),
  );
}

/** It goes by the words, so that JSON which is broken, or encoded twice, is found too. */
function spellsFilter(encoded: string): boolean {
  const text = encoded.replace(/%22|\\"/g, '"').replace(/%3A/gi, ':');
  const isCondition = /["']operator["']\s*:/.test(text) && /["'](attribute|field)["']/.test(text);
  return isCondition || TYPE_IN_TEXT.test(text) || BRACKETED.test(text);
}
