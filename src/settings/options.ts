import type {
  Aggregation,
  Comparison,
  GetOptions,
  Limits,
  Naming,
  QueryContext,
  ValueFunction,
  WeekStart,
} from '@lib/core';
import type { CacheStore } from '@lib/run';
import type { CanActivate, FactoryProvider, ModuleMetadata } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { Entity, Provided, ResourceDefinition } from './define-resource.js';

/** The application's own user. As with Nest's `request.user`, only it knows the type. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type ApplicationUser = any;

/**
 * Keeps the results of statements for a while. Guards and scopes still run for every caller.
 *
 * @example
 * cache: { ttl: 30_000, store: keyv, partition: (context) => context.user.tenant }
 */
export interface CacheOptions {
  /** Milliseconds for which a result is used. With 0, identical statements only merge. */
  ttl: number;
  /** Default: the memory of this process, up to 32 million characters. */
  store?: CacheStore;
  /**
   * Names whose rows a request's connection shows. Requests share a result only within one
   * partition. One for which this gives nothing shares with nobody.
   */
  partition?(context: QueryContext<ApplicationUser>): string | number | bigint | null | undefined;
}

/**
 * A copy of the tables in an embedded DuckDB, which is brought up to date before each answer.
 *
 * @example
 * columnStore: { directory: '/var/lib/shop/columns', memoryLimit: '2GB' }
 */
export interface ColumnStoreOptions {
  /**
   * The entities, or the resources' names, whose requests it answers. It also holds the tables that
   * these refer to. Default: all resources.
   */
  resources?: readonly (Entity | string)[];
  /**
   * The size of a root table from which it answers. With 0 it answers all that it can.
   * Default: 100,000.
   */
  minRows?: number;
  /** Where it is kept, so that a restart only catches up. Default: in memory alone. */
  directory?: string;
  /** Bytes, or a size such as `2GB`. Default: a quarter of the container's memory. */
  memoryLimit?: number | string;
  /** Default: one for each core. */
  threads?: number;
}

/**
 * The resources and providers that one module adds.
 *
 * @example
 * ComplexFilterModule.forFeature({ resources: [Invoice], comparisons: [hasBits] })
 */
export interface ComplexFilterFeature {
  /** The modules that export what the guards and providers named here depend on. */
  imports?: ModuleMetadata['imports'];
  resources?: readonly (Entity | ResourceDefinition)[];
  /** A provider replaces a built-in or an earlier one of the same name. */
  comparisons?: readonly Provided<Comparison>[];
  functions?: readonly Provided<ValueFunction>[];
  aggregations?: readonly Provided<Aggregation>[];
}

/**
 * Who may call the Model Context Protocol's endpoint from a browser, and where its clients sign in.
 *
 * @example
 * mcp: { oauth: { url: 'https://shop.example/aggregation/mcp', issuer: 'https://id.example' } }
 */
export interface McpOptions {
  /** The origins of the pages that may call it, beside the server's own. */
  origins?: readonly string[];
  /** Leads a client that gets a 401 to an authorization server. Your guards check its tokens. */
  oauth?: {
    /** The endpoint's public address, which is the audience of the tokens. */
    url: string;
    /** The authorization server. */
    issuer: string;
    /** What a client should ask for. */
    scopes?: readonly string[];
  };
}

/** The token of the module's `Wiring`. */
export const WIRING = Symbol('nestjs-complex-filter:wiring');

/** What Nest must know before it runs any factory. */
export interface Wiring {
  imports?: ModuleMetadata['imports'];
  /** Where the aggregation routes are. Default: `aggregation`. With `false` there are none. */
  prefix?: string | false;
  /**
   * Serves the explorer page, by default at `<prefix>/explorer`. `authHeader` is the header that
   * its sign-in panel proposes, by default `Authorization`.
   */
  explorer?: boolean | { path?: string; authHeader?: string };
  /**
   * Serves the Model Context Protocol at `<prefix>/mcp`, so that an assistant can ask with its
   * user's permissions. It needs `@modelcontextprotocol/server`.
   */
  mcp?: boolean | McpOptions;
  /** The name of the TypeORM data source. */
  dataSource?: string;
}

/**
 * The module's options that a factory can give.
 *
 * @example
 * const settings = (config: Config): Settings => ({ timezone: config.zone });
 */
export interface Settings extends Omit<ComplexFilterFeature, 'imports'> {
  /**
   * On the routes under `prefix`. Without them, a resource that has none of its own needs
   * `request.user`. `[]` opens the routes to everyone.
   */
  guards?: readonly Provided<CanActivate>[];
  /** The query parameter that holds a filter. Default: `filters`. */
  filterParameter?: string;
  /** Turns properties into the names that clients use. Default: they stay as they are. */
  naming?: Naming;
  /**
   * Reads the id that `me` compares. Default: `user.id`, else `user.sub`. `user` is undefined for
   * nobody.
   */
  userId?(user: unknown, request: unknown): QueryContext['userId'] | null;
  /** The lookup of every resource that has this field and names no other. */
  defaultLookup?: string;
  /** Receives the operators that no comparison is named after. */
  fallbackComparison?: Provided<Comparison>;
  /** Default: `Other`. */
  otherLabel?: string;
  /**
   * The IANA zone of requests that name none, or a function that gives a signed-in user's.
   * Default: `UTC`.
   *
   * @example
   * timezone: (user) => user.zone
   */
  timezone?: string | ((user: ApplicationUser, request: unknown) => string | null | undefined);
  /** Default: `monday`. */
  weekStart?: WeekStart;
  /** The month, from 1 to 12, in which `fiscal_year` starts unless a request says. Default: 1. */
  fiscalYearStart?: number;
  /** The IANA zone of the instants in columns that have none. Default: the driver's. */
  storedTimezone?: string;
  /** Answers give every bigint and decimal as a string, also where a JSON number could hold it. */
  exactNumbersAsStrings?: boolean;
  /**
   * Encrypts the cursors that hold a value which the user may not list. Default: a random key,
   * so that no other process can read them.
   */
  cursorSecret?: string;
  limits?: Partial<Limits>;
  /** Aggregations read from the primary, also where the data source has replicas. */
  primary?: boolean;
  /**
   * Hands over the manager on which a request's statements run, unless the call brings its own.
   *
   * @example
   * runIn: (context, run) => tenants.of(context.user).transaction(run)
   */
  runIn?(
    context: QueryContext<ApplicationUser>,
    run: (manager: EntityManager) => Promise<unknown>,
  ): Promise<unknown>;
  /** Without it, no request is given another's result. */
  cache?: CacheOptions;
  /** Answers requests that scan from a copy of the tables. It needs `@duckdb/node-api`. */
  columnStore?: boolean | ColumnStoreOptions;
  /**
   * Milliseconds between the background's rounds, or `false` for none. They fold the rollups, and
   * keep the column store and its log up. Default: 5,000.
   */
  foldInterval?: number | false;
  /** The defaults of every aggregation by GET. */
  queryString?: GetOptions;
}

/**
 * The options of `forRoot`.
 *
 * @example
 * { resources: [Ticket], naming: 'snake_case', explorer: true }
 */
export interface ComplexFilterOptions extends Wiring, Settings {}

/**
 * The options of `forRootAsync`.
 *
 * @example
 * { inject: [ConfigService], useFactory: (config) => ({ timezone: config.get('ZONE') }) }
 */
export interface ComplexFilterAsyncOptions extends Wiring {
  inject?: FactoryProvider['inject'];
  useFactory: (...injected: never[]) => Settings | Promise<Settings>;
}
