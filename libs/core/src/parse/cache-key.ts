import { UntypedText } from './lookups.js';
import { isPlainObject } from './shape.js';

const LONGEST = 2_000;

/**
 * A text that two values share only if they mean the same. Unlike JSON it tells `undefined` from nothing and infinity
 * from null. Gives nothing for a value that is large, or that holds an instance of a class.
 */
export function cacheKey(value: unknown): string | undefined {
  let text = '';
  const add = (part: string): boolean => (text += part).length <= LONGEST;

  function visit(item: unknown): boolean {
    if (typeof item === 'string') return add(`${item.length}"${item}`);
    if (item instanceof UntypedText) return add('~') && visit(item.text);
    if (Array.isArray(item)) return add(`[${item.length}:`) && item.every(visit);
    if (isPlainObject(item))
      return (
        add('{') && Object.keys(item).every((key) => visit(key) && visit(item[key])) && add('}')
      );
    if (typeof item === 'number' || typeof item === 'boolean') return add(`${item};`);
    return (item === null || item === undefined) && add(`${item};`);
  }
  return visit(value) ? text : undefined;
}
