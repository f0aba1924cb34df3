import type { Naming } from './options.js';

const words = (name: string, separator: string): string =>
  name
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, `$1${separator}$2`)
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, `$1${separator}$2`)
    .toLowerCase();

export const kebabCase = (name: string): string => words(name, '-');

export function publicName(propertyPath: string, naming: Naming | undefined): string {
  if (!naming) return propertyPath;
  const rename =
    naming === 'snake_case' ? (property: string): string => words(property, '_') : naming;
  return propertyPath.split('.').map(rename).join('.');
}

export const segmentsOf = (path: string): string[] => path.split(/\.|__/);

/** The one spelling of a path, whichever separators it came with. */
export const canonical = (path: string): string => path.replaceAll('__', '.');

/** Longer than any name: an embedded column, a key's path with its truncation. */
const LONGEST_NAME = 16;

/** Finds the longest name that the segments from `start` spell, since a name can hold separators itself. */
export function longestMatch<T>(
  segments: readonly string[],
  start: number,
  find: (name: string) => T | undefined,
): { found: T; end: number } | undefined {
  for (let end = Math.min(segments.length, start + LONGEST_NAME); end > start; end--) {
    const found = find(end === start + 1 ? segments[start] : segments.slice(start, end).join('.'));
    if (found !== undefined) return { found, end };
  }
  return undefined;
}
