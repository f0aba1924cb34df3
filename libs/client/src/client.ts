import type { BatchAnswer, ErrorBody, ResourceDescription } from '@lib/core';
import { fileNameIn } from './file-name.js';
import { stringify } from './json.js';
import { RequestError } from './request-error.js';
import type { AnswerOf, Query, RowQuery, RowsQuery } from './resource.js';
import { pathOf, pathOfRow, withParameters } from './urls.js';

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
 * The options of `download`.
 *
 * @example
 * api.download(everyTicket, { format: 'xlsx', headers: 'labels' })
 */
export interface DownloadOptions extends SendOptions {
  /** Default: `csv`. */
  format?: 'csv' | 'xlsx';
  /** Heads the columns with their labels, in place of their names. */
  headers?: 'labels';
  /** For CSV. With `;`, decimals have a comma. */
  delimiter?: ',' | ';' | '\t';
  /** Starts CSV with a byte order mark, without which Excel does not read it as UTF-8. */
  bom?: boolean;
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
  send<A>(query: Query<A> | RowsQuery<A> | RowQuery<A>, options?: SendOptions): Promise<A>;
  /** Sends several queries in one round trip. One that fails leaves the others standing. */
  batch<Queries extends Record<string, Query | RowsQuery>>(
    queries: Queries,
    options?: SendOptions,
  ): Promise<BatchResults<Queries>>;
  /**
   * Gives the answer as a file, which has all rows unless the query has a `page`. Rejects if the
   * server breaks off, so a file is never half of one.
   */
  download(query: Query | RowsQuery, options?: DownloadOptions): Promise<File>;
  /** The fields, relations and named measures of a resource that this user may use. */
  describe(resource: string, options?: SendOptions): Promise<ResourceDescription>;
}

const partOf = (query: Query | RowsQuery): object =>
  'rows' in query ? query : { ...query.request, resource: query.resource };

export const bodyOf = (query: Query | RowsQuery): object =>
  'rows' in query ? query.rows : query.request;

/** Sends a body by POST, and without one a GET. A refusal becomes a `RequestError`. */
export async function call(
  { url, headers, fetch: ownFetch }: ClientOptions,
  path: string,
  body?: object,
  options?: SendOptions,
): Promise<Response> {
  const response = await (ownFetch ?? fetch)(url.replace(/\/$/, '') + path, {
    method: body ? 'POST' : 'GET',
    headers: {
      ...(body && { 'content-type': 'application/json' }),
      ...(typeof headers === 'function' ? await headers() : headers),
    },
    body: body && stringify(body),
    signal: options?.signal,
  });
  if (!response.ok) throw await RequestError.from(response);
  return response;
}

/**
 * Makes a client that sends queries with `fetch`.
 *
 * @example
 * const api = createClient({ url: '/aggregation' });
 */
export function createClient(server: ClientOptions): Client {
  const json = async <A>(path: string, body?: object, options?: SendOptions) =>
    (await (await call(server, path, body, options)).json()) as A;

  return {
    send: async (query, options) =>
      'row' in query
        ? json(pathOfRow(query), undefined, options)
        : json(pathOf(query), bodyOf(query), options),

    async batch<Queries extends Record<string, Query | RowsQuery>>(
      queries: Queries,
      options?: SendOptions,
    ) {
      const parts = Object.entries(queries).map(([name, query]) => [name, partOf(query)] as const);
      const requests = Object.fromEntries(parts);
      const { results } = await json<BatchAnswer>('', { requests }, options);
      return results as BatchResults<Queries>;
    },

    async download(query, options = {}) {
      const { format = 'csv', headers, delimiter } = options;
      const bom = options.bom ? 'true' : undefined;
      const path = withParameters(pathOf(query), { format, headers, delimiter, bom });
      const response = await call(server, path, bodyOf(query), options);
      const content = await response.blob();
      const name = fileNameIn(response) ?? `${query.resource}.${format}`;
      return new File([content], name, { type: content.type });
    },

    describe: (resource, options) => json(`${pathOf({ resource })}/meta`, undefined, options),
  };
}
