import { AGGREGATION, type RequestKind, ROW, ROWS } from '@lib/core';
import { Controller, type Provider, SetMetadata, type Type } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { McpServer } from '../assistant/mcp-server.js';
import { mcpController } from '../assistant/mcp.controller.js';
import { explorerController } from '../explorer/explorer.controller.js';
import { setupError } from '../settings/check-options.js';
import type { Wiring } from '../settings/options.js';
import { Setup } from '../settings/setup.js';
import { acceptRoutes, addRoute } from '../routes/add-route.js';
import { AggregationController } from '../routes/aggregation.controller.js';
import type { Route } from '../routes/responder.js';
import { RESOURCE_NAME } from '../access/route.guards.js';
import { About } from '../openapi/documented.js';
import { publicFacts } from './public-facts.js';
import { scanControllers } from './scan-controllers.js';

/**
 * The module's controllers, and their providers. One of those completes the routes before Nest or
 * Swagger reads them.
 */
export function mount({ prefix = 'aggregation', explorer, mcp }: Wiring): {
  controllers: Type[];
  providers: Provider[];
} {
  const mounted = prefix === false ? undefined : controllerAt(prefix);
  const controllers = mounted ? [mounted] : [];
  if (explorer) {
    if (prefix === false) throw setupError('the explorer needs the routes under prefix.');
    const { path = `${prefix}/explorer`, authHeader } = explorer === true ? {} : explorer;
    controllers.unshift(explorerController({ prefix, path, authHeader }));
  }
  if (mcp) {
    if (prefix === false) throw setupError('mcp needs the routes under prefix.');
    controllers.unshift(mcpController(prefix, mcp === true ? {} : mcp));
  }
  async function completeRoutes(setup: Setup, modules: ModulesContainer): Promise<void> {
    if (mounted) await addResourceRoutes(mounted, setup);
    scanControllers(modules, setup);
  }
  const completion = {
    provide: completeRoutes,
    useFactory: completeRoutes,
    inject: [Setup, ModulesContainer],
  };
  return { controllers, providers: mcp ? [completion, McpServer] : [completion] };
}

function controllerAt(prefix: string): Type {
  @Controller(prefix)
  class Mounted extends AggregationController {}
  acceptRoutes(Mounted.prototype);
  return Object.defineProperty(Mounted, 'name', { value: AggregationController.name });
}

/** `:resource` would serve them as well, but OpenAPI and request metrics go by routes. */
async function addResourceRoutes(controller: Type, setup: Setup): Promise<void> {
  for (const resource of setup.catalog.allEndpoints()) {
    const { name, rules } = resource;
    const decorators = [
      SetMetadata(RESOURCE_NAME, name),
      About(await publicFacts(resource, setup)),
    ];
    const findSource = () => setup.sourceOf(resource);
    const add = (kind: RequestKind, path: string, ...methods: Route['method'][]): void => {
      for (const method of methods) {
        addRoute(controller.prototype as object, { kind, method, path, decorators, findSource });
      }
    };
    add(AGGREGATION, name, 'POST', 'GET');
    if (rules.rows === false) continue;
    add(ROWS, `${name}/rows`, 'POST', 'GET');
    add(ROW, `${name}/rows/:key`, 'GET');
  }
}
