import { UntypedText } from '../parse/lookups.js';
import { isPlainObject } from '../parse/shape.js';
import { isCondition } from '../parse/syntax.js';
import { ExactNumber } from '../values/numbers.js';

/** The longest key, in characters. A larger request is not worth the memory that its plan takes. */
const LONGEST = 8_000;

/** A parsed request or tree, split into the values of its conditions and everything else. */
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

/** Gives nothing for what is too large, or holds an instance of a class such as a fragment. */
export function shapeOf(parsed: unknown): Shape | undefined {
  const values: unknown[] = [];
  const key = spell(parsed, values);
  return key === undefined ? key : { key, values };
}

/**
 * A text that two values share only if they mean the same. Unlike JSON, it tells `undefined` from
 * nothing, and infinity from null. It is missing where `shapeOf` is.
 */
export const cacheKey = (value: unknown): string | undefined => spell(value, undefined);

function spell(whole: unknown, values: unknown[] | undefined): string | undefined {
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
      const hasSlot = values && isCondition(item) && isPlainValue(item.value);
      if (hasSlot) values.push(item.value);
      add('{');
      for (const name in item) {
        if (!visit(name) || !(hasSlot && name === 'value' ? add('?') : visit(item[name]))) {
          return false;
        }
      }
      return add('}');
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
  if (!isPlainObject(item)) return item instanceof Date ? new Date(item) : item;
  const slot = nextSlot && isCondition(item) && isPlainValue(item.value) && nextSlot();
  // The spread comes first, so that `__proto__` is a key like any other.
  const copied = { ...item };
  for (const name in item)
    copied[name] = slot && name === 'value' ? slot : copy(item[name], nextSlot);
  return copied;
}
