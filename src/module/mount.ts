import { AGGREGATION, type RequestKind, ROWS } from '@lib/core';
import { Controller, type Provider, SetMetadata, type Type } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { explorerController } from '../explorer/explorer.controller.js';
import { setupError } from '../settings/check-options.js';
import type { Wiring } from '../settings/options.js';
import { Setup } from '../settings/setup.js';
import { acceptRoutes, addRoute } from '../routes/add-route.js';
import { AggregationController } from '../routes/aggregation.controller.js';
import { RESOURCE_NAME } from '../access/route.guards.js';
import { scanControllers } from './scan-controllers.js';

/**
 * The module's controllers, and the provider that completes the routes before Nest or Swagger reads
 * them.
 */
export function mount({ prefix = 'aggregation', explorer }: Wiring): {
  controllers: Type[];
  completion: Provider;
} {
  const mounted = prefix === false ? undefined : controllerAt(prefix);
  const controllers = mounted ? [mounted] : [];
  if (explorer) {
    if (prefix === false) throw setupError('the explorer needs the routes under prefix.');
    const { path = `${prefix}/explorer`, authHeader } = explorer === true ? {} : explorer;
    controllers.unshift(explorerController({ prefix, path, authHeader }));
  }
  function completeRoutes(setup: Setup, modules: ModulesContainer): void {
    if (mounted) addResourceRoutes(mounted, setup);
    scanControllers(modules, setup);
  }
  const completion = {
    provide: completeRoutes,
    useFactory: completeRoutes,
    inject: [Setup, ModulesContainer],
  };
  return { controllers, completion };
}

function controllerAt(prefix: string): Type {
  @Controller(prefix)
  class Mounted extends AggregationController {}
  acceptRoutes(Mounted.prototype);
  return Object.defineProperty(Mounted, 'name', { value: AggregationController.name });
}

/** `:resource` would serve them as well, but OpenAPI and request metrics go by routes. */
function addResourceRoutes(controller: Type, { catalog }: Setup): void {
  for (const { name, rules } of catalog.allEndpoints()) {
    const decorators = [SetMetadata(RESOURCE_NAME, name)];
    const findSource = (setup: Setup) => setup.sourceOf(setup.endpoint(name));
    const add = (kind: RequestKind, path: string): void => {
      for (const method of ['POST', 'GET'] as const) {
        addRoute(controller.prototype as object, { kind, method, path, decorators, findSource });
      }
    };
    add(AGGREGATION, name);
    if (rules.rows !== false) add(ROWS, `${name}/rows`);
  }
}
