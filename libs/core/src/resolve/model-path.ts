import { QueryError, quote } from '../errors.js';
import { enter, follow, resolveRelation, type Route, startRoute } from './route.js';
import type { Site } from './site.js';

const simplified = (name: string): string => name.replace(/[-_]/g, '').toLowerCase();

/** Reads drf-complex-filter's `Model___field` and `relation.Model___field`, or gives nothing if the path is neither. */
export async function resolveModelPath(
  path: string,
  site: Site,
  at: string,
): Promise<{ route: Route; rest: string } | undefined> {
  const split = path.indexOf('___');
  if (split < 1 || !site.resource) return undefined;
  const [head, rest] = [path.slice(0, split), path.slice(split + 3)];
  const modelStart = Math.max(head.lastIndexOf('.') + 1, head.includes('__') ? head.lastIndexOf('__') + 2 : 0);
  const model = head.slice(modelStart);
  if (!modelStart) return { route: await onlyRelationTo(model, site, at), rest };
  const relation = head.slice(0, modelStart).replace(/(\.|__)$/, '');
  const route = await resolveRelation(relation, site, at);
  if (simplified(route.resource.table.name) === simplified(model)) return { route, rest };
  throw new QueryError('unknown_field', `${quote(relation)} does not lead to ${quote(model)}.`, at);
}

async function onlyRelationTo(model: string, site: Site, at: string): Promise<Route> {
  const start = startRoute(site, model, at);
  const view = await enter(start, site, at);
  const candidates = view.fields.flatMap((field) =>
    field.property.kind === 'relation' && simplified(field.property.target.name) === simplified(model)
      ? [{ field, relation: field.property }]
      : [],
  );
  if (candidates.length !== 1) {
    const choice = candidates.length ? ` Name one first, as in '${candidates[0].field.name}.${model}___…'.` : '';
    const message = `${start.resource.table.name} has ${candidates.length || 'no'} relations to ${quote(model)}.${choice}`;
    throw new QueryError('unknown_field', message, at);
  }
  const [{ field, relation }] = candidates;
  view.permit(field, at);
  return follow(start, field, relation, site, at);
}
