import type { BatchAnswer, ErrorBody } from '@lib/core';
import { stringify } from './json.js';
import { RequestError } from './request-error.js';
import type { AnswerOf, Query, RowsQuery } from './resource.js';

type HeaderValues = Record<string, string>;

/**
 * The options of `createClient`.
 *
 * @example
 * { url: '/aggregation', headers: async () => ({ authorization: await token() }) }
 */
export interface ClientOptions {
  /** Where the aggregation routes are, such as `/api/aggregation`. */
  url: string;
  /** A function is called for every request, so that a token stays fresh. */
  headers?: HeaderValues | (() => HeaderValues | Promise<HeaderValues>);
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

/**
 * The options of `send` and `batch`.
 *
 * @example
 * api.send(byService, { signal: AbortSignal.timeout(5_000) })
 */
export interface SendOptions {
  signal?: AbortSignal;
}

/**
 * For each query of a batch, its answer or its error.
 *
 * @example
 * const { bars } = await api.batch({ bars: byService });
 * if (!bars.error) draw(bars.data);
 */
export type BatchResults<Queries> = {
  [Name in keyof Queries]:
    | { status: 200; data: AnswerOf<Queries[Name]>; error?: undefined }
    | { status: number; data?: undefined; error: ErrorBody };
};

/**
 * What `createClient` gives.
 *
 * @example
 * const rows = await api.send(byService);
 */
export interface Client {
  /** Rejects with a `RequestError` if the server refuses the request. */
  send<A>(query: Query<A> | RowsQuery<A>, options?: SendOptions): Promise<A>;
  /** Sends several queries in one round trip. One that fails leaves the others standing. */
  batch<Queries extends Record<string, Query | RowsQuery>>(
    queries: Queries,
    options?: SendOptions,
  ): Promise<BatchResults<Queries>>;
}

const partOf = (query: Query | RowsQuery): object =>
  'rows' in query ? query : { ...query.request, resource: query.resource };

/**
 * Makes a client that sends queries with `fetch`.
 *
 * @example
 * const api = createClient({ url: '/aggregation' });
 */
export function createClient({ url, headers, fetch: ownFetch }: ClientOptions): Client {
  async function post<A>(path: string, body: unknown, options?: SendOptions): Promise<A> {
    const response = await (ownFetch ?? fetch)(url.replace(/\/$/, '') + path, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        ...(typeof headers === 'function' ? await headers() : headers),
      },
      body: stringify(body),
      signal: options?.signal,
    });
    if (!response.ok) throw await RequestError.from(response);
    return (await response.json()) as A;
  }

  return {
    send(query, options) {
      const path = `/${encodeURIComponent(query.resource)}`;
      return 'rows' in query
        ? post(`${path}/rows`, query.rows, options)
        : post(path, query.request, options);
    },

    async batch<Queries extends Record<string, Query | RowsQuery>>(
      queries: Queries,
      options?: SendOptions,
    ) {
      const parts = Object.entries(queries).map(([name, query]) => [name, partOf(query)] as const);
      const { results } = await post<BatchAnswer>(
        '',
        { requests: Object.fromEntries(parts) },
        options,
      );
      return results as BatchResults<Queries>;
    },
  };
}
