import { Readable } from 'node:stream';
import { types } from 'node:util';
import type { Awaitable } from '@lib/core';
import type { CallHandler } from '@nestjs/common';
import { catchError, concatMap, type Observable } from 'rxjs';
import type { HttpResponse } from '../http/messages.js';

type Trim = (value: unknown) => Awaitable<unknown>;
type Senders = Record<'json' | 'send', ((body?: unknown) => unknown) | undefined>;

/** Trims whatever a handler answers with: what it returns, and what it sends through `@Res()`. */
export function trimmedReply(
  handler: CallHandler,
  response: HttpResponse,
  trim: Trim,
  fail: (error: unknown) => never,
): Observable<unknown> {
  const senders = response as unknown as Senders;
  const { json, send } = senders;
  const restore = (): unknown => Object.assign(senders, json ? { json, send } : { send });
  let sending: Promise<unknown> | undefined;
  let hasReturned = false;
  const trimming = (original: Senders['send']): Senders['send'] =>
    original &&
    ((body) => {
      restore();
      const trimmed = trim(body);
      if (!types.isPromise(trimmed)) return original.call(response, trimmed);
      sending = trimmed.then((ready) => void original.call(response, ready));
      // A handler that sends after it has returned leaves nobody to answer with the error.
      sending.catch(() => hasReturned && response.status(500) && original.call(response));
      return response;
    });
  senders.send = trimming(send);
  if (json) senders.json = trimming(json);

  return handler.handle().pipe(
    concatMap(async (result) => {
      await sending;
      hasReturned = true;
      if (result === undefined || result === response) return undefined;
      restore();
      return itemsTrimmed(result, trim) ?? trim(result);
    }),
    catchError((error) => (restore(), fail(error))),
  );
}

/** Nest sends the items of these one by one. */
function itemsTrimmed(result: unknown, trim: Trim): Readable | undefined {
  if (result instanceof Readable) return result.readableObjectMode ? result.map(trim) : undefined;
  const isGenerator = types.isGeneratorObject(result) && Symbol.asyncIterator in result;
  return isGenerator ? Readable.from(result).map(trim) : undefined;
}
