import type { EntityMetadata } from 'typeorm';
import type { Watcher } from './watch.js';

const loaded = new WeakMap<object, EntityMetadata>();

/** An `EntitySchema` can give plain objects, so what they are is noted as they load. */
export const NOTES_ENTITIES: Watcher = {
  afterLoading({ expressionMap: { mainAlias } }, entities) {
    if (!mainAlias?.hasMetadata || typeof mainAlias.metadata.target === 'function') return;
    for (const entity of entities) loaded.set(entity, mainAlias.metadata);
  },
};

/** The entity without a class that a filtered builder has loaded this object as. */
export const loadedAs = (value: object): EntityMetadata | undefined => loaded.get(value);
