import type { NestedQuery } from '@lib/core';
import { From, oneRow } from '../ast/build.js';
import type { SelectStatement } from '../ast/expr.js';
import type { Dialect } from '../dialects/dialect.js';

/** What the parts of one statement share while it is lowered. */
export interface LowerContext {
  readonly dialect: Dialect;
  /** A new alias. It counts towards the limit on tables. */
  alias(): string;
  /** A query inside the request has a plan of its own. */
  nested(query: NestedQuery): SelectStatement;
}

/** One row, for LEFT JOINs to hang from. */
export function singleRow(context: LowerContext): From {
  return new From(oneRow(context.alias()));
}
