// What a request's headers say about answers that were given before.
import type { IncomingHttpHeaders } from 'node:http';
import type { CacheDemands } from '@lib/run';
import { membersOf } from './header-list.js';
import type { HttpRequest } from './messages.js';

/** By `Cache-Control` (RFC 9111, 5.2.1), or by the older `Pragma` where that is missing. */
export function cacheDemandsOf(headers: IncomingHttpHeaders = {}): CacheDemands {
  const directives = membersOf(headers['cache-control'] ?? headers.pragma).map(([first]) => first);
  const ages = directives.flatMap(([name, seconds = '']) => {
    if (name === 'no-cache' || name === 'no-store') return 0;
    if (name !== 'max-age') return [];
    return /^\d+$/.test(seconds) ? Number(seconds) * 1000 : 0;
  });
  return {
    maxAge: ages.length ? Math.min(...ages) : undefined,
    noStore: directives.some(([name]) => name === 'no-store'),
  };
}

/**
 * The status that takes the place of an answer which `If-None-Match` names (RFC 9110, 13.1.2).
 * `tag` is the quoted part of the answer's `ETag`, since the comparison is weak. `*` names any.
 */
export function statusIfMatched(
  { method, headers }: HttpRequest,
  tag?: string,
): number | undefined {
  const condition = headers['if-none-match'] ?? '';
  const isMatched = condition === '*' || condition.match(/"[^"]*"/g)?.some((each) => each === tag);
  if (!isMatched) return undefined;
  return method === 'GET' || method === 'HEAD' ? 304 : 412;
}
