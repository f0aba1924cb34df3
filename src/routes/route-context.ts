import { QueryError, quote, singleParameter, withSearch } from '@lib/core';
import type { Deadline } from '@lib/typeorm';
import { type CsvFormat, csvFormatOf } from '../http/format.js';
import {
  bodyOf,
  type HttpRequest,
  type HttpResponse,
  parametersOf,
  sendsJson,
} from '../http/messages.js';
import { toResponseException } from '../http/query-exception.js';
import type { Setup } from '../module/setup.js';
import type { Deadlines } from '../running/deadlines.js';

const ALWAYS_ALLOWED = ['_', 'format', 'bom', 'search'];

/**
 * One request to an aggregation route. It is also the context of the calls that the route makes.
 */
export class RouteContext {
  readonly parameters: URLSearchParams;
  readonly filter: string | undefined;
  readonly csv: CsvFormat | undefined;
  readonly now = new Date();
  /** Milliseconds since the oldest result in the answer was read. Unset without the cache. */
  age?: number;

  private constructor(
    readonly request: HttpRequest,
    readonly response: HttpResponse,
    private readonly filterParameter: string,
    public deadline: Deadline,
  ) {
    this.parameters = parametersOf(request);
    this.filter = singleParameter(this.parameters, filterParameter);
    this.csv = csvFormatOf(this.parameters, request);
  }

  static async serve<T>(
    [request, response]: Messages,
    { filterParameter }: Setup,
    deadlines: Deadlines,
    work: (context: RouteContext) => Promise<T>,
  ): Promise<T> {
    try {
      const deadline = deadlines.of(response as object);
      return await work(
        new RouteContext(
          request as HttpRequest,
          response as HttpResponse,
          filterParameter,
          deadline,
        ),
      );
    } catch (error) {
      throw toResponseException(error, response as HttpResponse);
    }
  }

  /** What the query string adds to an aggregation's own filter. */
  alsoFilter(ignored: readonly string[] = []): unknown {
    if (ignored.includes('search')) return this.filter;
    return withSearch(this.filter, singleParameter(this.parameters, 'search'));
  }

  /** A form's parser takes JSON for one long key, and other parsers leave it unread. */
  jsonBody(): unknown {
    const { request } = this;
    const body = bodyOf(request);
    const keys = typeof body === 'object' ? Object.keys(body ?? {}) : [];
    if (sendsJson(request) || (keys.length && !/^\s*[{"]/.test(keys[0]))) return body;
    const type = request.headers['content-type'];
    const sent = type ? `not as ${quote(type)}` : 'which this request lacks';
    const message = `Send the body with the header Content-Type: application/json, ${sent}.`;
    throw new QueryError('invalid_request', message);
  }

  noteAge(age: number): void {
    this.age = Math.max(age, this.age ?? 0);
  }

  /**
   * For POST, where a condition or a zone in the query string would otherwise be left out in
   * silence.
   */
  refuseOtherParameters(ignored: readonly string[] = []): void {
    for (const name of this.parameters.keys()) {
      if (name === this.filterParameter || ALWAYS_ALLOWED.includes(name) || ignored.includes(name))
        continue;
      const message =
        `POST takes its request from the body and ` +
        `${this.filterParameter}, not from ${quote(name)}.`;
      throw new QueryError('unknown_field', message, name.slice(0, 80));
    }
  }
}

export type Messages = readonly [request: unknown, response: unknown];
