// Under a LIMIT, MariaDB sorts by keys of a fixed size, which hold 16,384 characters of a text. A
// cursor compares whole texts, so it would skip rows. WITH TIES makes it sort by keys that are as
// long as their texts, and an order that has the primary key has no ties to add.
import { containsSql, type Select, type SqlExpr } from '../../ast/expr.js';

const isLongText = (node: SqlExpr): boolean => node.kind === 'table-column' && !!node.column.isLong;

export function limitsWithTies({ from, joins, groupBy, order = [], limit }: Select): boolean {
  const isPage = limit !== 1 && !groupBy && joins.every(({ type }) => type === 'left');
  if (!isPage || from?.kind !== 'table' || !from.table.key.length) return false;
  const hasKey = from.table.key.every((key) =>
    order.some(
      ({ by }) => by.kind === 'table-column' && by.alias === from.alias && by.column === key,
    ),
  );
  return hasKey && order.some(({ by }) => containsSql(by, isLongText));
}
