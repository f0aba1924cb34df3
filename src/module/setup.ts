import {
  ResourceCatalog,
  checkDefinitions,
  DEFAULT_LIMITS,
  type Environment,
  type Limits,
  QueryError,
  quote,
} from '@lib/core';
import type { Resource } from '@lib/core';
import {
  Database,
  readRollups,
  ResultCache,
  RollupSet,
  type RootSource,
  type SourceInput,
} from '@lib/typeorm';
import { Logger, type OnModuleInit } from '@nestjs/common';
import type { DataSource } from 'typeorm';
import { checkSettings, setupError } from './check-options.js';
import type { Entity } from './define-resource.js';
import type { Feature } from './features.js';
import type { Settings } from './options.js';
import { createRegistry } from './registry.js';
import { type DeclaredResource, declaredResources, rulesOf } from './resources.js';

/** Everything that the application declared, checked and put together. */
export class Setup implements OnModuleInit {
  readonly filterParameter: string;
  readonly catalog: ResourceCatalog;
  readonly rollups: RollupSet;
  private started?: Promise<Environment>;

  /** `features` starts with the root's. */
  static async open(
    settings: Settings,
    features: readonly Feature[],
    dataSource: DataSource,
  ): Promise<Setup> {
    checkSettings(settings);
    if (!dataSource.isInitialized)
      throw setupError('the data source must be initialized when Nest provides it.');
    const limits = { ...DEFAULT_LIMITS, ...settings.limits };
    const resources = declaredResources(features, dataSource);
    const { cache } = settings;
    const database = await Database.open(dataSource, {
      limits,
      cache: cache?.ttl ? new ResultCache(cache.ttl, cache.store) : undefined,
      storedTimezone: settings.storedTimezone ?? 'UTC',
      tableOptions: (metadata) =>
        resources.find((resource) => resource.metadata === metadata)?.options,
    });
    return new Setup(settings, limits, features, resources, database);
  }

  constructor(
    readonly settings: Settings,
    readonly limits: Limits,
    readonly features: readonly Feature[],
    readonly resources: readonly DeclaredResource[],
    readonly database: Database,
  ) {
    this.filterParameter = settings.filterParameter ?? 'filters';
    const tables = resources.map(({ metadata, options }) => ({
      table: database.tableOf(metadata.target),
      rules: rulesOf(options, metadata),
    }));
    this.catalog = new ResourceCatalog(tables, { naming: settings.naming, limits });
    const rollups = resources.flatMap(({ metadata, options }) =>
      readRollups(this.resourceOf(metadata.target), options.rollups),
    );
    this.rollups = new RollupSet(database.dataSource, rollups, {
      primary: settings.primary,
      warn: (message) => new Logger('ComplexFilterModule').warn(message),
    });
    database.useRollups(this.rollups);
  }

  async onModuleInit(): Promise<void> {
    await this.environment();
  }

  /** Made on first use, which can be in a hook of the application's that runs before ours. */
  environment(): Promise<Environment> {
    return (this.started ??= this.start());
  }

  resourceOf(entity: Entity): Resource {
    return this.catalog.resourceOf(this.database.tableOf(entity));
  }

  /** All of a resource's rows. */
  sourceOf({ table }: Resource): RootSource {
    return { table, withDeleted: false };
  }

  /** A text is a resource's name, or else what TypeORM takes it for: an entity's or a table's. */
  rootsOf(source: SourceInput): RootSource {
    if (typeof source !== 'string') return this.database.sourceOf(source);
    const resources = [...this.catalog.allRegistered()];
    const named = resources.find(({ name }) => name === source);
    if (named) return this.sourceOf(named);
    if (this.database.dataSource.hasMetadata(source)) return this.database.sourceOf(source);
    throw new QueryError('unknown_resource', `There is no resource ${quote(source)}.`);
  }

  endpoint(name: string): Resource {
    const resource = this.catalog.endpoint(name);
    if (!resource) throw new QueryError('unknown_resource', `There is no resource ${quote(name)}.`);
    return resource;
  }

  /** The resource whose rows the module serves under this name. */
  rowsEndpoint(name: string): Resource {
    const resource = this.endpoint(name);
    if (resource.rules.rows !== false) return resource;
    throw new QueryError('unknown_resource', `The resource ${quote(name)} does not list its rows.`);
  }

  private async start(): Promise<Environment> {
    const { catalog, limits, settings } = this;
    const { timezone, weekStart = 'monday', otherLabel = 'Other', defaultLookup } = settings;
    const registry = await createRegistry(this.features, settings.fallbackComparison);
    const environment = {
      catalog,
      registry,
      limits,
      timezone: typeof timezone === 'string' ? timezone : 'UTC',
      weekStart,
      fiscalYearStart: settings.fiscalYearStart,
      otherLabel,
      defaultLookup,
    };
    for (const resource of catalog.allRegistered()) await checkDefinitions(resource, environment);
    return environment;
  }
}
