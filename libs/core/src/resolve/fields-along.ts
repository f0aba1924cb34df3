import type { Field } from '../resources/fields.js';
import type { Resource } from '../resources/resource.js';
import type { ResolveContext } from './context.js';
import { FieldView } from './fields.js';
import type { Resolution } from './resolution.js';

export interface FieldsAlong {
  readonly steps: readonly { resource: Resource; field: Field }[];
  /** The segments after the last field: its suffixes, or what this user cannot see. */
  readonly rest: readonly string[];
}

/** The fields that a path passes, as far as `meta` would show them to this user. */
export async function fieldsAlong(
  segments: readonly string[],
  start: Resource | undefined,
  context: ResolveContext,
): Promise<FieldsAlong> {
  const steps: FieldsAlong['steps'][number][] = [];
  let next = 0;
  for (let resource = start; resource;) {
    const match = (await FieldView.of(resource, context)).match(segments, next);
    if (!match) break;
    steps.push({ resource, field: match.found });
    next = match.end;
    resource = next < segments.length ? await behind(match.found, context.resolution) : undefined;
  }
  return { steps, rest: segments.slice(next) };
}

async function behind({ property }: Field, resolution: Resolution): Promise<Resource | undefined> {
  if (property.kind !== 'relation' || !resolution.leadsOn(property.target)) return undefined;
  const target = resolution.environment.catalog.resourceOf(property.target);
  return target === resolution.root || (await resolution.mayReach(target)) ? target : undefined;
}
