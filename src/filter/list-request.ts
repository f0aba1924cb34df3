import { once } from 'node:events';
import type { Readable } from 'node:stream';
import {
  invalidRequest,
  isPlainObject,
  type ListRequest,
  type QueryError,
  quote,
  singleParameter,
} from '@lib/core';
import { bodyOf, type HttpRequest, parametersOf, sendsJson } from '../http/messages.js';
import { holdsFilter, isTree } from './stray-filters.js';

type Body = Readonly<Record<string, unknown>>;

/** Stands for a body that was sent, but that no parser of the application's has read. */
const UNPARSED = Symbol('unparsed');

/**
 * Reads the filter, the ordering and the zone from the query string and the body. The rest is the
 * route's own. What may be meant as a filter is read or refused: to pass over it would select, or
 * delete, every row.
 */
export async function readListRequest(request: HttpRequest, name: string): Promise<ListRequest> {
  const parameters = parametersOf(request);
  const sent = (await hasBody(request)) ? (bodyOf(request) ?? UNPARSED) : undefined;
  const body = sent === undefined ? {} : listBodyOf(sent, request, name);
  const filters = [singleParameter(parameters, name), body[name]];
  if (filters.every(isBlank)) refuseStrays(parameters, sent, request, name);

  const setting = (key: string): unknown => {
    const inUrl = singleParameter(parameters, key) || undefined;
    if (inUrl && body[key] != null) {
      throw invalidRequest(`Send ${key} only once.`, key);
    }
    return inUrl ?? body[key];
  };
  return { filters, ordering: setting('ordering'), timezone: setting('timezone') };
}

/** The part of the body that is ours. */
function listBodyOf(body: unknown, request: HttpRequest, name: string): Body {
  if (isPlainObject(body)) {
    if (isTree(body)) return { [name]: body };
    if (name in body) return body;
    if (Object.keys(body).some((key) => key.startsWith(`${name}[`)))
      throw unreadable(request, name);
  }
  if (request.method === 'POST') {
    if (isPlainObject(body) && sendsJson(request)) return body;
    throw unreadable(request, name);
  }
  // This may hold a filter that narrows the one in the URL.
  const isLost =
    body === UNPARSED ? request.method === 'DELETE' : !sendsJson(request) && holdsFilter(body);
  if (isLost) throw unreadable(request, name);
  // The body of a PATCH, say, holds the new values, and a `timezone` there is one of them.
  return {};
}

function refuseStrays(
  parameters: URLSearchParams,
  body: unknown,
  request: HttpRequest,
  name: string,
): void {
  if (body === UNPARSED) throw unreadable(request, name);
  const members = isPlainObject(body) ? Object.entries(body) : [];
  for (const [key, value] of [...parameters, ...members]) {
    if (key === name || !(holdsFilter(key) || holdsFilter(value))) continue;
    const message = `${quote(key)} looks like a filter, but this route reads one from '${name}'.`;
    throw invalidRequest(message, key.slice(0, 80));
  }
  if (holdsFilter(body)) {
    throw invalidRequest(
      `The body looks like a filter, but is no tree. ` +
        `Send {"${name}": {"type": "operator", "data": <condition>}}.`,
    );
  }
}

const isBlank = (filter: unknown): boolean =>
  typeof filter === 'string'
    ? /^\s*(null|undefined|\{\s*\}|\[\s*\])?\s*$/.test(filter)
    : !Object.keys(filter ?? {}).length;

async function hasBody(request: HttpRequest): Promise<boolean> {
  const { 'content-length': length, 'transfer-encoding': encoding } = request.headers;
  if (length !== undefined || encoding !== undefined) return Number(length) > 0 || !!encoding;
  // HTTP/2 needs neither header. A body that no parser took is still in the stream.
  const raw = ((request as { raw?: unknown }).raw ?? request) as Http2Request;
  if (!raw.stream || raw.stream.endAfterHeaders) return false;
  if (request.body !== undefined || raw.readableEnded) return request.body !== undefined;
  await once(raw, 'readable');
  return raw.readableLength > 0;
}

type Http2Request = Readable & { readonly stream?: { readonly endAfterHeaders: boolean } };

function unreadable(request: HttpRequest, name: string): QueryError {
  const type = request.headers['content-type']?.split(';')[0];
  const problem = sendsJson(request)
    ? `This body of a ${request.method} cannot be read.`
    : `A body ${type ? `of the content type ${quote(type)}` : 'without a content type'} ` +
      `cannot be read.`;
  return invalidRequest(
    `${problem} Send {"${name}": <tree>} as application/json, ` +
      `or the tree in the parameter ${name}.`,
  );
}
