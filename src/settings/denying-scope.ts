import type { QueryContext } from '@lib/core';
import type { EntityMetadata } from 'typeorm';

/** A registered symbol, so that the entry point for CASL, which is bundled apart, has the same. */
export const DENIED_FIELDS = Symbol.for('nestjs-complex-filter:denied-fields');

/** A scope that is made from rules which speak of fields too. */
export interface DenyingScope<User = unknown> {
  [DENIED_FIELDS]: (context: QueryContext<User>, entity: EntityMetadata) => Promise<string[]>;
}
