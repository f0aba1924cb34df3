import { QueryError } from '../../errors.js';
import { column } from '../../model/build.js';
import type { Expr, Sort } from '../../model/expr.js';
import type { Column } from '../../model/schema.js';
import { contains } from '../../model/walk.js';
import type { ParsedRows, RowsNode } from '../../parse/rows.js';
import { child, splitDirection } from '../../parse/shape.js';
import type { Annotation } from '../../parse/syntax.js';
import { canonical } from '../../resources/names.js';
import type { Resource } from '../../resources/resource.js';
import type { ResolveContext } from '../context.js';
import { FieldView } from '../fields.js';
import { ascending, resolveRowTerms, type RowTerm } from '../order.js';
import { resolveValue } from '../path.js';

export interface RowOrder {
  readonly order: readonly Sort[];
  readonly terms: readonly RowTerm[];
  /** The columns of the primary key that were added to settle ties. */
  readonly tieBreakers: readonly Column[];
}

const ownColumn = (value: Expr): Column | undefined =>
  value.kind === 'column' && !value.path.length ? value.column : undefined;

/** Resolves `order_by`, and adds as much of the primary key as it takes for no two rows to tie. */
export async function resolveRowOrder(node: RowsNode, context: ResolveContext): Promise<RowOrder> {
  const at = child(node.at, 'order_by');
  const terms = await resolveRowTerms(node.orderBy, [], context, at);
  const sorted = terms.map(({ value }) => ownColumn(value));
  const { key } = (context.row.resource as Resource).table;
  const tieBreakers = key.filter((part) => !sorted.includes(part));
  const parts = tieBreakers.map((part) => column([], part));
  const order = [...terms.flatMap(({ sorts }) => sorts), ...ascending(parts, at)];
  return { terms, tieBreakers, order: order.filter(({ by }) => by.kind !== 'literal') };
}

/** Whether the user could read every sort value in an answer. If not, cursors must hide them. */
export async function isListable(
  { terms, tieBreakers }: RowOrder,
  context: ResolveContext,
): Promise<boolean> {
  const view = await FieldView.of(context.row.resource as Resource, context);
  // A foreign key is shown as null where its row is hidden, and a transformer shows another value.
  const isShown = (key: Column): boolean =>
    !key.type.codec &&
    view.fields.some((field) => {
      const { property } = field;
      const isKey = property.kind === 'column' && property.column === key && !property.keyOf;
      return isKey && view.usesOf(field)?.includes('list');
    });
  if (!tieBreakers.every(isShown) || terms.some(({ value }) => value.type.codec)) return false;
  try {
    for (const { path } of terms) await resolveValue(path, { ...context, use: 'list' }, 'order_by');
    return true;
  } catch (error) {
    if (error instanceof QueryError && error.code === 'unknown_field') return false;
    throw error;
  }
}

const ZONED = ['local_seconds', 'local_date', 'start_of_day'];
const isZoned = (node: Expr): boolean =>
  node.kind === 'bucket' || (node.kind === 'call' && ZONED.includes(node.name));

/** An order as the request spells it: its terms, and the annotations that they may use. */
export function spellOrder({ orderBy, annotations }: ParsedRows): string {
  const paths = orderBy.map((term) => `${canonical(splitDirection(term).name)}.`);
  const isSortedBy = ({ name }: Annotation): boolean =>
    paths.some((path) => path.startsWith(`${canonical(name)}.`));
  // An annotation may use those before it.
  const used = annotations.slice(0, annotations.findLastIndex(isSortedBy) + 1);
  return JSON.stringify([orderBy.map(canonical), used], (_, value: unknown) =>
    typeof value === 'bigint' ? String(value) : value,
  );
}

/**
 * A text that tells an order from others, and is the same in every process. `created_at__day` is
 * another order in another zone.
 */
export function nameOfOrder(spelled: string, { order }: RowOrder, context: ResolveContext): string {
  const calendar = order.some(({ by }) => contains(by, isZoned)) && context.time.calendar;
  const types = order.map(({ by }) => by.type.kind);
  return JSON.stringify([context.resolution.root.name, spelled, types, calendar]);
}
