import {
  entryOf,
  flagParameter,
  type Headers,
  invalidValue,
  quote,
  singleParameter,
} from '@lib/core';
import { XLSX_TYPE } from '../../libs/xlsx/src/parts.js';
import { prefers } from './accept.js';
import { CSV_TYPE, type CsvOptions } from './csv.js';
import { JSON_TYPE } from './json.js';
import type { HttpRequest, HttpResponse } from './messages.js';

export interface FileFormat extends CsvOptions {
  /** It is also the file's extension. */
  readonly name: 'csv' | 'xlsx';
  readonly headers: Headers;
}

export const MEDIA_TYPES = { json: JSON_TYPE, csv: CSV_TYPE, xlsx: XLSX_TYPE } as const;

interface Choice<T> {
  readonly parameter: string;
  readonly expected: string;
  readonly spellings: Readonly<Record<string, T>>;
}

const FORMAT: Choice<keyof typeof MEDIA_TYPES> = {
  parameter: 'format',
  expected: "'json', 'csv' or 'xlsx'",
  spellings: { json: 'json', csv: 'csv', xlsx: 'xlsx' },
};

const DELIMITER: Choice<CsvOptions['delimiter']> = {
  parameter: 'delimiter',
  expected: "',', ';' or 'tab'",
  spellings: { ',': ',', comma: ',', ';': ';', semicolon: ';', '\t': '\t', '\\t': '\t', tab: '\t' },
};

const HEADERS: Choice<Headers> = {
  parameter: 'headers',
  expected: "'names' or 'labels'",
  spellings: { names: 'names', labels: 'labels' },
};

/** Undefined where JSON is wanted. The parameter `format` goes before the header `Accept`. */
export function fileFormatOf(
  parameters: URLSearchParams,
  request: HttpRequest,
): FileFormat | undefined {
  const name = chosen(FORMAT, parameters) ?? acceptedBy(request);
  // These are checked for JSON too, since a value of another sort was meant as a condition.
  const delimiter = chosen(DELIMITER, parameters) ?? ',';
  const headers = chosen(HEADERS, parameters) ?? 'names';
  if (name === 'json') return undefined;
  return {
    name,
    delimiter,
    headers,
    bom: flagParameter(singleParameter(parameters, 'bom'), 'bom'),
  };
}

function chosen<T>(choice: Choice<T>, parameters: URLSearchParams): T | undefined {
  const { parameter, expected, spellings } = choice;
  const given = singleParameter(parameters, parameter) ?? '';
  // Trimming would take a tab away.
  const value = entryOf(spellings, given) ?? entryOf(spellings, given.trim().toLowerCase());
  if (value !== undefined || !given) return value;
  const message =
    `The parameter ${parameter} is ${expected}, not ${quote(given)}. ` +
    `A field of that name is filtered with ${parameter}__exact.`;
  throw invalidValue(message, parameter);
}

/** At a tie, JSON goes before CSV, and CSV before a workbook. */
function acceptedBy({ headers: { accept } }: HttpRequest): keyof typeof MEDIA_TYPES {
  const text = prefers(accept, CSV_TYPE, JSON_TYPE) ? 'csv' : 'json';
  return prefers(accept, XLSX_TYPE, MEDIA_TYPES[text]) ? 'xlsx' : text;
}

/**
 * Keeps a cache from giving one client's CSV to another as JSON, and keeps what CORS put in the
 * header.
 */
export function varyByAccept(response: HttpResponse): void {
  const earlier = response.getHeader('Vary');
  response.header('Vary', earlier ? `${String(earlier)}, Accept` : 'Accept');
}
