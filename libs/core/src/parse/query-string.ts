import { entryOf, QueryError, quote } from '../errors.js';
import type { Page } from '../model/types.js';
import { canonical } from '../resources/names.js';
import type { FilterTree } from '../wire/index.js';
import { QueryStringEnvelope, readEnvelope } from './envelopes.js';
import { lookupConditions, splitLookup } from './lookups.js';
import { isPlainObject, nameList, splitDirection } from './shape.js';
import { unwrapJson } from './tree-parser.js';

export type HavingLookup = 'exact' | 'gt' | 'gte' | 'lt' | 'lte';

export interface QueryStringOptions {
  /** The measure's name in answers, `ordering` and `having` parameters. Default: `value`. */
  valueName?: string;
  /** Which comparisons of the value are allowed. Default: all. */
  havingLookups?: readonly HavingLookup[];
  /** Which names `ordering` may use; others are skipped. Default: the keys and the value. */
  orderings?: readonly string[];
  /** Pages every grouped answer, also without `page` and `page_size`. */
  pageSize?: number;
  /** Parameters that are not filters, such as an API key. */
  ignoreParameters?: readonly string[];
}

export const DEFAULT_VALUE_NAME = 'value';
const DEFAULT_PAGE_SIZE = 100;
const NEVER_FILTERS = ['_', 'format', 'bom', 'outputType', 'search'];
const FLAGS: Record<string, boolean> = { true: true, false: false, 1: true, 0: false };

/**
 * The value of a parameter that may be given once. A repeat or a bracketed form is refused, never
 * half read.
 */
export function singleParameter(
  parameters: URLSearchParams,
  ...names: string[]
): string | undefined {
  const values: string[] = [];
  for (const [key, value] of parameters) {
    if (names.includes(key)) values.push(value);
    else if (
      names.some(
        (name) => key.startsWith(`${name}[`) || (name === 'filters' && key.startsWith('filters.')),
      )
    ) {
      throw new QueryError(
        'invalid_request',
        `Send ${names[0]} as one value, not as ${quote(key)}.`,
        names[0],
      );
    }
  }
  if (values.length > 1)
    throw new QueryError('invalid_request', `Send ${names[0]} only once.`, names[0]);
  return values[0];
}

export function flagParameter(value: string | undefined, name: string): boolean {
  const flag = value ? entryOf(FLAGS, value.toLowerCase()) : false;
  if (flag === undefined)
    throw new QueryError('invalid_value', `Expected true or false, not ${quote(value)}.`, name);
  return flag;
}

/** Text that is no number stays text, for the check that follows to refuse. */
const numeric = (value?: string): unknown =>
  value?.trim() && !Number.isNaN(Number(value)) ? Number(value) : value;
const allOf = (trees: FilterTree[]): FilterTree | undefined =>
  trees.length ? { type: 'and', data: trees } : undefined;

/** Turns the parameters of a GET aggregation into the body that POST would send. */
export function translateQueryString(
  parameters: URLSearchParams,
  options: QueryStringOptions & { ungrouped?: 'object' | 'list' },
): { body: object; page?: Page } {
  const taken = new Set([...NEVER_FILTERS, ...(options.ignoreParameters ?? [])]);
  const take = (...names: string[]): string | undefined => {
    const own = names.filter((name) => !taken.has(name));
    own.forEach((name) => taken.add(name));
    return singleParameter(parameters, ...own) || undefined;
  };
  const valueName = options.valueName ?? DEFAULT_VALUE_NAME;
  const counts = {
    limit: numeric(take('limit')),
    page: numeric(take('page')),
    page_size: numeric(take('page_size')),
  };
  const flat = readEnvelope(
    QueryStringEnvelope,
    { aggregation: take('aggregation'), order: take('order')?.toLowerCase(), ...counts },
    '',
  );
  const field = take('aggregationField', 'aggregation_field');
  const fractions = take('percentile')?.split(',').map(numeric);
  const keys = nameList(take('groupByFields', 'group_by'), 'group_by');
  const limitBy = take('limitByField') ?? keys[0];
  const sign = flat.order === 'asc' ? '' : '-';
  const sortedBy =
    flat.limit && keys.length
      ? [`${sign}${limitBy}__${valueName}`]
      : flat.order
        ? [sign + valueName]
        : [];
  const ordering = usableOrdering(take('ordering'), keys, valueName, options);
  const body = {
    aggregations: Object.fromEntries([
      [
        valueName,
        {
          type: flat.aggregation,
          field: ['count', 'percent'].includes(flat.aggregation) ? undefined : field,
          percentile: fractions?.length === 1 ? fractions[0] : fractions,
          additional_filter: take('additionalFilter'),
        },
      ],
    ]),
    group_by: keys,
    order_by: [...ordering, ...sortedBy],
    annotations: unwrapJson(take('annotations'), 'annotations'),
    timezone: take('timezone'),
    limit: {
      limit: flat.limit,
      by_group: limitBy,
      by_aggregation: valueName,
      show_other: flagParameter(take('showOther'), 'showOther'),
      other_label: take('otherGroupName'),
    },
    ...lookupFilters(
      [...parameters].filter(([name]) => !taken.has(name)),
      valueName,
      options,
    ),
  };
  const size = flat.page_size ?? options.pageSize ?? (flat.page && DEFAULT_PAGE_SIZE);
  const isList = keys.length || options.ungrouped === 'list';
  return {
    body,
    page:
      size && (isList || flat.page || flat.page_size)
        ? { number: flat.page ?? 1, size }
        : undefined,
  };
}

/**
 * A page sends its list's ordering along with the aggregation. As in Django REST framework, a term
 * that names no column of the answer, or none that the route allows, is skipped.
 */
function usableOrdering(
  ordering: string | undefined,
  keys: readonly string[],
  valueName: string,
  { orderings }: QueryStringOptions,
): string[] {
  const results = [valueName, 'numerator', 'denominator'];
  const ofKeys = keys.flatMap((key) => [key, ...results.map((result) => `${key}.${result}`)]);
  const columns = new Set([...results, ...ofKeys].map(canonical));
  return nameList(ordering, 'ordering').filter((term) => {
    const { name } = splitDirection(term);
    return columns.has(canonical(name)) && (!orderings || orderings.includes(name));
  });
}

/** A route's filter parameter together with its `search`, as one filter. */
export function withSearch(filter: string | undefined, search: string | undefined): unknown {
  if (!search?.trim()) return filter;
  const searched = { type: 'search', data: search };
  const tree = unwrapJson(filter, 'filters') ?? {};
  const isEmpty = isPlainObject(tree) && !Object.keys(tree).length;
  return isEmpty ? searched : { type: 'and', data: [tree, searched] };
}

/**
 * Every parameter that is left is a condition, so that a misspelt one is refused and never widens
 * the answer.
 */
function lookupFilters(
  parameters: [string, string][],
  valueName: string,
  options: QueryStringOptions,
): object {
  const allowed: readonly string[] | undefined = options.havingLookups;
  const filters: FilterTree[] = [];
  const having: FilterTree[] = [];
  for (const [name, condition] of lookupConditions(parameters)) {
    const { path, lookup } = splitLookup(name);
    if (path === valueName && allowed && !allowed.includes(lookup)) {
      throw new QueryError(
        'unknown_field',
        `This route does not take the parameter ${quote(name)}.`,
        name,
      );
    }
    (path === valueName ? having : filters).push(condition);
  }
  return { filters: allOf(filters), having: allOf(having) };
}
