import { quote, typeMismatch, unknownField } from '../errors.js';
import { enforce } from '../limits.js';
import { some, TRUE } from '../model/build.js';
import type { Path } from '../model/expr.js';
import type { RelationProperty } from '../model/schema.js';
import { segmentsOf } from '../resources/names.js';
import type { Field } from '../resources/fields.js';
import type { Resource } from '../resources/resource.js';
import { FieldView } from './fields.js';
import { toManyHops } from './items.js';
import { NO_NAMES, type ResolveContext } from './context.js';
import { visibilityOf } from './definitions.js';

/** How far a path has come through relations. */
export interface Traversal {
  readonly path: Path;
  readonly resource: Resource;
  /** Set if the last relation keeps its key: the same path, but also to a soft-deleted row. */
  readonly keyPath?: Path;
  readonly relations: number;
  /** The last relation, and the path before it. */
  readonly last?: { readonly field: Field; readonly from: Path };
}

export function startTraversal(context: ResolveContext, path: string, at: string): Traversal {
  if (context.row.resource) return { path: [], resource: context.row.resource, relations: 0 };
  throw unknownField(`The answer has no column ${quote(path)}.`, at);
}

export async function stepsOf(
  { links, target }: RelationProperty,
  context: ResolveContext,
): Promise<Path> {
  const visible = await visibilityOf(
    context.resolution.environment.catalog.resourceOf(target),
    context,
  );
  const last = { link: links[links.length - 1], visible: visible === TRUE ? undefined : visible };
  if (links.length === 1) return [last];
  // A junction row that leads to no visible row does not exist either.
  return [{ link: links[0], visible: last.visible && some([last], TRUE) }, last];
}

/** The step to a related row whether or not it is soft-deleted, if `owner` keeps its key. */
export async function keptKeyStepsOf(
  owner: Resource,
  relation: RelationProperty,
  context: ResolveContext,
): Promise<Path | undefined> {
  const link = owner.keptKeys.get(relation);
  if (!link) return undefined;
  const target = context.resolution.environment.catalog.resourceOf(relation.target);
  const visible = await visibilityOf(target, context, true);
  return [{ link, visible: visible === TRUE ? undefined : visible }];
}

export async function follow(
  traversal: Traversal,
  field: Field,
  relation: RelationProperty,
  context: ResolveContext,
  at: string,
): Promise<Traversal> {
  const { limits, environment } = context.resolution;
  const resource = environment.catalog.resourceOf(relation.target);
  // The row's own foreign key tells nothing about the related row. Any other relation does.
  if (!relation.links[0].owned) await authorize(resource, context);
  const path = [...traversal.path, ...(await stepsOf(relation, context))];
  if (context.author === 'client') {
    enforce(limits, 'pathRelations', traversal.relations + 1, at);
    enforce(limits, 'toManyHops', context.row.hops + toManyHops(path), at);
  }
  const kept = await keptKeyStepsOf(traversal.resource, relation, context);
  return {
    path,
    keyPath: kept && [...traversal.path, ...kept],
    resource,
    relations: traversal.relations + 1,
    last: { field, from: traversal.path },
  };
}

async function authorize(resource: Resource, context: ResolveContext): Promise<void> {
  if (!context.trusted && resource !== context.resolution.root)
    await context.resolution.authorize(resource);
}

export const leadsOn = (traversal: Traversal, context: ResolveContext): boolean =>
  context.trusted || context.resolution.leadsOn(traversal.resource.table);

/** The fields at the end of a traversal, if the context may go there. */
export async function enter(
  traversal: Traversal,
  context: ResolveContext,
  at: string,
): Promise<FieldView> {
  if (traversal.last && !leadsOn(traversal, context)) {
    throw unknownField(`The relation '${traversal.last.field.name}' has only its key.`, at);
  }
  if (traversal.last) await authorize(traversal.resource, context);
  return FieldView.of(traversal.resource, context);
}

/** Resolves a path that must consist of relations, as a quantifier's does. */
export async function resolveRelation(
  path: string,
  context: ResolveContext,
  at: string,
): Promise<Traversal> {
  const segments = segmentsOf(context.row.paths?.apply(path) ?? path);
  let traversal = startTraversal(context, path, at);
  for (let next = 0; next < segments.length;) {
    const view = await enter(traversal, context, at);
    const match = view.match(segments, next);
    if (!match) throw view.unknown(segments[next], at);
    const { found: field, end } = match;
    if (field.property.kind !== 'relation')
      throw typeMismatch(`'${field.name}' is not a relation.`, at);
    view.permit(field, at);
    traversal = await follow(traversal, field, field.property, context, at);
    next = end;
  }
  return traversal;
}

/** The context of a tree that is about the rows at the end of a traversal. */
export async function contextBehind(
  traversal: Traversal,
  context: ResolveContext,
  at: string,
): Promise<ResolveContext> {
  await enter(traversal, context, at);
  const hops = context.row.hops + toManyHops(traversal.path);
  const place = { around: context.row.place };
  const row = { place, resource: traversal.resource, names: NO_NAMES, hops, outer: context.row };
  return { ...context, row };
}

const simplified = (name: string): string => name.replace(/[-_]/g, '').toLowerCase();

/**
 * Reads drf-complex-filter's `Model___field` and `relation.Model___field`, or gives nothing if the
 * path is neither.
 */
export async function resolveModelPath(
  path: string,
  context: ResolveContext,
  at: string,
): Promise<{ traversal: Traversal; rest: string } | undefined> {
  const split = path.indexOf('___');
  if (split < 1 || !context.row.resource) return undefined;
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
  throw unknownField(`${quote(relation)} does not lead to ${quote(model)}.`, at);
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
    const message =
      `${start.resource.table.name} has ${candidates.length || 'no'} ` +
      `relations to ${quote(model)}.${choice}`;
    throw unknownField(message, at);
  }
  const [{ field, relation }] = candidates;
  view.permit(field, at);
  return follow(start, field, relation, context, at);
}
