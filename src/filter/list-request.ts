import { isPlainObject, type ListRequest, QueryError, singleParameter } from '@lib/core';
import { bodyOf, type HttpRequest, parametersOf, sendsJson } from '../http/messages.js';

type Body = Readonly<Record<string, unknown>>;

const NODE_TYPES: unknown[] = [
  'operator',
  'and',
  'or',
  'not',
  'some',
  'every',
  'none',
  'with',
  'search',
];

/** Reads the filter, the ordering and the zone from the query string and the body. The rest is the route's own. */
export function readListRequest(request: HttpRequest, filterParameter: string): ListRequest {
  const parameters = parametersOf(request);
  const body = listBodyOf(request, filterParameter);
  const setting = (name: string): unknown => {
    const inUrl = singleParameter(parameters, name) || undefined;
    if (inUrl && body[name] != null)
      throw new QueryError('invalid_request', `Send ${name} only once.`, name);
    return inUrl ?? body[name];
  };
  return {
    filters: [singleParameter(parameters, filterParameter), body[filterParameter]],
    ordering: setting('ordering'),
    timezone: setting('timezone'),
  };
}

/** A body that may be meant as a filter is read or refused: to pass over it would select every row. */
function listBodyOf(request: HttpRequest, filterParameter: string): Body {
  if (!hasBody(request)) return {};
  const body = bodyOf(request);
  if (isPlainObject(body)) {
    if (NODE_TYPES.includes(body.type) && ('data' in body || 'operator' in body))
      return { [filterParameter]: body };
    if (filterParameter in body) return body;
    if (Object.keys(body).some((key) => key.startsWith(`${filterParameter}[`)))
      throw unreadable(filterParameter);
  }
  // The body of a PATCH, say, holds the new values, and a `timezone` there is one of them.
  if (request.method !== 'POST') return {};
  if (isPlainObject(body) && sendsJson(request)) return body;
  throw unreadable(filterParameter);
}

function hasBody({ headers }: HttpRequest): boolean {
  return Number(headers['content-length']) > 0 || headers['transfer-encoding'] !== undefined;
}

function unreadable(filterParameter: string): QueryError {
  return new QueryError(
    'invalid_request',
    `Send the body as application/json: {"${filterParameter}": <tree>}.`,
  );
}
