import type {
  AggregationAnswer,
  AggregationRequest,
  AnswerRow,
  ErrorBody,
  ResourceDescription,
  ResourceList,
  RowsAnswer,
  RowsRequest,
} from '@lib/core';

export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly body: Partial<ErrorBody> = {},
  ) {
    super(String(body.message ?? `The server answered with status ${status}.`));
  }
}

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

export class Api {
  auth?: { name: string; value: string };

  /** Many applications have an interceptor that wraps every answer. The first one shows how. */
  private envelope: string[] = [];

  constructor(readonly url: string) {}

  urlOf(resource: string) {
    return `${this.url}/${encodeURIComponent(resource)}`;
  }

  async resources(): Promise<string[]> {
    const body: unknown = await (await this.fetch(this.url)).json();
    this.envelope = envelopeOf(body) ?? [];
    return this.unwrap<ResourceList>(body).resources.map(({ name }) => name);
  }

  describe(resource: string): Promise<ResourceDescription> {
    return this.json(`${this.urlOf(resource)}/meta`);
  }

  /** An answer without keys comes as a list of one row. */
  async aggregate(
    resource: string,
    request: AggregationRequest,
    signal?: AbortSignal,
  ): Promise<AnswerRow[]> {
    const answer = await this.json<AggregationAnswer>(this.urlOf(resource), request, signal);
    return Array.isArray(answer) ? answer : [answer];
  }

  rows(resource: string, request: RowsRequest, signal: AbortSignal): Promise<RowsAnswer> {
    return this.json(`${this.urlOf(resource)}/rows`, request, signal);
  }

  async rowsAsCsv(resource: string, request: RowsRequest): Promise<Blob> {
    return (await this.fetch(`${this.urlOf(resource)}/rows?format=csv&bom=1`, request)).blob();
  }

  private async json<T>(url: string, body?: object, signal?: AbortSignal): Promise<T> {
    return this.unwrap(await (await this.fetch(url, body, signal)).json());
  }

  private unwrap<T>(body: unknown): T {
    return this.envelope.reduce((outer, key) => (outer as Record<string, unknown>)[key], body) as T;
  }

  private async fetch(url: string, body?: object, signal?: AbortSignal): Promise<Response> {
    const headers = new Headers(body ? { 'content-type': 'application/json' } : {});
    if (this.auth) headers.set(this.auth.name, this.auth.value);
    const response = await fetch(url, {
      method: body ? 'POST' : 'GET',
      headers,
      body: JSON.stringify(body),
      signal,
    });
    if (response.ok) return response;
    const error: unknown = await response.json().catch(() => undefined);
    throw new ApiError(response.status, error ?? {});
  }
}
