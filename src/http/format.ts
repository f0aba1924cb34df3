import { flagParameter, invalidValue, quote, singleParameter } from '@lib/core';
import type { HttpRequest, HttpResponse } from './messages.js';

export interface CsvFormat {
  readonly bom: boolean;
}

/** Undefined where JSON is wanted. The parameter `format` goes before the header `Accept`. */
export function csvFormatOf(
  parameters: URLSearchParams,
  request: HttpRequest,
): CsvFormat | undefined {
  const format =
    singleParameter(parameters, 'format') || (prefersCsv(request.headers.accept) ? 'csv' : 'json');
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

function prefersCsv(accept = ''): boolean {
  if (!/text\/csv/i.test(accept)) return false;
  const ranges = accept.toLowerCase().split(',');
  const weightOf = (type: string): number => {
    const range = ranges.find((candidate) => candidate.split(';')[0].trim() === type);
    return range === undefined ? 0 : Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1);
  };
  return weightOf('text/csv') > weightOf('application/json');
}
