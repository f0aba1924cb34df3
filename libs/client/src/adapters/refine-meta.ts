// Refine merges the parameters of the page's address into every call's `meta`, and leaves no mark
// on them. Only the address itself tells them from what the application said.
import type { Call } from './records.js';

/** Refine's call, with its signal and only the application's own `select` and `include`. */
export function callOf({ resource, meta, signal }: Call): Call {
  const given = (meta ?? {}) as Record<string, unknown>;
  const shape = ['select', 'include']
    .filter((name) => name in given && !isFromPage(name, given[name]))
    .map((name): [string, unknown] => [name, given[name]]);
  return {
    resource,
    meta: Object.fromEntries(shape),
    // An export has no signal, so there `?signal=` would stand in its place.
    signal: given.signal instanceof AbortSignal ? given.signal : signal,
  };
}

/** Routers nest `include[tags][select]=name` in different ways, so only the words are compared. */
function isFromPage(name: string, value: unknown): boolean {
  // No application means a text as `include`. This holds with a router that hides its address too.
  if (name === 'include' && typeof value === 'string') return true;
  const words = pageParameters().flatMap(([key, text]) => {
    const names = key.split(/[[\]]/).filter(Boolean);
    return names[0] === name ? [...names, text] : [];
  });
  return words.length > 0 && wordsOf(value).every((word) => words.includes(word as string));
}

function wordsOf(value: unknown): unknown[] {
  if (typeof value !== 'object' || !value) return [value];
  return (Array.isArray(value) ? value : Object.entries(value)).flatMap(wordsOf);
}

/** A hash router keeps them after the `#`. */
function pageParameters(): [string, string][] {
  const { search = '', hash = '' } =
    (globalThis as { location?: { search: string; hash: string } }).location ?? {};
  return [search, /\?[^#]*/.exec(hash)?.[0]].flatMap((query) => [...new URLSearchParams(query)]);
}
