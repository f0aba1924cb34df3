import {
  BUILT_IN_AGGREGATIONS,
  BUILT_IN_COMPARISONS,
  BUILT_IN_FUNCTIONS,
  ProviderTable,
} from '@lib/core';
import type { Comparison, Registry } from '@lib/core';
import { setupError } from './check-options.js';
import type { Provided } from './define-resource.js';
import type { Feature } from './features.js';
import type { Injector } from './injector.js';
import type { ComplexFilterFeature } from './options.js';

const BUILT_INS: ComplexFilterFeature = {
  comparisons: BUILT_IN_COMPARISONS,
  functions: BUILT_IN_FUNCTIONS,
  aggregations: BUILT_IN_AGGREGATIONS,
};

/**
 * The built-ins are the first feature, so that any other can replace them. `features` starts with
 * the root's.
 */
export async function createRegistry(
  features: readonly Feature[],
  fallback?: Provided<Comparison>,
): Promise<Registry> {
  const [root] = features;
  async function tableOf<T extends { name: string }>(
    listed: (feature: ComplexFilterFeature) => readonly Provided<T>[] | undefined,
    method: keyof T & string,
  ): Promise<ProviderTable<T>> {
    const providers: T[] = [];
    for (const { declared, injector } of [{ ...root, declared: BUILT_INS }, ...features]) {
      for (const provided of listed(declared) ?? [])
        providers.push(await instanceOf(provided, method, injector));
    }
    return new ProviderTable(providers);
  }
  return {
    comparisons: await tableOf(({ comparisons }) => comparisons, 'compare'),
    functions: await tableOf(({ functions }) => functions, 'compute'),
    aggregations: await tableOf(({ aggregations }) => aggregations, 'aggregate'),
    fallbackComparison: fallback && (await instanceOf(fallback, 'compare', root.injector)),
  };
}

async function instanceOf<T extends { name: string }>(
  provided: Provided<T> | undefined,
  method: keyof T & string,
  injector: Injector,
): Promise<T> {
  const type = typeof provided === 'function' ? provided : undefined;
  if (type && injector.isRequestScoped(type))
    throw setupError(
      `${type.name} cannot be request-scoped. ` +
        `${method}() gets the user and the request in its context.`,
    );
  const instance = type ? await injector.singleton(type) : (provided as T | undefined);
  if (instance?.name && typeof instance[method] === 'function') return instance;
  throw setupError(`the provider ${provided?.name} needs a name and the method ${method}().`);
}
