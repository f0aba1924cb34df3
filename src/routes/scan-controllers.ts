import { MetadataScanner, type ModulesContainer } from '@nestjs/core';
import { putListGuardLast } from '../filter/list.guard.js';
import { metadataOf } from '../module/resources.js';
import type { Setup } from '../module/setup.js';
import { document } from '../openapi/documented.js';
import { ROOT_ENTITY, rootEntityOf } from './route.guards.js';

/** Checks and documents every handler in the application that our decorators have marked. */
export function scanControllers(
  modules: ModulesContainer,
  { catalog, database, filterParameter }: Setup,
): void {
  const endpoints = [...catalog.allEndpoints()];
  const example = endpoints.find(({ rules }) => rules.rows !== false) ?? endpoints.at(0);
  const scanner = new MetadataScanner();
  const wrappers = [...modules.values()].flatMap(({ controllers }) => [...controllers.values()]);
  for (const controller of wrappers.flatMap(({ metatype }) => metatype ?? [])) {
    const prototype = controller.prototype as Record<string, { name: string }>;
    for (const name of scanner.getAllMethodNames(prototype)) {
      const handler = prototype[name];
      if (Reflect.hasMetadata(ROOT_ENTITY, handler))
        metadataOf(rootEntityOf(handler), database.dataSource, `${controller.name}.${name}`);
      putListGuardLast(handler);
      document(controller, handler, filterParameter, example?.name);
    }
  }
}
