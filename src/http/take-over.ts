import { pipeline, Readable } from 'node:stream';
import { Slices } from '@lib/core';
import { type HttpResponse, rawOf } from './messages.js';

/** What to send: a text, the pieces of a long one, or nothing but a status. */
export type Content =
  | { readonly type: string; readonly body: string | Iterable<string> | AsyncIterable<string> }
  | { readonly status: number };

/** Nest ends a reply with one of these. Fastify has only `send`. */
type Senders = Record<'json' | 'send', ((body?: unknown) => unknown) | undefined>;

/**
 * Has the last word on a successful reply. A handler's result goes through the application's
 * interceptors, and Nest then sends it in one piece, as JSON if it is an object. `decide` is given
 * that final value, and may say what to send instead. An error goes out as it is.
 */
export function takeOver(response: HttpResponse, decide: (body: unknown) => Content | undefined) {
  const senders = response as unknown as Senders;
  const { json, send } = senders;
  const intercept = (original: Senders['send']): Senders['send'] =>
    original &&
    ((body) => {
      Object.assign(senders, json ? { json, send } : { send });
      const content = response.statusCode < 300 ? decide(body) : undefined;
      return content ? write(response, content) : original.call(response, body);
    });
  senders.send = intercept(send);
  if (json) senders.json = intercept(json);
}

/**
 * Sends a text that is not JSON, such as CSV, though an interceptor has put it in an envelope. An
 * interceptor that gives another text is obeyed. `text` is what the handler returns.
 */
export function keepText(response: HttpResponse, type: string, text: string): string {
  takeOver(response, (body) => {
    if (typeof body === 'string') return { type, body: body.length > LONG ? slicesOf(body) : body };
    response.header('Content-Type', type);
    const isFile = Buffer.isBuffer(body) || body instanceof Readable;
    return isFile ? undefined : { type, body: text.length > LONG ? slicesOf(text) : text };
  });
  return text;
}

/** Characters or bytes from which an answer is written in pieces. */
export const LONG = 1_000_000;

function* slicesOf(text: string): Generator<string> {
  for (let start = 0; start < text.length;) {
    let end = start + 64_000;
    // The two halves of an emoji must stay together.
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    yield text.slice(start, end);
    start = end;
  }
}

function write(response: HttpResponse, content: Content): unknown {
  if ('status' in content) {
    response.status(content.status);
    return response.send();
  }
  response.header('Content-Type', content.type);
  if (typeof content.body === 'string') return response.send(content.body);
  // A stream asks for a piece only when the client has room for it. If making one fails, the
  // connection is broken off, so that half an answer cannot be taken for a whole one.
  const stream = Readable.from(paced(content.body), { objectMode: false });
  if (response.raw) return response.send(stream);
  pipeline(stream, rawOf(response), () => {});
  return response;
}

/** A fast client takes each piece at once, and the writing would never let go of the event loop. */
async function* paced(pieces: Iterable<string> | AsyncIterable<string>): AsyncGenerator<string> {
  const slices = new Slices();
  for await (const piece of pieces) {
    if (piece) yield piece;
    if (slices.isDue) await slices.pause();
  }
}
