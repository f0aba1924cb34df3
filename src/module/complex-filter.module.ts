import { type DynamicModule, Module, type Provider } from '@nestjs/common';
import { ModuleRef, ModulesContainer } from '@nestjs/core';
import { getDataSourceToken } from '@nestjs/typeorm';
import type { DataSource } from 'typeorm';
import { GuardRunner } from '../access/guard-runner.js';
import { Resolutions } from '../access/resolutions.js';
import { AssistantService } from '../assistant/assistant.service.js';
import { AggregationService } from '../services/aggregation.service.js';
import { ColumnStoreService } from '../services/column-store.service.js';
import { Pipeline } from '../pipeline/pipeline.js';
import { AppliedFilters } from '../filter/applied-filter.js';
import { FilterService } from '../filter/filter.service.js';
import { RollupService } from '../services/rollup.service.js';
import { Batches } from '../routes/batches.js';
import { Descriptions } from '../routes/descriptions.js';
import { mount } from './mount.js';
import { Replies } from '../routes/replies.js';
import { Responder } from '../routes/responder.js';
import { FromCode } from '../services/from-code.js';
import { RowService } from '../services/row.service.js';
import { Exports } from '../routes/exports.js';
import { Calls } from '../pipeline/calls.js';
import { Deadlines } from '../running/deadlines.js';
import { Telemetry } from '../running/telemetry.js';
import { checkFeature, checkWiring, setupError } from '../settings/check-options.js';
import { FEATURE, findFeatures, SETTINGS } from '../settings/features.js';
import { Injector } from '../settings/injector.js';
import type {
  ComplexFilterAsyncOptions,
  ComplexFilterFeature,
  ComplexFilterOptions,
  Settings,
} from '../settings/options.js';
import { WIRING } from '../settings/options.js';
import { Setup } from '../settings/setup.js';

// Exported too, since guards, interceptors and controllers in the application's modules depend on
// them.
const SHARED = [
  AggregationService,
  AppliedFilters,
  AssistantService,
  FilterService,
  RollupService,
  ColumnStoreService,
  GuardRunner,
  Resolutions,
  Responder,
  RowService,
  Batches,
  Descriptions,
  Calls,
  Deadlines,
];

/**
 * Serves rows and aggregations of the resources, and provides the services.
 *
 * @example
 * ComplexFilterModule.forRoot({ resources: [Ticket, Comment], guards: [JwtGuard] })
 */
@Module({})
export class ComplexFilterModule {
  /** Import it once. It is global. */
  static forRoot(options: ComplexFilterOptions = {}): DynamicModule {
    const { imports, prefix, explorer, mcp, dataSource, ...settings } = options;
    const wiring = { imports, prefix, explorer, mcp, dataSource };
    return this.forRootAsync({ ...wiring, useFactory: () => settings });
  }

  static forRootAsync({ useFactory, inject, ...wiring }: ComplexFilterAsyncOptions): DynamicModule {
    checkWiring(wiring);
    const { controllers, providers } = mount(wiring);
    return {
      module: ComplexFilterModule,
      global: true,
      imports: wiring.imports ?? [],
      controllers,
      providers: [
        { provide: WIRING, useValue: wiring },
        { provide: SETTINGS, useFactory, inject },
        setupProvider(wiring.dataSource),
        Pipeline,
        FromCode,
        Exports,
        Replies,
        Telemetry,
        ...SHARED,
        ...providers,
      ],
      exports: [Setup, ...SHARED],
    };
  }

  /** Adds resources and providers from a feature module. */
  static forFeature(feature: ComplexFilterFeature): DynamicModule {
    checkFeature(feature);
    const checkRegistered = (setup?: Setup): void => {
      if (!setup) throw setupError('forFeature needs forRoot in one of the modules.');
      if (!setup.features.some(({ declared }) => declared === feature))
        throw setupError('forFeature cannot be loaded lazily: its rules must hold from the start.');
    };
    return {
      module: ComplexFilterModule,
      imports: feature.imports ?? [],
      providers: [
        { provide: FEATURE, useValue: feature },
        {
          provide: checkRegistered,
          useFactory: checkRegistered,
          inject: [{ token: Setup, optional: true }],
        },
      ],
    };
  }
}

function setupProvider(dataSourceName?: string): Provider {
  return {
    provide: Setup,
    inject: [SETTINGS, ModuleRef, ModulesContainer, getDataSourceToken(dataSourceName)],
    useFactory(
      settings: Settings,
      moduleRef: ModuleRef,
      modules: ModulesContainer,
      dataSource: DataSource,
    ) {
      const root = { declared: settings, injector: new Injector(moduleRef) };
      return Setup.open(settings, [root, ...findFeatures(modules)], dataSource);
    },
  };
}
