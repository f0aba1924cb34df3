import type { RowsAnswer, RowsRequest } from '@lib/core';
import { type Client, RequestError } from '../index.js';
import { condition } from '../tree.js';
import { TextSearch, type Search } from './text-search.js';
import type { Translation } from './translation.js';

type Row = Record<string, unknown>;

/** What each record holds. A call's `meta` may say so too, and then wins. */
export type RecordShape = Pick<RowsRequest, 'select' | 'include'>;

/**
 * How a data provider reads.
 *
 * @example { resources: { ticket: { include: { tags: {} } }, country: { key: 'code' } } }
 */
export interface ProviderOptions<Writes = never> {
  /** By resource. `key` is the field that serves as a record's `id`, if it is not `id`. */
  resources?: Record<string, RecordShape & { key?: string }>;
  /** The zone of the days in filters. Default: the browser's. */
  timezone?: string;
  /** The provider that creates, updates and deletes. Without one, those calls are refused. */
  writes?: Writes;
}

export interface ListRequest {
  filter: (search: Search) => Translation;
  order: { field: string; descending: boolean }[];
  /** Without a page, all records are read. */
  page?: { size: number; number: number };
}

export interface Call {
  resource: string;
  meta?: unknown;
  signal?: AbortSignal;
}

/** A page for where all rows are wanted. It is well within the server's default limit. */
const PAGE_SIZE = 1000;

export const browserZone = () => Intl.DateTimeFormat().resolvedOptions().timeZone;

/** Follows the cursors to the last page. */
export async function allRows(
  send: (page: RowsRequest['page']) => Promise<RowsAnswer>,
): Promise<Row[]> {
  const rows: Row[] = [];
  let after: string | undefined;
  do {
    const { results, next } = await send({ size: PAGE_SIZE, after });
    rows.push(...results);
    after = next ?? undefined;
  } while (after);
  return rows;
}

/** The reading that react-admin and Refine have in common: records, each with an `id`. */
export class Records {
  private readonly textSearch: TextSearch;

  constructor(
    private readonly client: Client,
    private readonly options: ProviderOptions<unknown>,
  ) {
    this.textSearch = new TextSearch(client);
  }

  /** The path for a record's field. */
  pathIn(resource: string): (field: string) => string {
    return (field) => (field === 'id' ? this.keyOf(resource) : field);
  }

  list<R>(call: Call, { filter, order, page }: ListRequest) {
    const path = this.pathIn(call.resource);
    const order_by = order.map(({ field, descending }) => (descending ? '-' : '') + path(field));
    return this.textSearch.read({ ...call, key: path('id') }, async (search) => {
      const request = { filters: filter(search), order_by };
      if (!page) {
        const data = await this.all<R>(call, request);
        return { data, total: data.length };
      }
      const { results, count } = await this.send(call, { ...request, page, count: true });
      return { data: this.withIds<R>(call, results), total: count as number };
    });
  }

  many<R>(call: Call, ids: readonly unknown[]): Promise<R[]> {
    return this.all(call, { filters: condition(this.keyOf(call.resource), 'in', ids) });
  }

  /** The route for one row takes only a primary key, and a record's `id` may be another field. */
  async one<R>(call: Call, id: unknown): Promise<R> {
    const [record] = await this.many<R>(call, [id]);
    if (record) return record;
    const message = `There is no ${call.resource} ${String(id)}.`;
    throw new RequestError(404, { code: 'not_found', message });
  }

  private async all<R>(call: Call, request: RowsRequest): Promise<R[]> {
    return this.withIds(call, await allRows((page) => this.send(call, { ...request, page })));
  }

  private send({ resource, meta, signal }: Call, request: RowsRequest): Promise<RowsAnswer> {
    const { resources, timezone = browserZone() } = this.options;
    const { select, include }: RecordShape = { ...resources?.[resource], ...(meta as object) };
    const paths =
      typeof select === 'string' ? select.split(',').map((path) => path.trim()) : select;
    const withKey = paths && [...new Set([this.keyOf(resource), ...paths])];
    const rows = { ...request, select: withKey, include, timezone };
    return this.client.send<RowsAnswer>({ resource, rows }, { signal });
  }

  private withIds<R>({ resource }: Call, rows: Row[]): R[] {
    const key = this.keyOf(resource);
    if (rows.some((row) => !(key in row))) {
      throw new Error(`A ${resource} has no '${key}'. Name its key in the option 'resources'.`);
    }
    return rows.map((row) => ({ ...row, id: row[key] }) as R);
  }

  private keyOf(resource: string): string {
    return this.options.resources?.[resource]?.key ?? 'id';
  }
}
