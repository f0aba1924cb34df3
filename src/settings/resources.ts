import { isPlainObject, type Rules } from '@lib/core';
import type { DataSource, EntityMetadata } from 'typeorm';
import { checkResource, setupError } from './check-options.js';
import {
  defineResource,
  type Entity,
  type ResourceDefinition,
  type ResourceOptions,
} from './define-resource.js';
import { DENIED_FIELDS, type DenyingScope } from './denying-scope.js';
import type { Feature } from './features.js';
import type { Injector } from './injector.js';

export interface DeclaredResource {
  readonly metadata: EntityMetadata;
  readonly options: ResourceOptions;
  readonly injector: Injector;
}

const isDefinition = (resource: unknown): resource is ResourceDefinition =>
  isPlainObject(resource) && 'entity' in resource;

export function declaredResources(
  features: readonly Feature[],
  dataSource: DataSource,
): DeclaredResource[] {
  return features.flatMap(({ declared, injector }) =>
    (declared.resources ?? []).map((resource) => {
      const { entity, options } = isDefinition(resource) ? resource : defineResource(resource);
      const metadata = metadataOf(entity, dataSource, 'resources');
      checkResource(options.name ?? metadata.name, options);
      return { metadata, injector, options: options as ResourceOptions };
    }),
  );
}

/** The options as the resolver takes them, which knows nothing of TypeORM's metadata. */
export function rulesOf(options: ResourceOptions, entity: EntityMetadata): Rules {
  const { scope } = options;
  const denied = scope && (scope as Partial<DenyingScope>)[DENIED_FIELDS];
  return {
    ...options,
    scope: scope && ((context) => scope(context, entity)),
    denied: denied && ((context) => denied(context, entity)),
  };
}

export function metadataOf(
  entity: Entity | undefined,
  dataSource: DataSource,
  place: string,
): EntityMetadata {
  if (!entity)
    throw setupError(`${place} names an entity that is undefined. Do two files import each other?`);
  if (dataSource.hasMetadata(entity)) return dataSource.getMetadata(entity);
  const name =
    typeof entity === 'string' ? entity : 'options' in entity ? entity.options.name : entity.name;
  throw setupError(`${place} names ${name}, which is not among the data source's entities.`);
}
