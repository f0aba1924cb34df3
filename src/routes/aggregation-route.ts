import { posix } from 'node:path';
import { AGGREGATION, type RequestKind, ROW, ROWS } from '@lib/core';
import type { RootSource } from '@lib/typeorm';
import { SetMetadata, UseGuards } from '@nestjs/common';
import { checkRoute, checkRowsRoute, setupError } from '../settings/check-options.js';
import type { Entity } from '../settings/define-resource.js';
import type { Setup } from '../settings/setup.js';
import { acceptRoutes, addRoute } from './add-route.js';
import type { AggregationRouteOptions, RowsRouteOptions } from '../settings/route-options.js';
import { ResourceGuard, ROOT_ENTITY } from '../access/route.guards.js';

/**
 * Adds `GET` and `POST <path>` for one entity to a controller, behind the controller's guards and
 * the resource's.
 *
 * @example
 * \@Controller('tickets')
 * \@AggregationRoute(Ticket, { path: 'stats' })
 * class TicketController {}
 */
export function AggregationRoute(
  entity: Entity,
  options: AggregationRouteOptions = {},
): ClassDecorator {
  return mixIn(AGGREGATION, entity, options, checkRoute);
}

/**
 * Adds `GET` and `POST <path>` for one entity's rows to a controller, behind the same guards.
 * With `byKey`, it also adds `GET <path>/:key` for one row.
 *
 * @example
 * ```ts
 * @Controller('tickets')
 * @RowsRoute(Ticket, { path: '', pageSize: 25 })
 * class TicketController {}
 * ```
 */
export function RowsRoute(entity: Entity, options: RowsRouteOptions = {}): ClassDecorator {
  return mixIn(ROWS, entity, options, checkRowsRoute);
}

function mixIn(
  kind: RequestKind,
  entity: Entity,
  options: RowsRouteOptions,
  check: (controller: string, options: RowsRouteOptions) => void,
): ClassDecorator {
  const { path = kind.name, methods = ['GET', 'POST'] } = options;

  async function findSource(
    { database }: Setup,
    controller: object,
    request: unknown,
  ): Promise<RootSource> {
    if (!options.query) return database.sourceOf(entity);
    const query = await options.query(controller, request);
    const source = query && database.sourceOf(query);
    const table = database.schema.tableOf(entity);
    if (source?.table === table) return source;
    throw setupError(
      `the query of ${controller.constructor.name}'s ${kind.name} route must select ${table.name}.`,
    );
  }

  return (controller) => {
    check(controller.name, options);
    const prototype = controller.prototype as object;
    const handlers = Object.getOwnPropertyDescriptors(prototype);
    const decorators = [SetMetadata(ROOT_ENTITY, entity), UseGuards(ResourceGuard)];
    acceptRoutes(prototype);
    const route = { options, decorators, findSource };
    for (const method of methods) addRoute(prototype, { ...route, kind, method, path });
    // Routes are tried in the order of their handlers, so the controller's own, such as `:id`, move
    // behind ours.
    for (const [name, descriptor] of Object.entries(handlers)) {
      Reflect.deleteProperty(prototype, name);
      Object.defineProperty(prototype, name, descriptor);
    }
    if (!options.byKey) return;
    // It matches any name, such as the `export` of another route, so it comes last of all.
    addRoute(prototype, { ...route, kind: ROW, method: 'GET', path: posix.join(path, ':key') });
  };
}
