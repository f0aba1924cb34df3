import { lookupConditions } from './lookups.js';
import { singleParameter } from './query-string.js';

export interface RowsQueryStringOptions {
  /** The rows in a page where the request has no `page_size`. Default: 100. */
  pageSize?: number;
  /** Parameters that are not filters, such as an API key. */
  ignoreParameters?: readonly string[];
}

const NEVER_FILTERS = ['_', 'format', 'bom'];

/**
 * Turns the parameters that a client of Django REST framework sends into the body that POST would
 * send. It has a `page` only if the client asked for one.
 */
export function translateRowsQueryString(
  parameters: URLSearchParams,
  { pageSize, ignoreParameters = [] }: RowsQueryStringOptions,
): { page?: object; [key: string]: unknown } {
  const taken = new Set([...NEVER_FILTERS, ...ignoreParameters]);
  const take = (name: string): string | undefined => {
    if (taken.has(name)) return undefined;
    taken.add(name);
    return singleParameter(parameters, name) || undefined;
  };
  const [number, size] = [take('page'), take('page_size')];
  const body = {
    select: take('select'),
    search: take('search'),
    order_by: take('ordering'),
    timezone: take('timezone'),
    page: number || size ? { number, size: size ?? pageSize } : undefined,
  };
  // Every parameter that is left is a condition, so that a misspelt one never widens the answer.
  const others = [...parameters].filter(([name]) => !taken.has(name));
  const conditions = lookupConditions(others).map(([, condition]) => condition);
  return { ...body, filters: { type: 'and', data: conditions } };
}
