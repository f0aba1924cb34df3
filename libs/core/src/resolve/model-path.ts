import { QueryError, quote } from '../errors.js';
import { enter, follow, resolveRelation, type Traversal, startTraversal } from './traversal.js';
import type { ResolveContext } from './context.js';

const simplified = (name: string): string => name.replace(/[-_]/g, '').toLowerCase();

/** Reads drf-complex-filter's `Model___field` and `relation.Model___field`, or gives nothing if the path is neither. */
export async function resolveModelPath(
  path: string,
  context: ResolveContext,
  at: string,
): Promise<{ traversal: Traversal; rest: string } | undefined> {
  const split = path.indexOf('___');
  if (split < 1 || !context.resource) return undefined;
  const [head, rest] = [path.slice(0, split), path.slice(split + 3)];
  const modelStart = Math.max(
    head.lastIndexOf('.') + 1,
    head.includes('__') ? head.lastIndexOf('__') + 2 : 0,
  );
  const model = head.slice(modelStart);
  if (!modelStart) return { traversal: await onlyRelationTo(model, context, at), rest };
  const relation = head.slice(0, modelStart).replace(/(\.|__)$/, '');
  const traversal = await resolveRelation(relation, context, at);
  if (simplified(traversal.resource.table.name) === simplified(model)) return { traversal, rest };
  throw new QueryError('unknown_field', `${quote(relation)} does not lead to ${quote(model)}.`, at);
}

async function onlyRelationTo(
  model: string,
  context: ResolveContext,
  at: string,
): Promise<Traversal> {
  const start = startTraversal(context, model, at);
  const view = await enter(start, context, at);
  const candidates = view.fields.flatMap((field) =>
    field.property.kind === 'relation' &&
    simplified(field.property.target.name) === simplified(model)
      ? [{ field, relation: field.property }]
      : [],
  );
  if (candidates.length !== 1) {
    const choice = candidates.length
      ? ` Name one first, as in '${candidates[0].field.name}.${model}___…'.`
      : '';
    const message = `${start.resource.table.name} has ${candidates.length || 'no'} relations to ${quote(model)}.${choice}`;
    throw new QueryError('unknown_field', message, at);
  }
  const [{ field, relation }] = candidates;
  view.permit(field, at);
  return follow(start, field, relation, context, at);
}
