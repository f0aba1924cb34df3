import type { FilterTree } from '@lib/core';
import type { Client } from '../index.js';
import { condition, group } from '../tree.js';
import { Records, type ProviderOptions } from './records.js';
import type { Search } from './text-search.js';
import { compareByDay, negated, type Operator, type Translation } from './translation.js';
import { refuseWriting, withWrites } from './writes.js';

interface Params {
  meta?: unknown;
  signal?: AbortSignal;
}

interface ListParams extends Params {
  pagination?: { page: number; perPage: number };
  sort?: { field: string; order: string };
  filter?: object;
}

type List<R> = Promise<{ data: R[]; total: number }>;

/**
 * The reading methods of react-admin's `DataProvider`.
 *
 * @example const { data, total } = await provider.getList('ticket', { filter: { q: 'printer' } });
 */
export interface ReactAdminReads {
  getList: <R>(resource: string, params: ListParams) => List<R>;
  getOne: <R>(resource: string, params: Params & { id: unknown }) => Promise<{ data: R }>;
  getMany: <R>(resource: string, params: Params & { ids: unknown[] }) => Promise<{ data: R[] }>;
  getManyReference: <R>(
    resource: string,
    params: ListParams & { target: string; id: unknown },
  ) => List<R>;
  supportAbortSignal: boolean;
}

const REFUSALS = {
  create: refuseWriting,
  update: refuseWriting,
  updateMany: refuseWriting,
  delete: refuseWriting,
  deleteMany: refuseWriting,
};

const byDay = (operator: string) => (path: string, value: unknown) =>
  compareByDay(path, operator, value);

const equals: Operator = (path, value) =>
  Array.isArray(value) ? condition(path, 'in', value) : compareByDay(path, '=', value);

/** What may follow a field's name and an underscore, as in react-admin's own demos. */
const SUFFIXES: Record<string, Operator> = {
  eq: equals,
  neq: negated(equals),
  gt: byDay('>'),
  gte: byDay('>='),
  lt: byDay('<'),
  lte: byDay('<='),
  q: (path, value) => condition(path, '*', value),
  isnull: (path, value) => condition(path, 'is_null', value),
};
const WITH_SUFFIX = new RegExp(`^(.+?)_{1,2}(${Object.keys(SUFFIXES).join('|')})$`);

/**
 * A data provider for react-admin.
 *
 * @example <Admin dataProvider={reactAdminProvider(createClient({ url: '/aggregation' }))} />
 */
export function reactAdminProvider<Writes extends object = typeof REFUSALS>(
  client: Client,
  options: ProviderOptions<Writes> = {},
): ReactAdminReads & Writes {
  const records = new Records(client, options);

  function list<R>(resource: string, params: ListParams, reference?: FilterTree): List<R> {
    const { pagination, sort, filter = {} } = params;
    const pathOf = records.pathIn(resource);
    return records.list(
      { ...params, resource },
      {
        filter: (search) => group('and', [reference, ...conditionsOf(filter, pathOf, search)]),
        order: sort?.field ? [{ field: sort.field, descending: sort.order === 'DESC' }] : [],
        page: pagination && { size: pagination.perPage, number: pagination.page },
      },
    );
  }

  const reads: ReactAdminReads = {
    getList: async (resource, params) => list(resource, params),
    getManyReference: async (resource, params) =>
      list(resource, params, condition(params.target, 'in', [params.id])),
    getOne: async (resource, params) => ({
      data: await records.one({ ...params, resource }, params.id),
    }),
    getMany: async (resource, params) => ({
      data: await records.many({ ...params, resource }, params.ids),
    }),
    supportAbortSignal: true,
  };
  return withWrites(reads, (options.writes ?? REFUSALS) as Writes);
}

/** An input whose source is `service.name` gives `{ service: { name } }`. */
function conditionsOf(
  filter: object,
  pathOf: (field: string) => string,
  search: Search,
  prefix = '',
): Translation[] {
  return Object.entries(filter).flatMap(([name, value]: [string, unknown]) => {
    const field = prefix + name;
    const isCleared =
      value === undefined || value === '' || (Array.isArray(value) && !value.length);
    if (isCleared) return [];
    if (field === 'q') return [search(`${(value as string | null) ?? ''}`)];
    if (field === 'filters') return [value as FilterTree];
    if (value?.constructor === Object) return conditionsOf(value, pathOf, search, `${field}.`);
    const [, stem = field, suffix = 'eq'] = WITH_SUFFIX.exec(field) ?? [];
    return [SUFFIXES[suffix](pathOf(stem), value)];
  });
}
