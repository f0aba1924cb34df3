import type { Limits } from '@lib/core';
import type { Dialect } from './dialects/dialect.js';
import type { PassContext } from './optimize/pass.js';

/** The database that a statement is made for. */
export interface Backend extends PassContext {
  readonly dialect: Dialect;
  readonly limits: Limits;
  readonly skipRewrites?: readonly string[];
}
