import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { Slices } from '@lib/core';
import { nameFile } from './file-name.js';
import { closed, type HttpResponse, rawOf } from './messages.js';
import { breakOff, lacksChunks } from './readers.js';

export type Pieces = Iterable<string | Buffer> | AsyncIterable<string | Buffer>;

/** What a text is. With a name, a browser saves it. */
interface Described {
  readonly type: string;
  readonly fileName?: string;
}

/** What to send: a text, the pieces of a long one and perhaps their bytes, or only a status. */
export type Content =
  | (Described & { readonly body: string | Pieces; readonly length?: number })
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
export function keepText(response: HttpResponse, type: string, text: string, fileName?: string) {
  const head = { type, fileName };
  const contentOf = (body: string): Content => {
    if (body.length <= LONG) return { ...head, body };
    const length = lacksChunks(rawOf(response)) ? Buffer.byteLength(body) : undefined;
    return { ...head, body: slicesOf(body), length };
  };
  takeOver(response, (body) => {
    if (typeof body === 'string') return contentOf(body);
    describe(response, head);
    const isFile = Buffer.isBuffer(body) || body instanceof Readable;
    return isFile ? undefined : contentOf(text);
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

function describe(response: HttpResponse, { type, fileName }: Described): void {
  response.header('Content-Type', type);
  if (fileName === undefined) return;
  response.header('X-Content-Type-Options', 'nosniff');
  nameFile(response, fileName);
}

function write(response: HttpResponse, content: Content): unknown {
  if ('status' in content) {
    response.status(content.status);
    return response.send();
  }
  describe(response, content);
  if (typeof content.body === 'string') return response.send(content.body);
  if (content.length !== undefined) response.header('Content-Length', String(content.length));
  // A stream asks for a piece only when the client has room for it.
  const raw = rawOf(response);
  const stream = Readable.from(paced(content.body, raw), { objectMode: false });
  if (response.raw) return response.send(stream);
  // `pipeline` would do the same, with so many listeners that Node warns under a middleware.
  stream.on('error', () => raw.destroy()).pipe(raw);
  void closed(raw).then(() => stream.destroy());
  return response;
}

/** A fast client takes each piece at once, and the writing would never let go of the event loop. */
async function* paced(pieces: Pieces, raw: ServerResponse): AsyncGenerator<string | Buffer> {
  const slices = new Slices();
  try {
    for await (const piece of pieces) {
      if (piece.length) yield piece;
      if (slices.isDue) await slices.pause();
    }
  } catch (error) {
    // The framework would close the connection in the ordinary way.
    if (raw.headersSent) breakOff(raw);
    throw error;
  }
}
