import type { AnswerRow, ResourceDescription, ResourceList } from '@lib/core';
import { bodyOf, call, type ClientOptions } from '../../client/src/client.js';
import { pathOf } from '../../client/src/urls.js';
import type { Query, RowsQuery } from '../../client/src/resource.js';
import { Problem } from './model/problem.js';

/**
 * The aggregation routes sit under whatever stands before the page's own path: a global prefix, a
 * version or a proxy.
 */
export function findApi(routes: URLSearchParams, page: Location): string {
  const segments = (path: string | null) => (path ?? '').split('/').filter(Boolean);
  const own = segments(page.pathname);
  const mount = own.slice(0, own.length - segments(routes.get('path')).length);
  return [
    page.origin,
    ...segments(routes.get('root')),
    ...mount,
    ...segments(routes.get('prefix')),
  ].join('/');
}

/** The keys that lead to the list of resources: `['data']` in `{ data: { resources: […] } }`. */
function envelopeOf(body: unknown): string[] | undefined {
  if (typeof body !== 'object' || body === null) return undefined;
  if (Array.isArray((body as ResourceList).resources)) return [];
  for (const [key, inner] of Object.entries(body)) {
    const rest = envelopeOf(inner);
    if (rest) return [key, ...rest];
  }
  return undefined;
}

/** The client's calls, with the user's auth header and without the application's envelope. */
export class Api implements ClientOptions {
  headers: Record<string, string> = {};

  /** Many applications have an interceptor that wraps every answer. The first one shows how. */
  private envelope?: string[];

  constructor(readonly url: string) {}

  get hasHeader(): boolean {
    return Object.keys(this.headers).length > 0;
  }

  async resources(): Promise<string[]> {
    return (await this.json<ResourceList>('')).resources.map(({ name }) => name);
  }

  describe(resource: string): Promise<ResourceDescription> {
    return this.json(`${pathOf({ resource })}/meta`);
  }

  send<A>(query: Query<A> | RowsQuery<A>, signal?: AbortSignal): Promise<A> {
    return this.json(pathOf(query), bodyOf(query), signal);
  }

  /** An answer without keys comes as a list of one row. */
  async aggregate(resource: string, request: Query['request'], signal?: AbortSignal) {
    return [await this.send<AnswerRow | AnswerRow[]>({ resource, request }, signal)].flat();
  }

  async file(query: RowsQuery, format: 'csv' | 'xlsx'): Promise<Blob> {
    const path = `${pathOf(query)}?format=${format}&headers=labels&bom=1`;
    return (await this.call(path, query.rows)).blob();
  }

  private async call(path: string, body?: object, signal?: AbortSignal): Promise<Response> {
    return call(this, path, body, { signal }).catch((error: unknown) => {
      // This is how `fetch` says that no answer came.
      if (!(error instanceof TypeError)) throw error;
      throw new Problem('The server cannot be reached', 'Check your connection, and try again.');
    });
  }

  private async json<T>(path: string, body?: object, signal?: AbortSignal): Promise<T> {
    const answer: unknown = await (await this.call(path, body, signal)).json();
    this.envelope ??= envelopeOf(answer);
    const keys = this.envelope ?? [];
    return keys.reduce((outer, key) => (outer as Record<string, T>)[key], answer) as T;
  }
}
