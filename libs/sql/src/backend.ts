import type { Limits, Table } from '@lib/core';
import type { Dialect } from './dialects/dialect.js';
import type { PassContext } from './optimize/pass.js';

/** The database that a statement is made for. */
export interface Backend extends PassContext {
  readonly dialect: Dialect;
  readonly limits: Limits;
  /** Set if the tables have a `distribution`. */
  readonly isDistributed?: boolean;
  /** Set if the database keeps its texts in another encoding than UTF-8. */
  readonly encoding?: string;
  readonly skipRewrites?: readonly string[];
  /** Set where the tables have other names than their entities gave, as in a tenant's schema. */
  readonly locationOf?: (table: Table) => Table['location'];
}

export const locationIn = ({ locationOf }: Backend, table: Table): Table['location'] =>
  locationOf?.(table) ?? table.location;

/** A table's quoted name, after its schema's. */
export const pathOf = (table: Table, backend: Backend): string =>
  locationIn(backend, table)
    .map((name) => backend.dialect.quote(name))
    .join('.');
