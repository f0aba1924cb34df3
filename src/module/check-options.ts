import {
  DEFAULT_LIMITS,
  optionalMonth,
  QueryError,
  refuseUnknownKeys,
  WEEKDAYS,
  Zone,
} from '@lib/core';
import type { AggregationRouteOptions, GetOptions, RowsRouteOptions } from '../routes/options.js';
import type { ResourceOptions } from './define-resource.js';
import type { CacheOptions, ComplexFilterFeature, Settings, Wiring } from './options.js';

/** Lists a type's keys in a way that stops compiling when the type gains one. */
const keysOf = <T>(keys: Record<keyof T, 0>): string[] => Object.keys(keys);

const PROVIDED = { resources: 0, comparisons: 0, functions: 0, aggregations: 0 } as const;
const FEATURE = keysOf<ComplexFilterFeature>({ ...PROVIDED, imports: 0 });
const WIRING = keysOf<Wiring>({ imports: 0, prefix: 0, explorer: 0, dataSource: 0 });
const SETTINGS = keysOf<Settings>({
  ...PROVIDED,
  ...{
    guards: 0,
    filterParameter: 0,
    naming: 0,
    userId: 0,
    defaultLookup: 0,
    fallbackComparison: 0,
    otherLabel: 0,
  },
  ...{
    timezone: 0,
    weekStart: 0,
    fiscalYearStart: 0,
    storedTimezone: 0,
    exactNumbersAsStrings: 0,
    cursorSecret: 0,
    limits: 0,
    primary: 0,
    foldInterval: 0,
    queryString: 0,
    runIn: 0,
    cache: 0,
  },
});
const CACHE = keysOf<CacheOptions>({ ttl: 0, store: 0, partition: 0 });
const RESOURCE = keysOf<ResourceOptions>({
  ...{ name: 0, fields: 0, exclude: 0, uses: 0, lookup: 0, computed: 0, scope: 0, endpoint: 0 },
  ...{
    guards: 0,
    durations: 0,
    storedAs: 0,
    shardKey: 0,
    rollups: 0,
    infallible: 0,
    keepForeignKeys: 0,
    measures: 0,
    labels: 0,
    search: 0,
    rows: 0,
  },
});
const GET = keysOf<GetOptions>({
  ...{
    valueName: 0,
    havingLookups: 0,
    orderings: 0,
    pageSize: 0,
    ignoreParameters: 0,
    ungrouped: 0,
  },
});
const ROUTE = keysOf<Omit<AggregationRouteOptions, keyof GetOptions>>({
  path: 0,
  methods: 0,
  query: 0,
  mapRow: 0,
});

const ROWS_ROUTE = keysOf<RowsRouteOptions>({
  path: 0,
  methods: 0,
  query: 0,
  pageSize: 0,
  ignoreParameters: 0,
});

export const setupError = (problem: string): Error => new Error(`ComplexFilterModule: ${problem}`);

// A misspelt `scope` or `guards` would leave data open, so every key must be known.

export function checkResource(name: string, options: object): void {
  checking(`the resource '${name}'`, () => refuseUnknownKeys({ ...options }, RESOURCE, ''));
}

export function checkRoute(controller: string, options: AggregationRouteOptions): void {
  checking(`the route of ${controller}`, () =>
    refuseUnknownKeys({ ...options }, [...GET, ...ROUTE], ''),
  );
}

export function checkRowsRoute(controller: string, options: RowsRouteOptions): void {
  checking(`the route of ${controller}`, () => refuseUnknownKeys({ ...options }, ROWS_ROUTE, ''));
}

export function checkFilterable(options: object): void {
  checking('@Filterable', () => refuseUnknownKeys({ ...options }, ['required'], ''));
}

export function checkFeature(feature: ComplexFilterFeature): void {
  checking('forFeature', () => refuseUnknownKeys({ ...feature }, FEATURE, ''));
}

export function checkWiring(wiring: Wiring): void {
  checking('forRootAsync', () => refuseUnknownKeys({ ...wiring }, WIRING, ''));
}

export function checkSettings(settings: Settings): void {
  if (!settings) throw setupError('useFactory must give the options.');
  const misplaced = WIRING.find((key) => key in settings);
  if (misplaced)
    throw setupError(`Nest needs ${misplaced} before any factory runs. Put it beside useFactory.`);
  const {
    timezone = 'UTC',
    storedTimezone = 'UTC',
    weekStart = 'monday',
    naming,
    limits = {},
  } = settings;
  checking('the options', () => refuseUnknownKeys({ ...settings }, SETTINGS, ''));
  if (typeof timezone !== 'function') checking('timezone', () => Zone.named(timezone));
  if (settings.cache) checkCache(settings.cache);
  if (settings.runIn !== undefined && typeof settings.runIn !== 'function') {
    throw setupError('runIn must be a function.');
  }
  checking('storedTimezone', () => Zone.named(storedTimezone));
  checking('limits', () => refuseUnknownKeys(limits, Object.keys(DEFAULT_LIMITS), ''));
  checking('queryString', () => refuseUnknownKeys({ ...settings.queryString }, GET, ''));
  if (!WEEKDAYS.includes(weekStart))
    throw setupError(`weekStart is one of ${WEEKDAYS.join(', ')}.`);
  checking('fiscalYearStart', () => optionalMonth(settings.fiscalYearStart, ''));
  if (
    'cursorSecret' in settings &&
    !(typeof settings.cursorSecret === 'string' && settings.cursorSecret)
  ) {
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
  checking('cache', () => refuseUnknownKeys({ ...cache }, CACHE, ''));
  if (!Number.isSafeInteger(ttl) || ttl < 0) {
    throw setupError('cache.ttl must be a whole number of milliseconds, 0 or more.');
  }
  if (store && (typeof store.get !== 'function' || typeof store.set !== 'function')) {
    throw setupError('cache.store needs the methods get and set, as a Keyv has them.');
  }
  if (!['undefined', 'function'].includes(typeof cache.partition)) {
    throw setupError('cache.partition must be a function.');
  }
}

function checking(place: string, check: () => unknown): void {
  try {
    check();
  } catch (error) {
    throw error instanceof QueryError ? setupError(`in ${place}: ${error.message}`) : error;
  }
}
