import { didYouMean, type Resource, type ResourceCatalog } from '@lib/core';

/** A resource's name, a context, or both. Without a name, a method takes every resource. */
export type Selector<Context> = [resource?: string, context?: Context] | [context: Context];

export function readSelector<Context extends object>(
  [first, second]: Selector<Context>,
  catalog: ResourceCatalog,
): { resource?: Resource; context?: Context } {
  const [name, context] = typeof first === 'object' ? [undefined, first] : [first, second];
  if (name === undefined) return { context };
  const all = catalog.allRegistered();
  const resource = all.find((each) => each.name === name);
  if (resource) return { resource, context };
  const names = all.map((each) => each.name);
  throw new Error(`There is no resource '${name}'.${didYouMean(name, names)}`);
}
