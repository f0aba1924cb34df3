import type { RequestFilter } from './request-filter.js';

/** A registered symbol, so that the testing entry point, which is bundled apart, has the same. */
const FILTER = Symbol.for('nestjs-complex-filter:filter');

/** A request's filter, on its way from the interceptor to `@Filter()`. */
export const filterOf = (request: object): RequestFilter | undefined =>
  (request as { [FILTER]?: RequestFilter })[FILTER];

export function setFilterOf(request: object, filter: RequestFilter): void {
  Object.defineProperty(request, FILTER, { value: filter, configurable: true });
}
