import type { ErrorBody, ErrorCode } from '@lib/core';

/**
 * The server answered with an error.
 *
 * @example
 * if (error instanceof RequestError && error.code === 'unknown_field') show(error.message);
 */
export class RequestError extends Error {
  override readonly name = 'RequestError';
  readonly status: number;
  /** Absent when a guard or a proxy answered. */
  readonly code?: ErrorCode;
  /** Where in the request the fault is. */
  readonly path?: string;

  constructor(status: number, body?: Partial<ErrorBody>) {
    super(body?.message ?? `The server answered with status ${status}.`);
    this.status = status;
    this.code = body?.code;
    this.path = body?.path;
  }

  static async from(response: Response): Promise<RequestError> {
    const body = await response.json().catch(() => undefined);
    return new RequestError(response.status, body as Partial<ErrorBody> | undefined);
  }
}
