import { ColumnStore, readRollups, RollupSet } from '@lib/capture';
import {
  ResourceCatalog,
  checkDefinitions,
  DEFAULT_LIMITS,
  type Environment,
  type KindSettings,
  type Limits,
  Plans,
  type Registry,
  type RequestKind,
  QueryError,
  quote,
} from '@lib/core';
import type { Resource } from '@lib/core';
import { Executor } from '@lib/run';
import { Database, NOT_SELECTED, type RootSource, type SourceInput } from '@lib/typeorm';
import type { OnModuleInit } from '@nestjs/common';
import type { DataSource, EntityMetadata } from 'typeorm';
import { checkSettings, setupError } from './check-options.js';
import { cursorSecretOf } from './cursor-secret.js';
import type { Entity } from './define-resource.js';
import type { Feature } from './features.js';
import { Log } from './log.js';
import type { Settings } from './options.js';
import { createRegistry } from './registry.js';
import { type DeclaredResource, declaredResources, rulesOf } from './resources.js';

const FOLD_INTERVAL = 5_000;

/** Everything that the application declared, checked and put together. */
export class Setup implements OnModuleInit {
  readonly filterParameter: string;
  readonly catalog: ResourceCatalog;
  /** It is set by `open`, since computed fields are resolved asynchronously. */
  rollups!: RollupSet;
  readonly columnStore: ColumnStore;
  readonly executor: Executor;
  readonly forKinds: KindSettings;
  private started?: Promise<Environment>;
  private builtIn?: Promise<Environment>;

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
    const log = new Log();
    const database = await Database.open(dataSource, {
      limits,
      storedTimezone: settings.storedTimezone,
      warn: log.warnSparingly,
      tableOptions: (metadata) =>
        resources.find((resource) => resource.metadata === metadata)?.options,
    });
    const setup = new Setup(settings, limits, features, resources, database, log);
    setup.rollups = await setup.readRollups();
    return setup;
  }

  private constructor(
    readonly settings: Settings,
    readonly limits: Limits,
    readonly features: readonly Feature[],
    readonly resources: readonly DeclaredResource[],
    readonly database: Database,
    readonly log: Log,
  ) {
    this.filterParameter = settings.filterParameter ?? 'filters';
    const tables = resources.map(({ metadata, options }) => ({
      table: database.schema.tableOf(metadata.target),
      rules: rulesOf(options, metadata),
    }));
    this.catalog = new ResourceCatalog(tables, { naming: settings.naming, limits });
    this.columnStore = this.openColumnStore();
    const copy = this.columnStore.isOn ? this.columnStore : undefined;
    this.executor = new Executor(limits, database.poolSize, settings.cache, copy);
    let secret: Promise<Buffer> | undefined;
    this.forKinds = {
      plans: new Plans(),
      exactAsStrings: !!settings.exactNumbersAsStrings,
      cursorSecret: () => (secret ??= cursorSecretOf(settings.cursorSecret)),
    };
  }

  async onModuleInit(): Promise<void> {
    await this.environment();
  }

  /** Made on first use, which can be in a hook of the application's that runs before ours. */
  environment(): Promise<Environment> {
    return (this.started ??= this.start());
  }

  /** The language without the application's providers, which are not ready before it starts. */
  builtInEnvironment(): Promise<Environment> {
    return (this.builtIn ??= createRegistry([]).then((registry) => this.environmentWith(registry)));
  }

  resourceOf(entity: Entity): Resource {
    return this.catalog.resourceOf(this.database.schema.tableOf(entity));
  }

  /** The entity that a value is an instance of, if any. */
  entityOf(value: object): EntityMetadata | undefined {
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (!prototype) return undefined;
    const { entityMetadatasMap } = this.database.dataSource;
    return entityMetadatasMap.get(prototype.constructor) ?? this.entityOf(prototype);
  }

  /** Tells the log what `'*'` leaves out, unless the entity says so plainly. */
  reportSecrets({ name, withheld }: Resource): void {
    const secrets = withheld.flatMap(([field, reason]) =>
      reason === NOT_SELECTED ? [] : `${field.name} (${reason})`,
    );
    if (!secrets.length) return;
    this.log.warn(
      `Resource '${name}' leaves out ${secrets.join(', ')}. ` +
        'To open a field, name it in the option fields. To confirm, name it in exclude.',
    );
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

  /** The resource that the module serves under this name, to this kind of request. */
  endpoint(name: string, kind?: RequestKind): Resource {
    const resource = this.catalog.endpoint(name);
    if (!resource) throw new QueryError('unknown_resource', `There is no resource ${quote(name)}.`);
    if (kind?.name !== 'rows' || resource.rules.rows !== false) return resource;
    throw new QueryError('unknown_resource', `The resource ${quote(name)} does not list its rows.`);
  }

  private openColumnStore(): ColumnStore {
    const { columnStore, primary, foldInterval = FOLD_INTERVAL } = this.settings;
    const { resources, ...options } = typeof columnStore === 'object' ? columnStore : {};
    const roots = resources?.map((source) => {
      try {
        return this.rootsOf(source).table;
      } catch (error) {
        throw setupError(`in columnStore.resources: ${(error as Error).message}`);
      }
    });
    const { inform, warn } = this.log;
    const settings = {
      ...options,
      roots,
      primary,
      interval: foldInterval || undefined,
      inform,
      warn,
    };
    return new ColumnStore(this.database.pool, this.catalog, settings, !!columnStore);
  }

  private async readRollups(): Promise<RollupSet> {
    const { database, settings, log } = this;
    const environment = await this.builtInEnvironment();
    const language = { environment, backend: database.pool.backend };
    const declared = this.resources.map(({ metadata, options }) =>
      readRollups(this.resourceOf(metadata.target), language, options.rollups),
    );
    const { primary, foldInterval = FOLD_INTERVAL } = settings;
    const options = { primary, foldInterval, warn: log.warn };
    return new RollupSet(database.pool, (await Promise.all(declared)).flat(), options);
  }

  private async start(): Promise<Environment> {
    const registry = await createRegistry(this.features, this.settings.fallbackComparison);
    const environment = this.environmentWith(registry);
    for (const each of this.catalog.allRegistered()) await checkDefinitions(each, environment);
    return environment;
  }

  private environmentWith(registry: Registry): Environment {
    const { catalog, limits, settings } = this;
    const { timezone, weekStart = 'monday', otherLabel = 'Other', defaultLookup } = settings;
    return {
      catalog,
      registry,
      limits,
      timezone: typeof timezone === 'string' ? timezone : 'UTC',
      weekStart,
      fiscalYearStart: settings.fiscalYearStart,
      otherLabel,
      defaultLookup,
      warn: this.log.warnSparingly,
    };
  }
}
