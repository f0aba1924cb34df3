import {
  alsoFilterIn,
  invalidRequest,
  NEVER_FILTERS,
  type Question,
  quote,
  unknownField,
} from '@lib/core';
import type { Deadline } from '@lib/run';
import { type FileFormat, fileFormatOf } from '../http/format.js';
import {
  bodyOf,
  type HttpRequest,
  type HttpResponse,
  parametersOf,
  sendsJson,
} from '../http/messages.js';
import { toResponseException } from '../http/query-exception.js';
import type { Setup } from '../settings/setup.js';
import type { Deadlines } from '../running/deadlines.js';

const ALWAYS_ALLOWED = [...NEVER_FILTERS, 'search'];

/** One request to one of our routes. It is also the context of the calls that the route makes. */
export class RouteContext {
  readonly parameters: URLSearchParams;
  /** Unset where the answer is JSON. */
  readonly format: FileFormat | undefined;
  readonly now = new Date();

  private constructor(
    readonly request: HttpRequest,
    readonly response: HttpResponse,
    private readonly filterParameter: string,
    public deadline: Deadline,
  ) {
    this.parameters = parametersOf(request);
    this.format = fileFormatOf(this.parameters, request);
  }

  static async serve<T>(
    [request, response]: Messages,
    { filterParameter }: Setup,
    deadlines: Deadlines,
    work: (context: RouteContext) => Promise<T>,
  ): Promise<T> {
    try {
      const deadline = deadlines.of(response as object);
      const messages = [request as HttpRequest, response as HttpResponse] as const;
      return await work(new RouteContext(...messages, filterParameter, deadline));
    } catch (error) {
      throw toResponseException(error, response as HttpResponse);
    }
  }

  /** What a POST asks. `ignored` names the parameters that are none of our business. */
  posted(ignored: readonly string[] = []): Pick<Question, 'body' | 'alsoFilter'> {
    this.refuseOtherParameters(ignored);
    const alsoFilter = alsoFilterIn(this.parameters, this.filterParameter, ignored);
    return { body: this.jsonBody(), alsoFilter };
  }

  /** A form's parser takes JSON for one long key, and other parsers leave it unread. */
  private jsonBody(): unknown {
    const { request } = this;
    const body = bodyOf(request);
    const keys = typeof body === 'object' ? Object.keys(body ?? {}) : [];
    if (sendsJson(request) || (keys.length && !/^\s*[{"]/.test(keys[0]))) return body;
    const type = request.headers['content-type'];
    const sent = type ? `not as ${quote(type)}` : 'which this request lacks';
    throw invalidRequest(`Send the body with the header Content-Type: application/json, ${sent}.`);
  }

  /** A condition or a zone in the query string would otherwise be left out in silence. */
  private refuseOtherParameters(ignored: readonly string[]): void {
    for (const name of this.parameters.keys()) {
      if (name === this.filterParameter || ALWAYS_ALLOWED.includes(name) || ignored.includes(name))
        continue;
      const message =
        `POST takes its request from the body and ` +
        `${this.filterParameter}, not from ${quote(name)}.`;
      throw unknownField(message, name.slice(0, 80));
    }
  }
}

export type Messages = readonly [request: unknown, response: unknown];
