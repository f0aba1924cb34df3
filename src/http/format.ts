import { flagParameter, invalidValue, quote, singleParameter } from '@lib/core';
import { prefers } from './accept.js';
import { CSV_TYPE, type CsvFormat } from './csv.js';
import { JSON_TYPE } from './json.js';
import type { HttpRequest, HttpResponse } from './messages.js';

/** Undefined where JSON is wanted. The parameter `format` goes before the header `Accept`. */
export function csvFormatOf(
  parameters: URLSearchParams,
  request: HttpRequest,
): CsvFormat | undefined {
  const format =
    singleParameter(parameters, 'format') ||
    (prefers(request.headers.accept, CSV_TYPE, JSON_TYPE) ? 'csv' : 'json');
  if (format === 'json') return undefined;
  if (format === 'csv') return { bom: flagParameter(singleParameter(parameters, 'bom'), 'bom') };
  throw invalidValue(`The format is 'json' or 'csv', not ${quote(format)}.`, 'format');
}

/**
 * Keeps a cache from giving one client's CSV to another as JSON, and keeps what CORS put in the
 * header.
 */
export function varyByAccept(response: HttpResponse): void {
  const earlier = response.getHeader('Vary');
  response.header('Vary', earlier ? `${String(earlier)}, Accept` : 'Accept');
}
