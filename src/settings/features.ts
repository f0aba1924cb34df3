import { ModuleRef, type ModulesContainer } from '@nestjs/core';
import { setupError } from './check-options.js';
import { Injector } from './injector.js';
import type { ComplexFilterFeature } from './options.js';

export const SETTINGS = Symbol.for('nestjs-complex-filter:settings');
export const FEATURE = Symbol.for('nestjs-complex-filter:feature');

/** What one `forRoot` or `forFeature` declares, and where its classes are made. */
export interface Feature {
  readonly declared: ComplexFilterFeature;
  readonly injector: Injector;
}

/** A feature is a plain value, so all of them are there before Nest makes the first provider. */
export function findFeatures(container: ModulesContainer): Feature[] {
  const modules = [...container.values()];
  if (modules.filter(({ providers }) => providers.has(SETTINGS)).length > 1)
    throw setupError(
      'forRoot is imported twice. Use forFeature to add resources from another module.',
    );
  return modules
    .filter(({ providers }) => providers.has(FEATURE))
    .map((module) => ({
      declared: module.getProviderByKey<ComplexFilterFeature>(FEATURE).instance,
      injector: new Injector(module.getProviderByKey<ModuleRef>(ModuleRef).instance),
    }));
}
