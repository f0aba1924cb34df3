import type { Awaitable, FilterTree, QueryContext, ResourceRules } from '@lib/core';
import type { RollupOptions } from '@lib/capture';
import type { StoredForm } from '@lib/typeorm';
import type { CanActivate, Type } from '@nestjs/common';
import type { EntityMetadata, EntityTarget, ObjectLiteral } from 'typeorm';

/**
 * An entity's class, its `EntitySchema` or its name.
 *
 * @example
 * const entities: Entity[] = [Ticket, commentSchema, 'Tag'];
 */
export type Entity = EntityTarget<ObjectLiteral>;

/** A class for Nest's injector to make, or an instance. */
export type Provided<T> = Type<T> | T;

type DurationUnit = 'microseconds' | 'milliseconds' | 'seconds' | 'minutes' | 'hours' | 'days';

/**
 * What clients may see of an entity, and how it is stored.
 *
 * @example
 * { exclude: ['cost'], lookup: 'title', guards: [StaffGuard] }
 */
export interface ResourceOptions<User = unknown> extends Omit<ResourceRules<User>, 'scope'> {
  /**
   * The rows that exist for this user. `true` means all of them, and `false` none. Nothing, as
   * from `user && tree`, refuses the request.
   */
  scope?: (
    context: QueryContext<User>,
    entity: EntityMetadata,
  ) => Awaitable<FilterTree | boolean | null | undefined>;
  /**
   * They hold on every route to this resource, and wherever a relation leads to it. With `[]` the
   * module's routes serve it without a user.
   */
  guards?: readonly Provided<CanActivate>[];
  /** The number columns that hold durations, each with its unit. */
  durations?: Readonly<Record<string, DurationUnit>>;
  /** What columns hold where neither their types nor their transformers tell. */
  storedAs?: Readonly<Record<string, StoredForm>>;
  /** The column by which the table is partitioned over other servers. */
  shardKey?: string;
  /**
   * The virtual columns whose SQL raises no error, whatever a row holds. Any other is evaluated
   * only on rows that the user may see.
   */
  infallible?: readonly string[];
  /** Stored counts and sums that answer requests without a scan, each by its name. */
  rollups?: Readonly<Record<string, RollupOptions>>;
}

/**
 * What `defineResource` gives.
 *
 * @example
 * const resources: ResourceDefinition[] = [defineResource(Tag, { lookup: 'name' })];
 */
export interface ResourceDefinition {
  readonly entity: Entity;
  readonly options: ResourceOptions<never>;
}

/**
 * Says what clients may see of an entity.
 *
 * @example
 * defineResource(Ticket, { exclude: ['cost'], search: ['title', 'service.name'] })
 */
export function defineResource<User = unknown>(
  entity: Entity,
  options: ResourceOptions<User> = {},
): ResourceDefinition {
  return { entity, options };
}
