import { MetadataScanner, type ModulesContainer } from '@nestjs/core';
import { FilterInterceptor } from '../filter/filter.interceptor.js';
import { ListGuard } from '../filter/list.guard.js';
import { metadataOf } from '../settings/resources.js';
import type { Setup } from '../settings/setup.js';
import { document } from '../openapi/documented.js';
import { ROOT_ENTITY, rootEntityOf, UserGuard } from '../access/route.guards.js';

/** Where Nest keeps the guards and the interceptors of a controller or a handler. */
const [GUARDS, INTERCEPTORS] = ['__guards__', '__interceptors__'];

/** Checks and documents every handler in the application that our decorators have marked. */
export function scanControllers(modules: ModulesContainer, setup: Setup): void {
  const { catalog, database, filterParameter } = setup;
  const endpoints = [...catalog.allEndpoints()];
  const example = endpoints.find(({ rules }) => rules.rows !== false) ?? endpoints.at(0);
  const served = new Set(catalog.allRegistered());
  const scanner = new MetadataScanner();
  const wrappers = [...modules.values()].flatMap(({ controllers }) => [...controllers.values()]);
  for (const controller of wrappers.flatMap(({ metatype }) => metatype ?? [])) {
    const prototype = controller.prototype as Record<string, { name: string }>;
    putLast(UserGuard, GUARDS, controller);
    for (const name of scanner.getAllMethodNames(prototype)) {
      const handler = prototype[name];
      if (Reflect.hasMetadata(ROOT_ENTITY, handler)) {
        const place = `${controller.name}.${name}`;
        served.add(
          setup.resourceOf(metadataOf(rootEntityOf(handler), database.dataSource, place).target),
        );
      }
      putLast(ListGuard, GUARDS, handler);
      putLast(FilterInterceptor, INTERCEPTORS, handler);
      document(controller, handler, filterParameter, example?.name);
    }
  }
  for (const resource of served) setup.reportSecrets(resource);
}

/**
 * The order of decorators must not matter. Before the application's own guards nobody is signed in,
 * and after its serializer no entity is left to trim.
 */
function putLast(ours: object, kind: string, target: object): void {
  const all = (Reflect.getMetadata(kind, target) ?? []) as unknown[];
  if (!all.includes(ours)) return;
  Reflect.defineMetadata(kind, [...all.filter((each) => each !== ours), ours], target);
}
