import { entryOf, invalidRequest, invalidValue, quote, unknownField } from '../errors.js';
import { canonical } from '../resources/names.js';
import type { FilterTree } from '../wire/index.js';
import { QueryStringEnvelope, readEnvelope } from './envelopes.js';
import { lookupConditions, splitLookup } from './lookups.js';
import { DEFAULT_PAGE_SIZE, numberedPage } from './page.js';
import { isPlainObject, nameList, splitDirection, wholeNumber } from './shape.js';
import type { PageNode } from './syntax.js';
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

export interface RowsQueryStringOptions extends Pick<QueryStringOptions, 'ignoreParameters'> {
  /** The rows in a page where the request has no `page_size`. Default: 100. */
  pageSize?: number;
}

/** Every route takes these. A field of such a name is filtered with a lookup: `format__exact`. */
export const NEVER_FILTERS = ['_', 'format', 'bom', 'delimiter', 'headers'];
const FLAGS: Record<string, boolean> = { true: true, false: false, 1: true, 0: false };

const isPartOf = (name: string, key: string): boolean =>
  key.startsWith(`${name}[`) || (name === 'filters' && key.startsWith('filters.'));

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
    else if (names.some((name) => isPartOf(name, key))) {
      throw invalidRequest(`Send ${names[0]} as one value, not as ${quote(key)}.`, names[0]);
    }
  }
  if (values.length > 1) throw invalidRequest(`Send ${names[0]} only once.`, names[0]);
  return values[0];
}

export function flagParameter(value: string | undefined, name: string): boolean {
  const flag = value ? entryOf(FLAGS, value.toLowerCase()) : false;
  if (flag === undefined) throw invalidValue(`Expected true or false, not ${quote(value)}.`, name);
  return flag;
}

/** Hands out each parameter of a query string once, and makes conditions of the rest. */
class QueryString {
  private readonly taken: Set<string>;

  constructor(
    private readonly parameters: URLSearchParams,
    ignored: readonly string[] = [],
  ) {
    this.taken = new Set([...NEVER_FILTERS, ...ignored]);
  }

  /** `names` are spellings of one parameter. An empty value is none. */
  readonly take = (...names: string[]): string | undefined => {
    const own = names.filter((name) => !this.taken.has(name));
    for (const name of own) this.taken.add(name);
    return singleParameter(this.parameters, ...own) || undefined;
  };

  /** Gives nothing unless the client asked for a page. */
  page(defaultSize: number | undefined): { number: number; size?: number } | undefined {
    const [number, size] = ['page', 'page_size'].map((name) => {
      const text = this.take(name);
      return text === undefined ? text : wholeNumber(text, 1, name);
    });
    return number || size ? { number: number ?? 1, size: size ?? defaultSize } : undefined;
  }

  private get left(): [name: string, value: string][] {
    return [...this.parameters].filter(([name]) => !this.taken.has(name));
  }

  /** For a route that takes no conditions. `known` are the parameters that it does take. */
  refuseTheRest(known: string): void {
    const [name] = this.left.find(([, value]) => value.trim()) ?? [];
    if (name === undefined) return;
    throw unknownField(`This route takes ${known}, not ${quote(name)}.`, name.slice(0, 80));
  }

  /** Every parameter that is left, so that a misspelt one is refused and widens no answer. */
  conditions(): [parameter: string, condition: FilterTree][] {
    return lookupConditions(this.left);
  }
}

/**
 * Turns the parameters that a client of Django REST framework sends for rows into the body that
 * POST would send. It has a `page` only if the client asked for one.
 */
export function translateRowsQueryString(
  parameters: URLSearchParams,
  { pageSize, ignoreParameters }: RowsQueryStringOptions,
): { page?: object; [key: string]: unknown } {
  const query = new QueryString(parameters, ignoreParameters);
  return {
    page: query.page(pageSize),
    select: query.take('select'),
    search: query.take('search'),
    order_by: query.take('ordering'),
    timezone: query.take('timezone'),
    filters: allOf(query.conditions().map(([, condition]) => condition)),
  };
}

/** Turns the parameters of a GET for one row into keys of a request for rows. */
export function translateRowQueryString(
  parameters: URLSearchParams,
  ignored?: readonly string[],
): object {
  const query = new QueryString(parameters, ignored);
  const body = {
    select: query.take('select'),
    include: unwrapJson(query.take('include'), 'include'),
    timezone: query.take('timezone'),
  };
  query.refuseTheRest('select, include and timezone');
  return body;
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
): { body: object; page?: PageNode } {
  // The route adds `search` to the filter, as it does for POST.
  const ignored = ['outputType', 'search', ...(options.ignoreParameters ?? [])];
  const query = new QueryString(parameters, ignored);
  const { take } = query;
  const { valueName = 'value', pageSize } = options;
  const given = { aggregation: take('aggregation'), order: take('order')?.toLowerCase() };
  const flat = readEnvelope(QueryStringEnvelope, { ...given, limit: numeric(take('limit')) }, '');
  const asked = query.page(pageSize);
  const field = take('aggregationField', 'aggregation_field');
  const fractions = take('percentile')?.split(',').map(numeric);
  const keys = nameList(take('groupByFields', 'group_by'), 'group_by');
  const limitBy = take('limitByField') ?? keys[0];
  const sign = flat.order === 'asc' ? '' : '-';
  const byValue = flat.order ? [sign + valueName] : [];
  const sortedBy = flat.limit && keys.length ? [`${sign}${limitBy}__${valueName}`] : byValue;
  const ordering = usableOrdering(take('ordering'), keys, valueName, options);
  const measure = {
    type: flat.aggregation,
    field: ['count', 'percent'].includes(flat.aggregation) ? undefined : field,
    percentile: fractions?.length === 1 ? fractions[0] : fractions,
    additional_filter: take('additionalFilter'),
  };
  const body = {
    aggregations: { [valueName]: measure },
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
    ...filtersAndHaving(query.conditions(), valueName, options),
  };
  const isList = keys.length || options.ungrouped === 'list';
  const page = asked ?? (pageSize && isList ? { number: 1, size: pageSize } : undefined);
  return { body, page: page && numberedPage(page.number, page.size ?? DEFAULT_PAGE_SIZE) };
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

/** What a query string adds to a request's own filter: its filter parameter and its `search`. */
export function alsoFilterIn(
  parameters: URLSearchParams,
  filterParameter: string,
  ignored: readonly string[] = [],
): unknown {
  const search = ignored.includes('search') ? undefined : singleParameter(parameters, 'search');
  const filter = singleParameter(parameters, filterParameter);
  if (!search?.trim()) return filter;
  const searched = { type: 'search', data: search };
  const tree = unwrapJson(filter, 'filters') ?? {};
  const isEmpty = isPlainObject(tree) && !Object.keys(tree).length;
  return isEmpty ? searched : { type: 'and', data: [tree, searched] };
}

/** The conditions on the measure choose groups, and the others choose rows. */
function filtersAndHaving(
  conditions: [parameter: string, condition: FilterTree][],
  valueName: string,
  options: QueryStringOptions,
): object {
  const allowed: readonly string[] | undefined = options.havingLookups;
  const filters: FilterTree[] = [];
  const having: FilterTree[] = [];
  for (const [name, condition] of conditions) {
    const { path, lookup } = splitLookup(name);
    if (path === valueName && allowed && !allowed.includes(lookup)) {
      throw unknownField(`This route does not take the parameter ${quote(name)}.`, name);
    }
    (path === valueName ? having : filters).push(condition);
  }
  return { filters: allOf(filters), having: allOf(having) };
}
