import type { Naming } from './options.js';

/** `wordsOf('apiKey', '_')` is `api_key`. */
export const wordsOf = (name: string, separator: string): string =>
  name
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, `$1${separator}$2`)
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, `$1${separator}$2`)
    .toLowerCase();

export const kebabCase = (name: string): string => wordsOf(name, '-');

export function publicName(propertyPath: string, naming: Naming | undefined): string {
  if (!naming) return propertyPath;
  const rename =
    naming === 'snake_case' ? (property: string): string => wordsOf(property, '_') : naming;
  return propertyPath.split('.').map(rename).join('.');
}

const SEPARATOR = /\.|__/;
/** A segment and the separator after it. Inside double quotes, a quote is written twice. */
const SEGMENT = /("[^"]*(?:""[^"]*)*"|.*?)(\.|__|$)/gsy;

/**
 * Splits a path. A segment in double quotes keeps them, so that it is never taken for a suffix.
 *
 * @example segmentsOf('meta__"app.build"') // ['meta', '"app.build"']
 */
export function segmentsOf(path: string): string[] {
  if (!path.includes('"')) return path.split(SEPARATOR);
  const segments: string[] = [];
  for (const [, segment, separator] of path.matchAll(SEGMENT)) {
    segments.push(segment);
    if (!separator) break;
  }
  return segments;
}

/** The name that a segment stands for. */
export function unquoted(segment: string): string {
  const isQuoted = segment.length > 1 && segment.startsWith('"') && segment.endsWith('"');
  return isQuoted ? segment.slice(1, -1).replaceAll('""', '"') : segment;
}

/** The one spelling of a path, whichever separators it came with. */
export const canonical = (path: string): string =>
  path.includes('"') ? segmentsOf(path).join('.') : path.replaceAll('__', '.');

/** Longer than any name: an embedded column, a key's path with its truncation. */
const LONGEST_NAME = 16;

/** Finds the longest name that the segments from `start` spell. A name can hold separators. */
export function longestMatch<T>(
  segments: readonly string[],
  start: number,
  find: (name: string) => T | undefined,
): { found: T; end: number } | undefined {
  for (let end = Math.min(segments.length, start + LONGEST_NAME); end > start; end--) {
    const found = find(
      end === start + 1 ? unquoted(segments[start]) : segments.slice(start, end).join('.'),
    );
    if (found !== undefined) return { found, end };
  }
  return undefined;
}
