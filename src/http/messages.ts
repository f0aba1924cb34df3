import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import { hasLongNumbers, parseJson } from '@lib/core';

/** What the requests of Express and Fastify have in common. */
export interface HttpRequest {
  readonly method: string;
  readonly protocol: string;
  readonly host?: string;
  readonly originalUrl: string;
  readonly headers: IncomingHttpHeaders;
  readonly params: Readonly<Record<string, string | undefined>>;
  readonly body?: unknown;
  readonly rawBody?: Buffer;
  readonly user?: unknown;
}

export interface HttpResponse {
  /** Fastify's reply wraps Node's response. That of Express is one. */
  readonly raw?: ServerResponse;
  readonly statusCode: number;
  status(code: number): unknown;
  send(body?: unknown): unknown;
  header(name: string, value: string): unknown;
  getHeader(name: string): string | string[] | undefined;
}

/**
 * From the URL itself: the frameworks' parsers merge repeats, nest brackets and drop what is past
 * their limit.
 */
export function parametersOf({ originalUrl }: HttpRequest): URLSearchParams {
  const start = originalUrl.indexOf('?');
  return new URLSearchParams(start < 0 ? '' : originalUrl.slice(start));
}

export const sendsJson = ({ headers }: HttpRequest): boolean =>
  /[/+]json\b/i.test(headers['content-type'] ?? '');

/**
 * The body with its numbers unrounded, if the application keeps `rawBody`. Otherwise a rounded one
 * is refused later.
 */
export function bodyOf({ body, rawBody }: HttpRequest): unknown {
  // The frameworks drop a byte order mark before they parse.
  const text = rawBody?.toString().replace(/^\uFEFF/, '');
  if (!text || !hasLongNumbers(text)) return body;
  try {
    // What a middleware or an interceptor has changed in the body must stay changed.
    return JSON.stringify(JSON.parse(text)) === JSON.stringify(body)
      ? parseJson(text, 'body')
      : body;
  } catch {
    return body;
  }
}

/** Node's own response. */
export const rawOf = (response: HttpResponse): ServerResponse =>
  response.raw ?? (response as unknown as ServerResponse);

const closings = new WeakMap<ServerResponse, Promise<void>>();

/**
 * Settles when a response has been sent or broken off. All who wait share one listener, since Node
 * warns of more than ten, and middleware has its own.
 */
export function closed(raw: ServerResponse): Promise<void> {
  let closing = closings.get(raw);
  if (closing) return closing;
  closing = isClosed(raw) ? Promise.resolve() : new Promise((end) => raw.once('close', end));
  closings.set(raw, closing);
  return closing;
}

/** Over HTTP/2, it is the response's stream that knows. */
export const isClosed = (raw: ServerResponse): boolean =>
  ((raw as { stream?: ServerResponse }).stream ?? raw).destroyed;
