import type { Registry } from '../extend/registry.js';
import { UntypedText } from '../parse/lookups.js';
import { parseNestedRequest } from '../parse/request.js';
import { isPlainObject, type JsonObject } from '../parse/shape.js';
import { SLOTS, type WithSlots } from '../parse/syntax.js';
import { NestedRequest } from '../parse/tree-parser.js';
import { ExactNumber } from '../values/numbers.js';

/** The longest key, in characters. A larger request is not worth the memory that its plan takes. */
const LONGEST = 8_000;

/** A parsed request or tree, split into the values in its `SLOTS` and everything else. */
export interface Shape {
  /** Equal for two requests that differ only in `values`. */
  readonly key: string;
  readonly values: readonly unknown[];
}

function isScalar(value: unknown): boolean {
  if (typeof value === 'string') return value !== '';
  if (typeof value === 'number' || typeof value === 'bigint') return true;
  if (value instanceof UntypedText) return value.text !== '';
  return value instanceof ExactNumber || value instanceof Date;
}

/**
 * Whether a value can become a parameter. The others belong to the shape, since they choose what a
 * condition means: `= null` and `= ""` test for null, and `in []` selects nothing.
 */
export function isPlainValue(value: unknown): boolean {
  if (!Array.isArray(value)) return isScalar(value);
  for (const item of value) if (!isScalar(item)) return false;
  return value.length > 0;
}

const isSlot = (node: JsonObject & WithSlots, name: string): boolean =>
  !!node[SLOTS]?.includes(name) && isPlainValue(node[name]);

/** Gives nothing for what is too large, or holds an instance of a class such as a fragment. */
export function shapeOf(parsed: unknown, registry: Registry): Shape | undefined {
  const values: unknown[] = [];
  const key = spell(parsed, { values, registry });
  return key === undefined ? key : { key, values };
}

/**
 * A text that two values share only if they mean the same. Unlike JSON, it tells `undefined` from
 * nothing, and infinity from null. It is missing where `shapeOf` is.
 */
export const cacheKey = (value: unknown): string | undefined => spell(value);

/** With `split`, the values of slots go into that, and not into the text. */
function spell(
  whole: unknown,
  split?: { values: unknown[]; registry: Registry },
): string | undefined {
  let text = '';
  const add = (part: string): boolean => (text += part).length <= LONGEST;

  function visit(item: unknown): boolean {
    if (typeof item === 'string') return add(`${item.length}"${item}`);
    if (typeof item === 'number') return add(Object.is(item, -0) ? '-0;' : `${item};`);
    if (typeof item === 'bigint') return add(`${item}n`);
    if (typeof item === 'boolean' || item === null || item === undefined) return add(`${item};`);
    if (Array.isArray(item)) {
      add(`[${item.length}:`);
      for (const each of item) if (!visit(each)) return false;
      return true;
    }
    if (isPlainObject(item)) {
      add('{');
      for (const name in item) {
        const isLeftOut = split && isSlot(item, name);
        if (isLeftOut) split.values.push(item[name]);
        if (!visit(name) || !(isLeftOut ? add('?') : visit(item[name]))) return false;
      }
      return add('}');
    }
    if (item instanceof NestedRequest && split) {
      return add('Q') && visit([item.at, item.resource, parseNestedRequest(item, split.registry)]);
    }
    if (item instanceof UntypedText) return add('~') && visit(item.text);
    if (item instanceof ExactNumber) return add('#') && visit(item.digits);
    return item instanceof Date && add(`@${item.getTime()};`);
  }
  return visit(whole) ? text : undefined;
}

/** A copy of something that has a shape, with `slot(i)` in the place of the shape's i-th value. */
export function withSlots<T>(parsed: T, slot: (index: number) => unknown): T {
  let slots = 0;
  return copy(parsed, () => slot(slots++)) as T;
}

/** What is kept beyond a request is copied, since whoever sent it may change it later. */
export const copyOf = <T>(value: T): T => copy(value, undefined) as T;

function copy(item: unknown, nextSlot: (() => unknown) | undefined): unknown {
  if (typeof item !== 'object') return item;
  if (Array.isArray(item)) return item.map((each) => copy(each, nextSlot));
  if (item instanceof NestedRequest) {
    const own = new NestedRequest(item.toJSON(), item.at, item.trees, item.depth);
    return Object.assign(own, { parsed: copy(item.parsed, nextSlot) });
  }
  if (!isPlainObject(item)) return item instanceof Date ? new Date(item) : item;
  // The spread comes first, so that `__proto__` is a key like any other.
  const copied = { ...item };
  for (const name in item)
    copied[name] = nextSlot && isSlot(item, name) ? nextSlot() : copy(item[name], nextSlot);
  return copied;
}
