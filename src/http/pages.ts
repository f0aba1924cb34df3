import type { AnswerRow, Page } from '@lib/core';
import { type HttpRequest, parametersOf } from './messages.js';

/** A page as Django REST framework gives it. */
export function paged(
  results: AnswerRow[],
  { number, size, count }: Page & { count: number },
  request: HttpRequest,
): object {
  return {
    count,
    next: number * size < count ? linkTo(number + 1, request) : null,
    previous: number > 1 ? linkTo(number - 1, request) : null,
    results,
  };
}

/**
 * Behind a proxy, the framework's "trust proxy" setting makes the protocol and the host the public
 * ones.
 */
function linkTo(page: number, request: HttpRequest): string {
  const parameters = parametersOf(request);
  parameters.set('page', String(page));
  const origin = request.host ? `${request.protocol}://${request.host}` : '';
  return `${origin}${request.originalUrl.split('?')[0]}?${parameters.toString()}`;
}
