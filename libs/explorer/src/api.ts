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

const jsonOf = <T>(response: Response) => response.json() as Promise<T>;

export class Api {
  auth?: { name: string; value: string };

  constructor(readonly url: string) {}

  urlOf(resource: string) {
    return `${this.url}/${encodeURIComponent(resource)}`;
  }

  async resources(): Promise<string[]> {
    const list = await jsonOf<ResourceList>(await this.fetch(this.url));
    return list.resources.map(({ name }) => name);
  }

  async describe(resource: string): Promise<ResourceDescription> {
    return jsonOf(await this.fetch(`${this.urlOf(resource)}/meta`));
  }

  /** An answer without keys comes as a list of one row. */
  async aggregate(
    resource: string,
    request: AggregationRequest,
    signal?: AbortSignal,
  ): Promise<AnswerRow[]> {
    const response = await this.fetch(this.urlOf(resource), request, signal);
    const answer = await jsonOf<AggregationAnswer>(response);
    return Array.isArray(answer) ? answer : [answer];
  }

  async rows(resource: string, request: RowsRequest, signal: AbortSignal): Promise<RowsAnswer> {
    return jsonOf(await this.fetch(`${this.urlOf(resource)}/rows`, request, signal));
  }

  async rowsAsCsv(resource: string, request: RowsRequest): Promise<Blob> {
    return (await this.fetch(`${this.urlOf(resource)}/rows?format=csv&bom=1`, request)).blob();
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
    throw new ApiError(response.status, await jsonOf<ErrorBody>(response).catch(() => undefined));
  }
}
