import {
  DEFAULT_LIMITS,
  type GetOptions,
  isObject,
  optionalMonth,
  QueryError,
  quote,
  refuseUnknownKeys,
  WEEKDAYS,
  Zone,
} from '@lib/core';
import type { FilterableOptions } from './filterable-options.js';
import type { AggregationRouteOptions, RowsRouteOptions } from './route-options.js';
import type { ResourceOptions } from './define-resource.js';
import type {
  CacheOptions,
  ColumnStoreOptions,
  ComplexFilterFeature,
  McpOptions,
  Settings,
  Wiring,
} from './options.js';

/** What an option's value may be. */
const KINDS = {
  'a text': (value: unknown) => typeof value === 'string',
  'a number': (value: unknown) => typeof value === 'number',
  'true or false': (value: unknown) => typeof value === 'boolean',
  false: (value: unknown) => value === false,
  'a function': (value: unknown) => typeof value === 'function',
  'a list': Array.isArray,
  'an object': isObject,
};

type Kind = keyof typeof KINDS;
/** It stops compiling when the type gains a key. */
type Options<T> = Record<keyof T, readonly Kind[]>;

const TEXT = ['a text'] as const;
const NUMBER = ['a number'] as const;
const FLAG = ['true or false'] as const;
const FUNCTION = ['a function'] as const;
const LIST = ['a list'] as const;
const OBJECT = ['an object'] as const;

const PROVIDED = { resources: LIST, comparisons: LIST, functions: LIST, aggregations: LIST };
const FEATURE: Options<ComplexFilterFeature> = { ...PROVIDED, imports: LIST };
const WIRING: Options<Wiring> = {
  imports: LIST,
  prefix: [...TEXT, 'false'],
  explorer: [...FLAG, ...OBJECT],
  mcp: [...FLAG, ...OBJECT],
  dataSource: TEXT,
};
const MCP: Options<McpOptions> = { origins: LIST, oauth: OBJECT };
const OAUTH: Options<NonNullable<McpOptions['oauth']>> = { url: TEXT, issuer: TEXT, scopes: LIST };
const SETTINGS: Options<Settings> = {
  ...PROVIDED,
  guards: LIST,
  filterParameter: TEXT,
  naming: [...TEXT, ...FUNCTION],
  userId: FUNCTION,
  defaultLookup: TEXT,
  fallbackComparison: [...OBJECT, ...FUNCTION],
  otherLabel: TEXT,
  timezone: [...TEXT, ...FUNCTION],
  weekStart: TEXT,
  fiscalYearStart: NUMBER,
  storedTimezone: TEXT,
  exactNumbersAsStrings: FLAG,
  cursorSecret: TEXT,
  limits: OBJECT,
  primary: FLAG,
  foldInterval: [...NUMBER, 'false'],
  queryString: OBJECT,
  runIn: FUNCTION,
  cache: OBJECT,
  columnStore: [...FLAG, ...OBJECT],
};
const CACHE: Options<CacheOptions> = { ttl: NUMBER, store: OBJECT, partition: FUNCTION };
const COLUMN_STORE: Options<ColumnStoreOptions> = {
  resources: LIST,
  minRows: NUMBER,
  directory: TEXT,
  memoryLimit: [...TEXT, ...NUMBER],
  threads: NUMBER,
};
const RESOURCE: Options<ResourceOptions> = {
  name: TEXT,
  description: TEXT,
  fields: [...TEXT, ...LIST, ...FUNCTION],
  exclude: [...LIST, ...FUNCTION],
  uses: [...OBJECT, ...FUNCTION],
  lookup: [...TEXT, ...OBJECT],
  computed: OBJECT,
  scope: FUNCTION,
  endpoint: FLAG,
  guards: LIST,
  durations: OBJECT,
  storedAs: OBJECT,
  shardKey: TEXT,
  rollups: OBJECT,
  infallible: LIST,
  keepForeignKeys: LIST,
  measures: OBJECT,
  labels: OBJECT,
  money: OBJECT,
  search: LIST,
  rows: FLAG,
};
const PAGING = { pageSize: NUMBER, ignoreParameters: LIST };
const GET: Options<GetOptions> = {
  ...PAGING,
  valueName: TEXT,
  havingLookups: LIST,
  orderings: LIST,
  ungrouped: TEXT,
};
const ANY_ROUTE = { path: TEXT, methods: LIST, query: FUNCTION };
const ROWS_ROUTE: Options<RowsRouteOptions> = { ...PAGING, ...ANY_ROUTE, byKey: FLAG };
const ROUTE: Options<AggregationRouteOptions> = {
  ...GET,
  ...PAGING,
  ...ANY_ROUTE,
  mapRow: FUNCTION,
};
const FILTERABLE: Options<FilterableOptions> = { required: FLAG, trim: FLAG };

export const setupError = (problem: string): Error => new Error(`ComplexFilterModule: ${problem}`);

/** A `scope` that is misspelt, or an `endpoint` that is the text 'false', would leave data open. */
function checkOptions(place: string, given: object, known: Record<string, readonly Kind[]>): void {
  checking(place, () => refuseUnknownKeys({ ...given }, Object.keys(known), ''));
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || known[name].some((kind) => KINDS[kind](value))) continue;
    const sent = typeof value === 'function' ? 'a function' : quote(value);
    throw setupError(`in ${place}: ${name} must be ${known[name].join(' or ')}, not ${sent}.`);
  }
}

export function checkResource(name: string, options: object): void {
  checkOptions(`the resource '${name}'`, options, RESOURCE);
}

export function checkRoute(controller: string, options: AggregationRouteOptions): void {
  checkOptions(`the route of ${controller}`, options, ROUTE);
}

export function checkRowsRoute(controller: string, options: RowsRouteOptions): void {
  checkOptions(`the route of ${controller}`, options, ROWS_ROUTE);
}

export function checkFilterable(options: FilterableOptions): void {
  checkOptions('@Filterable', options, FILTERABLE);
}

export function checkFeature(feature: ComplexFilterFeature): void {
  checkOptions('forFeature', feature, FEATURE);
}

export function checkWiring(wiring: Wiring): void {
  checkOptions('the options', wiring, WIRING);
  if (typeof wiring.mcp === 'object') checkMcp(wiring.mcp);
}

function checkMcp(options: McpOptions): void {
  checkOptions('mcp', options, MCP);
  const { origins = [], oauth } = options;
  if (oauth) checkOptions('mcp.oauth', oauth, OAUTH);
  for (const url of [...origins, ...(oauth ? [oauth.url, oauth.issuer] : [])]) {
    if (!/^https?:$/.test(URL.parse(url)?.protocol ?? '')) {
      throw setupError(`in mcp: ${quote(url)} is no address such as https://shop.example.`);
    }
  }
}

export function checkSettings(settings: Settings): void {
  if (!settings) throw setupError('useFactory must give the options.');
  const misplaced = Object.keys(WIRING).find((key) => key in settings);
  if (misplaced)
    throw setupError(`Nest needs ${misplaced} before any factory runs. Put it beside useFactory.`);
  const {
    timezone = 'UTC',
    storedTimezone = 'UTC',
    weekStart = 'monday',
    naming,
    limits = {},
  } = settings;
  checkOptions('the options', settings, SETTINGS);
  if (typeof timezone !== 'function') checking('timezone', () => Zone.named(timezone));
  if (settings.cache) checkCache(settings.cache);
  if (typeof settings.columnStore === 'object') checkColumnStore(settings.columnStore);
  checking('storedTimezone', () => Zone.named(storedTimezone));
  checking('limits', () => refuseUnknownKeys(limits, Object.keys(DEFAULT_LIMITS), ''));
  checkOptions('queryString', settings.queryString ?? {}, GET);
  if (!WEEKDAYS.includes(weekStart))
    throw setupError(`weekStart is one of ${WEEKDAYS.join(', ')}.`);
  checking('fiscalYearStart', () => optionalMonth(settings.fiscalYearStart, ''));
  if ('cursorSecret' in settings && !settings.cursorSecret) {
    throw setupError('cursorSecret must be a text that is not empty.');
  }
  if (naming !== undefined && naming !== 'snake_case' && typeof naming !== 'function')
    throw setupError("naming is 'snake_case' or a function.");
  const { foldInterval = false } = settings;
  if (foldInterval !== false && !(foldInterval > 0 && foldInterval < 2 ** 31)) {
    throw setupError('foldInterval is a number of milliseconds, or false.');
  }
  for (const [name, limit] of Object.entries(limits)) {
    const least = name === 'queue' ? 0 : 1;
    if (!Number.isSafeInteger(limit) || limit < least)
      throw setupError(`limits.${name} must be a whole number, ${least} or more.`);
  }
}

function checkCache(cache: CacheOptions): void {
  const { ttl, store } = cache;
  checkOptions('cache', cache, CACHE);
  if (!Number.isSafeInteger(ttl) || ttl < 0) {
    throw setupError('cache.ttl must be a whole number of milliseconds, 0 or more.');
  }
  if (store && (typeof store.get !== 'function' || typeof store.set !== 'function')) {
    throw setupError('cache.store needs the methods get and set, as a Keyv has them.');
  }
}

function checkColumnStore(options: ColumnStoreOptions): void {
  checkOptions('columnStore', options, COLUMN_STORE);
  const { minRows = 0, threads = 1, memoryLimit = 1, directory } = options;
  const isWhole = (value: unknown, least: number) =>
    Number.isSafeInteger(value) && Number(value) >= least;
  if (!isWhole(minRows, 0))
    throw setupError('columnStore.minRows must be a whole number, 0 or more.');
  if (!isWhole(threads, 1))
    throw setupError('columnStore.threads must be a whole number, 1 or more.');
  if (!isWhole(memoryLimit, 1) && !/^\d+(\.\d+)? ?[KMGT]i?B$/i.test(String(memoryLimit))) {
    throw setupError("columnStore.memoryLimit is a number of bytes, or a size such as '2GB'.");
  }
  if (directory === '') throw setupError('columnStore.directory must not be empty.');
}

function checking(place: string, check: () => unknown): void {
  try {
    check();
  } catch (error) {
    throw error instanceof QueryError ? setupError(`in ${place}: ${error.message}`) : error;
  }
}
