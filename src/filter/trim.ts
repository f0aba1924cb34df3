import type { RelationProperty, Resolution, Resource, Table } from '@lib/core';

type Entity = Record<string, unknown>;

/** Copies an entity, or a list of them, with only the properties that the user may list. */
export function trim(value: unknown, resolution: Resolution): Promise<unknown> {
  return forEach(value, (entity) => copy(entity, resolution.root, resolution, []));
}

async function forEach(value: unknown, map: (entity: Entity) => unknown): Promise<unknown> {
  if (typeof value !== 'object' || value === null) return value;
  if (!Array.isArray(value)) return map(value as Entity);
  const copies: unknown[] = [];
  for (const item of value) copies.push(await forEach(item, map));
  return copies;
}

/** `around` are the entities that hold this one, so that a child's way back to its parent ends. */
async function copy(
  entity: Entity,
  resource: Resource,
  resolution: Resolution,
  around: readonly Entity[],
): Promise<Entity> {
  if (around.includes(entity)) return keyOf(entity, resource.table);
  const access = await resolution.accessTo(resource);
  const trimmed: Entity = {};
  for (const [path, property] of resource.table.properties) {
    const [field, value] = [resource.field(path, true), valueAt(entity, path)];
    if (value === undefined || !field || !access.get(field)?.includes('list')) continue;
    const shown =
      property.kind === 'column'
        ? value
        : await related(value, property, resolution, [...around, entity]);
    if (shown !== undefined) setAt(trimmed, path, shown);
  }
  return trimmed;
}

/** Where a request could not follow the relation, there is at most its foreign key. */
async function related(
  value: unknown,
  { target, links }: RelationProperty,
  resolution: Resolution,
  around: readonly Entity[],
): Promise<unknown> {
  const resource = resolution.environment.catalog.resourceOf(target);
  if (resolution.leadsOn(target) && (await resolution.caller.mayReach?.(resource))) {
    return forEach(value, (entity) => copy(entity, resource, resolution, around));
  }
  return links[0].owned ? forEach(value, (entity) => keyOf(entity, target)) : undefined;
}

function keyOf(entity: Entity, { properties, key }: Table): Entity {
  const trimmed: Entity = {};
  for (const [path, property] of properties) {
    const isKey = property.kind === 'column' && key.includes(property.column);
    if (isKey) setAt(trimmed, path, valueAt(entity, path));
  }
  return trimmed;
}

/** Only own properties, since reading a lazy relation would load it. */
const valueAt = (entity: Entity, path: string): unknown =>
  path
    .split('.')
    .reduce<unknown>(
      (holder, name) =>
        holder && Object.hasOwn(holder, name) ? (holder as Entity)[name] : undefined,
      entity,
    );

function setAt(entity: Entity, path: string, value: unknown): void {
  const names = path.split('.');
  const holder = names.slice(0, -1).reduce((outer, name) => (outer[name] ??= {}) as Entity, entity);
  holder[names[names.length - 1]] = value;
}
