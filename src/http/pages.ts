import { type Answer, type AnswerRow, type Page, QueryError } from '@lib/core';
import { type HttpRequest, parametersOf } from './messages.js';

export interface PagedAnswer {
  count: number;
  next: string | null;
  previous: string | null;
  results: AnswerRow[];
}

/** The count travels with the rows, so a page without any could only give a wrong one. */
export function checkPage({ rows }: Answer, { number }: Page): void {
  if (number > 1 && !rows.length)
    throw new QueryError('invalid_value', `The answer has no page ${number}.`, 'page');
}

export function paged(
  { rows, rowCount = 0 }: Pick<Answer, 'rows' | 'rowCount'>,
  { number, size }: Page,
  request: HttpRequest,
): PagedAnswer {
  return {
    count: rowCount,
    next: number * size < rowCount ? linkTo(number + 1, request) : null,
    previous: number > 1 ? linkTo(number - 1, request) : null,
    results: rows,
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
