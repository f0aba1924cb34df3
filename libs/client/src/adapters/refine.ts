import type { FilterTree } from '@lib/core';
import type { Client } from '../index.js';
import { condition, group } from '../tree.js';
import { Records, type Call, type ProviderOptions } from './records.js';
import { callOf } from './refine-meta.js';
import type { Search } from './text-search.js';
import {
  compareByDay,
  entryOf,
  isUnset,
  negated,
  UntranslatableError,
  type Operator,
  type Translation,
} from './translation.js';
import { refuseWriting, withWrites } from './writes.js';

/** A condition, or with the operator `and` or `or` a list of filters as its value. */
interface RefineFilter {
  field?: string;
  operator: string;
  value: unknown;
}

interface ListParams extends Call {
  pagination?: { currentPage?: number; current?: number; pageSize?: number; mode?: string };
  sorters?: readonly { field: string; order: string }[];
  filters?: readonly RefineFilter[];
}

/**
 * The reading methods of Refine's `DataProvider`.
 *
 * @example const { data, total } = await provider.getList({ resource: 'ticket' });
 */
export interface RefineReads {
  getList: <R>(params: ListParams) => Promise<{ data: R[]; total: number }>;
  getOne: <R>(params: Call & { id: unknown }) => Promise<{ data: R }>;
  getMany: <R>(params: Call & { ids: unknown[] }) => Promise<{ data: R[] }>;
}

/** Refine's `HttpError` has a `statusCode`. It is 0 where no status fits, as when offline. */
function throwForRefine(thrown: unknown): never {
  const error = typeof thrown === 'object' && thrown ? thrown : new Error(String(thrown));
  const { status = error instanceof UntranslatableError ? 400 : 0, statusCode = status } =
    error as { status?: number; statusCode?: number };
  Reflect.set(error, 'statusCode', statusCode);
  throw error as Error;
}

const refuse = () => refuseWriting().catch(throwForRefine);

const REFUSALS = { create: refuse, update: refuse, deleteOne: refuse, getApiUrl: () => '' };

const compare =
  (operator: string, build: (...args: [string, string, unknown]) => FilterTree = condition) =>
  (path: string, value: unknown) =>
    isUnset(value) || (Array.isArray(value) && !value.length)
      ? undefined
      : build(path, operator, value);

/** A range picker may be open at either end. */
const between: Operator = (path, value) => {
  const [low, high] = (value ?? []) as unknown[];
  return group('and', [
    compare('>=', compareByDay)(path, low),
    compare('<=', compareByDay)(path, high),
  ]);
};

/** Each of these has a negation whose name starts with `n`. A last `s` means "in this case". */
const NEGATABLE: Record<string, Operator> = {
  in: compare('in'),
  ina: compare('has_all'),
  contains: compare('*'),
  containss: compare('contains_case'),
  startswith: compare('starts_with'),
  startswiths: compare('starts_with_case'),
  endswith: compare('ends_with'),
  endswiths: compare('ends_with_case'),
  null: (path) => condition(path, 'is_null'),
  between,
};

const OPERATORS: Record<string, Operator> = {
  eq: compare('=', compareByDay),
  ne: compare('!=', compareByDay),
  eqs: compare('='),
  nes: compare('!='),
  lt: compare('<', compareByDay),
  lte: compare('<=', compareByDay),
  gt: compare('>', compareByDay),
  gte: compare('>=', compareByDay),
  ...NEGATABLE,
  ...Object.fromEntries(
    Object.entries(NEGATABLE).map(([name, positive]) => [`n${name}`, negated(positive)]),
  ),
};

function translate(
  filter: RefineFilter,
  pathOf: (field: string) => string,
  search: Search,
): Translation {
  const { field = '', operator, value } = filter;
  if (operator === 'and' || operator === 'or') {
    const members = (value as RefineFilter[]).map((member) => translate(member, pathOf, search));
    return group(operator, members);
  }
  if (field === 'q') return isUnset(value) ? undefined : search(String(value));
  return entryOf(OPERATORS, 'operator', operator, field)(pathOf(field), value);
}

/**
 * A data provider for Refine.
 *
 * @example <Refine dataProvider={refineProvider(createClient({ url: '/aggregation' }))} />
 */
export function refineProvider<Writes extends object = typeof REFUSALS>(
  client: Client,
  options: ProviderOptions<Writes> = {},
): RefineReads & Writes {
  const records = new Records(client, options);
  const reads: RefineReads = {
    async getList<R>({ pagination = {}, sorters = [], filters = [], ...call }: ListParams) {
      // Refine 4 says `current`, and Refine 5 `currentPage`.
      const { current = 1, currentPage = current, pageSize = 10, mode = 'server' } = pagination;
      const pathOf = records.pathIn(call.resource);
      return records
        .list<R>(callOf(call), {
          filter: (search) => translate({ operator: 'and', value: filters }, pathOf, search),
          order: sorters.map(({ field, order }) => ({ field, descending: order === 'desc' })),
          page: mode === 'server' ? { size: pageSize, number: currentPage } : undefined,
        })
        .catch(throwForRefine);
    },
    getOne: async (params) => ({
      data: await records.one<never>(callOf(params), params.id).catch(throwForRefine),
    }),
    getMany: async (params) => ({
      data: await records.many<never>(callOf(params), params.ids).catch(throwForRefine),
    }),
  };
  return withWrites(reads, (options.writes ?? REFUSALS) as Writes);
}
