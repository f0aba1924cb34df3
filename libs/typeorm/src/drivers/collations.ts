// The entry point for CASL is bundled apart and has no `Driver`, so this imports only a type.
import type { ColumnMetadata } from '../schema/metadata.js';

/** Whether the database may take `Bob` for `bob` in this column. */
export function mayIgnoreCase({ type, collation, transformer, entityMetadata }: ColumnMetadata) {
  const isText = !transformer && (type === String || /char|text/.test(String(type)));
  const doesByDefault = ['mysql', 'mariadb'].includes(entityMetadata.connection.options.type);
  return isText && (doesByDefault || type === 'citext' || !!collation);
}
