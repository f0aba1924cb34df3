import type { RootSource } from '@lib/typeorm';
import { SetMetadata, UseGuards } from '@nestjs/common';
import { checkRoute, setupError } from '../module/check-options.js';
import type { Entity } from '../module/define-resource.js';
import type { Setup } from '../module/setup.js';
import { acceptRoutes, addRoute } from './add-route.js';
import type { AggregationRouteOptions } from './options.js';
import { ResourceGuard, ROOT_ENTITY } from './route.guards.js';

/** Adds `GET` and `POST <path>` for one entity to a controller, behind the controller's guards and the resource's. */
export function AggregationRoute(
  entity: Entity,
  options: AggregationRouteOptions = {},
): ClassDecorator {
  const { path = 'aggregation', methods = ['GET', 'POST'] } = options;

  async function findSource(
    { database }: Setup,
    controller: object,
    request: unknown,
  ): Promise<RootSource> {
    if (!options.query) return database.sourceOf(entity);
    const query = await options.query(controller, request);
    const source = query && database.sourceOf(query);
    const table = database.tableOf(entity);
    if (source?.table === table) return source;
    throw setupError(
      `the query of ${controller.constructor.name}'s aggregation route must select ${table.name}.`,
    );
  }

  return (controller) => {
    checkRoute(controller.name, options);
    const prototype = controller.prototype as object;
    const handlers = Object.getOwnPropertyDescriptors(prototype);
    const decorators = [SetMetadata(ROOT_ENTITY, entity), UseGuards(ResourceGuard)];
    acceptRoutes(prototype);
    for (const method of methods)
      addRoute(prototype, { method, path, options, decorators, findSource });
    // Routes are tried in the order of their handlers, so the controller's own, such as `:id`, move behind ours.
    for (const [name, descriptor] of Object.entries(handlers)) {
      Reflect.deleteProperty(prototype, name);
      Object.defineProperty(prototype, name, descriptor);
    }
  };
}
