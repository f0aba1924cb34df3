import type {
  AggregationAnswer,
  AggregationRequest,
  ErrorBody,
  ResourceDescription,
  ResourceList,
} from '@lib/core';

export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly body: Partial<ErrorBody> = {},
  ) {
    super(String(body.message ?? `The server answered with status ${status}.`));
  }
}

/** The aggregation routes sit under whatever stands before the page's own path: a global prefix, a version, a proxy. */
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

  async aggregate(
    resource: string,
    request: AggregationRequest,
    signal: AbortSignal,
  ): Promise<AggregationAnswer> {
    return jsonOf(await this.fetch(this.urlOf(resource), request, signal));
  }

  async csv(resource: string, request: AggregationRequest): Promise<Blob> {
    return (await this.fetch(`${this.urlOf(resource)}?format=csv&bom=1`, request)).blob();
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
    if (!response.ok)
      throw new ApiError(response.status, await jsonOf<ErrorBody>(response).catch(() => undefined));
    return response;
  }
}
