import { QueryError, quote, singleParameter } from '@lib/core';
import { type CsvFormat, csvFormatOf } from '../http/format.js';
import {
  disconnectionOf,
  type HttpRequest,
  type HttpResponse,
  parametersOf,
} from '../http/messages.js';
import { QueryException } from '../http/query-exception.js';

const RETRY_AFTER_SECONDS = '1';
const ALWAYS_ALLOWED = ['_', 'format', 'bom'];

/** One request to an aggregation route. It is also the context of the calls that the route makes. */
export class RouteContext {
  readonly parameters: URLSearchParams;
  readonly filter: string | undefined;
  readonly csv: CsvFormat | undefined;
  readonly signal: AbortSignal;
  readonly now = new Date();

  private constructor(
    readonly request: HttpRequest,
    readonly response: HttpResponse,
    private readonly filterParameter: string,
  ) {
    this.parameters = parametersOf(request);
    this.filter = singleParameter(this.parameters, filterParameter);
    this.csv = csvFormatOf(this.parameters, request);
    this.signal = disconnectionOf(response);
  }

  static async serve<T>(
    [request, response]: Messages,
    filterParameter: string,
    work: (context: RouteContext) => Promise<T>,
  ): Promise<T> {
    try {
      return await work(
        new RouteContext(request as HttpRequest, response as HttpResponse, filterParameter),
      );
    } catch (error) {
      if (!(error instanceof QueryError)) throw error;
      const exception = new QueryException(error);
      if (exception.getStatus() === 503)
        (response as HttpResponse).header('Retry-After', RETRY_AFTER_SECONDS);
      throw exception;
    }
  }

  /** For POST, where a condition or a zone in the query string would otherwise be left out in silence. */
  refuseOtherParameters(ignored: readonly string[] = []): void {
    for (const name of this.parameters.keys()) {
      if (name === this.filterParameter || ALWAYS_ALLOWED.includes(name) || ignored.includes(name))
        continue;
      const message = `POST takes its request from the body and ${this.filterParameter}, not from ${quote(name)}.`;
      throw new QueryError('unknown_field', message, name.slice(0, 80));
    }
  }
}

export type Messages = readonly [request: unknown, response: unknown];
