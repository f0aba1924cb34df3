import { STATUS_CODES } from 'node:http';
import { type ErrorBody, type ErrorCode, QueryError } from '@lib/core';
import { HttpException } from '@nestjs/common';
import type { HttpResponse } from './messages.js';

const RETRY_AFTER_SECONDS = '1';

const STATUSES: Partial<Record<ErrorCode, number>> = {
  forbidden: 403,
  unknown_resource: 404,
  not_found: 404,
  cancelled: 499,
  overloaded: 503,
  unavailable: 503,
  timeout: 504,
};

/**
 * A refused request, as Nest answers it and as the application's exception filters see it.
 *
 * @example
 * if (error instanceof QueryException && error.code === 'timeout') return staleAnswer;
 */
export class QueryException extends HttpException {
  readonly code: ErrorCode;
  readonly path?: string;

  constructor({ code, path, message, cause }: QueryError) {
    const statusCode = STATUSES[code] ?? 400;
    const error = STATUS_CODES[statusCode] ?? 'Client Closed Request';
    super({ statusCode, error, code, path, message } satisfies ErrorBody, statusCode, { cause });
    this.code = code;
    this.path = path;
  }
}

export const toException = (error: unknown): unknown =>
  error instanceof QueryError ? new QueryException(error) : error;

/** The same, and where the cause will pass, the response says when to try again. */
export function toResponseException(error: unknown, response: HttpResponse): unknown {
  const exception = toException(error);
  if (exception instanceof QueryException && exception.getStatus() === 503) {
    response.header('Retry-After', RETRY_AFTER_SECONDS);
  }
  return exception;
}

export async function withExceptions<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw toException(error);
  }
}
