import type { EntityMetadata } from 'typeorm';
import { entityOf } from './internals.js';
import type { Watcher } from './watch.js';

const loaded = new WeakMap<object, EntityMetadata>();

/** An `EntitySchema` can give plain objects, so what they are is noted as they load. */
export const NOTES_ENTITIES: Watcher = {
  afterLoading(builder, entities) {
    const entity = entityOf(builder);
    if (!entity || typeof entity.target === 'function') return;
    for (const each of entities) loaded.set(each, entity);
  },
};

/** The entity without a class that a filtered builder has loaded this object as. */
export const loadedAs = (value: object): EntityMetadata | undefined => loaded.get(value);
