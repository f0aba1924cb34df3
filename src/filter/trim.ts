// Takes the fields that a user may not list out of the entities in a handler's result.
import { Stream } from 'node:stream';
import { types } from 'node:util';
import type { Access, Awaitable, RelationProperty, Resolution, Resource, Table } from '@lib/core';
import { loadedAs } from '@lib/typeorm';
import type { EntityMetadata } from 'typeorm';
import type { Setup } from '../settings/setup.js';

type Row = Record<string, unknown>;

/** What one user may see of a resource. */
interface View {
  readonly resource: Resource;
  readonly access: Access;
  readonly mayReach: boolean;
}

export interface TrimOptions {
  /**
   * Gives plain objects with only what a request could list. Otherwise entities keep their class,
   * and all that nobody has hidden, such as a property that is no column.
   */
  readonly onlyFields?: boolean;
  /** Is told each property that is taken out. */
  readonly dropped?: (property: string) => void;
}

/** TypeORM keeps a lazy relation as `__name__`, and a column's setter usually writes `_name`. */
const BACKING = /^_+(?:has_|promise_)?(.+?)_*$/;

/** It changes nothing that it is given, since the application may keep its entities in a cache. */
export class Trimmer {
  private readonly views = new Map<Table, View>();
  /** The tables that a walk has met, and has no view of yet. */
  private readonly missing = new Set<Table>();
  /** The objects that hold the one being visited, so that a child's way back to its parent ends. */
  private readonly around = new Set<object>();

  constructor(
    private readonly setup: Setup,
    private readonly resolution: Resolution,
    private readonly options: TrimOptions,
  ) {}

  /**
   * Views take waiting for, and a walk that waited at each entity would be slow. So it walks again
   * once it has the views that it lacked. `entity` says what the value is, if its class may not.
   */
  trim(value: unknown, entity?: EntityMetadata): Awaitable<unknown> {
    const trimmed = this.visit(value, entity);
    if (!this.missing.size) return trimmed;
    const tables = [...this.missing];
    this.missing.clear();
    return this.load(tables).then(() => this.trim(value, entity));
  }

  private async load(tables: readonly Table[]): Promise<void> {
    const { resolution } = this;
    for (const table of tables) {
      const resource = this.setup.catalog.resourceOf(table);
      const mayReach = resource === resolution.root || (await resolution.mayReach(resource));
      this.views.set(table, { resource, mayReach, access: await resolution.accessTo(resource) });
    }
  }

  private visit(value: unknown, expected?: EntityMetadata): unknown {
    if (typeof value !== 'object' || value === null || isOpaque(value)) return value;
    const entity = this.setup.entityOf(value) ?? loadedAs(value) ?? expected;
    if (this.around.has(value)) return entity ? keyOf(value, entity) : value;
    this.around.add(value);
    try {
      if (Array.isArray(value)) return mapItems(value, (item) => this.visit(item, expected));
      if (types.isSet(value)) return new Set(this.visit([...value], expected) as unknown[]);
      if (types.isMap(value)) return new Map(this.visit([...value]) as [unknown, unknown][]);
      if (entity) return this.visitEntity(value, entity);
      // A page object may keep its items private, and show them only as JSON.
      const json = jsonOf(value);
      const trimmed = this.visit(json);
      return trimmed === json ? mapMembers(value, (member) => this.visit(member)) : trimmed;
    } finally {
      this.around.delete(value);
    }
  }

  private visitEntity(value: object, entity: EntityMetadata): unknown {
    const views = this.viewsOf(entity);
    if (!views) return undefined;
    // A guard that refuses a resource leaves what a foreign key to it would show.
    if (views.some(({ mayReach }) => !mayReach)) return keyOf(value, entity);
    const copy = this.visitProperties(value, '', entity, views);
    if (copy !== value && !this.options.onlyFields) showToGetters(copy, value, views[0]);
    return copy;
  }

  /** Also those of an embedded entity, whose paths start with `prefix`. */
  private visitProperties(holder: object, prefix: string, entity: EntityMetadata, views: View[]) {
    const { onlyFields, dropped } = this.options;
    const { properties } = views[0].resource.table;
    const visitProperty = (value: unknown, name: string): unknown => {
      const path = prefix + (properties.has(prefix + name) ? name : name.replace(BACKING, '$1'));
      const property = properties.get(path);
      // `@RelationId` shows what its relation does.
      const ids = entity.relationIds.find(({ propertyName }) => propertyName === path);
      if (views.some((view) => this.hides(view, ids?.relation.propertyPath ?? path))) {
        if (value !== undefined) dropped?.(`${entity.name}.${path}`);
        return undefined;
      }
      if (property?.kind === 'column') return value;
      const related = entity.findRelationWithPropertyPath(path)?.inverseEntityMetadata;
      if (property && related) return this.visitRelated(value, property, related);
      if (entity.findEmbeddedWithPropertyPath(path) && typeof value === 'object' && value) {
        return this.visitProperties(value, `${path}.`, entity, views);
      }
      return onlyFields ? undefined : this.visit(value);
    };
    return mapMembers(onlyFields ? { ...holder } : holder, visitProperty);
  }

  /** Where a request could not follow the relation, there is at most its foreign key. */
  private visitRelated(
    value: unknown,
    { target, links }: RelationProperty,
    related: EntityMetadata,
  ): unknown {
    const leadsOn = !this.options.onlyFields || this.resolution.leadsOn(target);
    if (leadsOn && this.viewOf(target)?.mayReach) return this.visit(value, related);
    if (!links[0].owned) return undefined;
    return typeof value === 'object' && value ? keyOf(value, related) : value;
  }

  private hides({ resource, access }: View, path: string): boolean {
    const field = resource.fieldOfProperty(path);
    if (!field) return false;
    return access.hidden.has(field) || (!!this.options.onlyFields && !access.fields.has(field));
  }

  /** The entity's own view first. A child in a shared table also has its parents' rules. */
  private viewsOf(entity: EntityMetadata): View[] | undefined {
    const { catalog, database } = this.setup;
    const tables: Table[] = [];
    for (let next = entity; next; next = next.parentEntityMetadata) {
      tables.push(database.schema.tableOfEntity(next));
    }
    // A child that is no resource has only defaults, which must not hide what its parent opens.
    const registered = tables.filter((table) => catalog.isRegistered(table));
    const views = (registered.length ? registered : tables.slice(0, 1)).map(this.viewOf);
    return views.every((view) => !!view) ? views : undefined;
  }

  private readonly viewOf = (table: Table): View | undefined => {
    if (!this.views.has(table)) this.missing.add(table);
    return this.views.get(table);
  };
}

const isOpaque = (value: object): boolean =>
  types.isDate(value) || ArrayBuffer.isView(value) || value instanceof Stream;

const jsonOf = (value: { toJSON?: unknown }): unknown =>
  typeof value.toJSON === 'function' ? (value.toJSON as () => unknown)() : undefined;

function mapItems(items: readonly unknown[], map: (item: unknown) => unknown): readonly unknown[] {
  const mapped = items.map(map);
  return mapped.every((item, i) => Object.is(item, items[i])) ? items : mapped;
}

/** A copy of the same class, without the members that map to nothing. Only if any has changed. */
function mapMembers(holder: object, map: (value: unknown, name: string) => unknown): object {
  const before = Object.entries(holder);
  const after = before.map(([name, value]) => [name, map(value, name)] as const);
  if (after.every(([, value], i) => Object.is(value, before[i][1]))) return holder;
  const kept = Object.fromEntries(after.filter(([, value]) => value !== undefined));
  return Object.setPrototypeOf(kept, Object.getPrototypeOf(holder) as object) as object;
}

function keyOf(value: object, { primaryColumns }: EntityMetadata): Row {
  const key: Row = {};
  for (const column of primaryColumns) column.setEntityValue(key, column.getEntityValue(value));
  return key;
}

/**
 * With class-transformer, `@Expose() get fullName()` may read an `@Exclude() firstName`. So getters
 * still see what the entity itself withholds, though not what a resource's options hide.
 */
function showToGetters(copy: object, entity: object, { resource }: View): void {
  const withheld = Object.entries(entity).filter(
    ([name]) => !(name in copy) && resource.table.properties.get(name)?.withheld,
  );
  if (!withheld.length) return;
  const whole = Object.assign(Object.create(copy) as object, Object.fromEntries(withheld));
  const classOf = (value: object) => Object.getPrototypeOf(value) as object | null;
  for (let type = classOf(entity); type && classOf(type); type = classOf(type)) {
    for (const [name, own] of Object.entries(Object.getOwnPropertyDescriptors(type))) {
      const get = own.get?.bind(whole);
      if (get && !Object.hasOwn(copy, name)) Object.defineProperty(copy, name, { get });
    }
  }
}
