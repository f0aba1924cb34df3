// Which tables and columns the copy takes from the start. A scope or a computed field can read
// further ones, and which is known only when it runs. Those are added when a statement needs them.
import { type Column, once, type ResourceCatalog, type Table } from '@lib/core';

/** One table of the database. Entities that inherit from each other can share it. */
export interface SourceTable {
  readonly tables: Table[];
  /** All of its columns that an entity knows, by name. */
  readonly columns: Map<string, Column>;
  /** Each entity has objects of its own for them. These are all that mean the same values. */
  readonly members: Set<Column>;
  /** The columns that tell its rows apart, or that relations join on. */
  readonly keys: Set<string>;
  /** Those, and the ones that a request can name or that decide whether a row exists. */
  readonly open: Set<string>;
  /** False if it is loaded only once a statement needs it. */
  isEager: boolean;
}

const formOf = ({ type, storage }: Column): string =>
  JSON.stringify([type.kind, !type.codec, storage]);

const relationsOf = ({ properties }: Table) =>
  [...properties.values()].filter((property) => property.kind === 'relation');

/**
 * The roots, and the rows that these refer to, directly or through a junction. Children can be far
 * larger than their parents, so they come only as roots, or with `withChildren`, and then lazily.
 */
export function tablesReachedFrom(roots: readonly Table[], withChildren = false): Set<Table> {
  const reached = new Set(roots);
  for (const table of reached) {
    for (const { links } of relationsOf(table)) {
      const isFollowed = withChildren || links[0].owned || links.length > 1;
      if (isFollowed) for (const { to } of links) reached.add(to);
    }
  }
  return reached;
}

export function sourceTablesOf(catalog: ResourceCatalog, chosen?: readonly Table[]): SourceTable[] {
  const resources = catalog.allRegistered();
  const roots = chosen ?? resources.map(({ table }) => table);
  const eager = tablesReachedFrom(roots);
  const hasScopes = resources.some(({ rules }) => rules.scope);
  const reached = tablesReachedFrom(roots, !chosen && hasScopes);

  const sources = new Map<string, SourceTable>();
  function add(table: Table, columns: readonly Column[], ...sets: ('keys' | 'open')[]): void {
    if (!reached.has(table)) return;
    const source = once(sources, JSON.stringify(table.location), (): SourceTable => {
      return {
        tables: [],
        columns: new Map(),
        members: new Set(),
        keys: new Set(),
        open: new Set(),
        isEager: false,
      };
    });
    if (!source.tables.includes(table)) source.tables.push(table);
    source.isEager ||= eager.has(table);
    for (const column of columns.filter(({ query }) => !query)) {
      const first = once(source.columns, column.name, () => column);
      if (formOf(first) === formOf(column)) source.members.add(column);
      for (const set of sets) source[set].add(column.name);
    }
  }

  for (const table of reached) {
    add(table, table.key, 'keys', 'open');
    add(table, [table.deletedAt ?? [], table.subtype?.column ?? []].flat(), 'open');
    const fields = catalog.isRegistered(table) ? catalog.resourceOf(table).commonAccess.fields : [];
    const open = [...fields].map(([{ property }]) => property);
    for (const property of table.properties.values()) {
      if (property.kind !== 'column') continue;
      add(table, [property.column], ...(open.includes(property) ? ['open' as const] : []));
    }
    for (const { links } of relationsOf(table)) {
      links.forEach(({ on, to }, i) => {
        add(
          links[i - 1]?.to ?? table,
          on.map(([near]) => near),
          'keys',
          'open',
        );
        add(
          to,
          on.map(([, far]) => far),
          'keys',
          'open',
        );
      });
    }
  }
  return [...sources.values()];
}
