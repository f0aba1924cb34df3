import type {
  Aggregation,
  Comparison,
  Limits,
  Naming,
  QueryContext,
  ValueFunction,
  WeekStart,
} from '@lib/core';
import type { CanActivate, FactoryProvider, ModuleMetadata } from '@nestjs/common';
import type { GetOptions } from '../routes/options.js';
import type { Entity, Provided, ResourceDefinition } from './define-resource.js';

export interface ComplexFilterFeature {
  /** The modules that export what the guards and providers named here depend on. */
  imports?: ModuleMetadata['imports'];
  resources?: readonly (Entity | ResourceDefinition)[];
  /** A provider replaces a built-in or an earlier one of the same name. */
  comparisons?: readonly Provided<Comparison>[];
  functions?: readonly Provided<ValueFunction>[];
  aggregations?: readonly Provided<Aggregation>[];
}

/** What Nest must know before it runs any factory. */
export interface Wiring {
  imports?: ModuleMetadata['imports'];
  /** Where the aggregation routes are. Default: `aggregation`. With `false` there are none. */
  prefix?: string | false;
  /** Serves the explorer page, by default at `<prefix>/explorer`. */
  explorer?: boolean | { path: string };
  /** The name of the TypeORM data source. */
  dataSource?: string;
}

export interface Settings extends Omit<ComplexFilterFeature, 'imports'> {
  /** On the aggregation routes under `prefix`. */
  guards?: readonly Provided<CanActivate>[];
  /** The query parameter that holds a filter. Default: `filters`. */
  filterParameter?: string;
  /** Turns properties into the names that clients use. Default: they stay as they are. */
  naming?: Naming;
  /** Reads the id that `me` compares. Default: `user.id`, else `user.sub`. `user` is undefined for nobody. */
  userId?(user: unknown, request: unknown): QueryContext['userId'] | null;
  /** The lookup of every resource that has this field and names no other. */
  defaultLookup?: string;
  /** Receives the operators that no comparison is named after. */
  fallbackComparison?: Provided<Comparison>;
  /** Default: `Other`. */
  otherLabel?: string;
  /** The IANA zone of requests that name none. Default: `UTC`. */
  timezone?: string;
  /** Default: `monday`. */
  weekStart?: WeekStart;
  /** The IANA zone of the instants in columns that have none. Default: `UTC`. */
  storedTimezone?: string;
  /** Answers give every bigint and decimal as a string, also where a JSON number could hold it. */
  exactNumbersAsStrings?: boolean;
  limits?: Partial<Limits>;
  /** Aggregations read from the primary, also where the data source has replicas. */
  primary?: boolean;
  /** The defaults of every aggregation by GET. */
  queryString?: GetOptions;
}

export interface ComplexFilterOptions extends Wiring, Settings {}

export interface ComplexFilterAsyncOptions extends Wiring {
  inject?: FactoryProvider['inject'];
  useFactory: (...injected: never[]) => Settings | Promise<Settings>;
}
