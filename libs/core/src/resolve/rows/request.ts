import { sortsOf } from '../../functions/conversions.js';
import { and, TRUE } from '../../model/build.js';
import type { Expr, Sort } from '../../model/expr.js';
import type { Cursors, RowsQuery, Slice } from '../../model/rows.js';
import { isOneOf, ORDERED } from '../../model/types.js';
import { ask, derive, type Given } from '../../params/param.js';
import type { ParsedRows } from '../../parse/rows.js';
import type { PageNode } from '../../parse/syntax.js';
import { badCursor, CursorCodec, type Position } from '../../values/cursor.js';
import { visibilityOf } from '../definitions.js';
import { offsetOf } from '../order.js';
import type { Resolution } from '../resolution.js';
import { rootContext } from '../root.js';
import { resolveFilter, withAnnotations } from '../tree.js';
import { resolveFacets } from './facets.js';
import { resolveRowKey } from './key.js';
import { beyond } from './keyset.js';
import { isListable, nameOfOrder, resolveRowOrder } from './order.js';
import { RowSetBuilder } from './row-set.js';

export interface RowsOptions {
  /** Absent where all rows that pass are wanted. */
  readonly page?: PageNode;
  /** Keeps the soft-deleted root rows. */
  readonly withDeleted?: boolean;
  /** What `spellOrder` gives. Absent where neither the request nor the answer has a cursor. */
  readonly spelledOrder?: string;
}

/** Gives the key that hides the sort values in a cursor. */
export type CursorSecret = () => Promise<Buffer>;

export async function resolveRows(
  request: ParsedRows,
  resolution: Resolution,
  { page, withDeleted, spelledOrder }: RowsOptions,
  cursorSecret: CursorSecret,
): Promise<RowsQuery> {
  const context = await withAnnotations(request.annotations, rootContext(resolution, request));
  const { table } = resolution.root;
  const rows = new RowSetBuilder();
  const fields = await rows.fields(request, context);
  const ordering = await resolveRowOrder(request, context);
  const hasKey = table.key.length > 0;
  const order = hasKey ? ordering.order : [...ordering.order, ...byValues(rows.values)];

  let cursors: Cursors | undefined;
  if (spelledOrder) {
    const isOpen = !hasKey || (await isListable(ordering, context));
    const name = nameOfOrder(spelledOrder, ordering, context);
    const codec = new CursorCodec(name, isOpen ? undefined : await cursorSecret());
    cursors = {
      codec,
      sortValues: hasKey ? order.map(({ by }) => rows.add(by)) : undefined,
    };
  }

  const conditions: Expr[] = [];
  for (const node of request.conditions) {
    conditions.push((await resolveFilter(node, context)) ?? TRUE);
  }
  if (request.key) conditions.push(await resolveRowKey(request.key.value, context));
  const facets = await resolveFacets(request, context);
  return {
    ...rows.rowSet(fields, order),
    table,
    conditions,
    cursors,
    facets: request.facets && facets,
    filter: and(conditions),
    visible: await visibilityOf(resolution.root, context, withDeleted),
    slice: sliceOf(page, order, cursors),
    count: request.count,
    zone: context.time.zone.name,
  };
}

/** Without a primary key, ties go by what the rows show. Rows that still tie look the same. */
function byValues(values: readonly Expr[]): Sort[] {
  return values
    .filter((value) => value.kind !== 'literal' && isOneOf(value.type, ORDERED))
    .flatMap((value) => sortsOf(value, false, 'select'));
}

const ALL_ROWS: Slice = {
  beyond: { amongValues: TRUE, amongNulls: TRUE },
  backwards: false,
  offset: 0,
};

/** A page is read with one row more, which tells whether there is a further page. */
function sliceOf(page: PageNode | undefined, order: readonly Sort[], cursors?: Cursors): Slice {
  if (!page) return ALL_ROWS;
  const { size, cursor } = page;
  const limit = size + 1;
  if (!cursor || !cursors) return { ...ALL_ROWS, limit, offset: offsetOf(page) };
  const { codec } = cursors;
  const at = `page.${cursor.side}`;
  const from = derive(cursor.value, (text) => codec.read(text, at));
  const backwards = cursor.side === 'before';
  if (cursors.sortValues) {
    return { beyond: beyond(order, from, cursor.side), backwards, offset: 0, limit };
  }
  return countedSlice(from, backwards ? size : 0, limit, at);
}

/** Without a primary key, a cursor counts the rows before it. A page may start `back` earlier. */
function countedSlice(from: Given<Position>, back: number, limit: number, at: string): Slice {
  const rowsBefore = derive(from, ({ values: [rows] }) => {
    if (/^\d{1,15}$/.test(rows ?? '')) return Number(rows);
    throw badCursor(at);
  });
  const offset = derive(rowsBefore, (rows) => Math.max(0, rows - back));
  return {
    ...ALL_ROWS,
    offset,
    limit: back ? ask(rowsBefore, (rows) => Math.min(rows, back) + 1) : limit,
  };
}
