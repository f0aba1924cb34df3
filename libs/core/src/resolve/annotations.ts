import { QueryError, quote } from '../errors.js';
import type { Annotation } from '../parse/syntax.js';
import { canonical } from '../resources/names.js';
import type { FieldUse } from '../wire/index.js';
import { resolveExpression } from './expression.js';
import { FieldView } from './fields.js';
import { once } from './resolution.js';
import type { LocalNames, ResolveContext, PathValue } from './context.js';

/** A context that also knows these names. Each annotation sees those before it. */
export async function withAnnotations(
  annotations: readonly Annotation[],
  start: ResolveContext,
): Promise<ResolveContext> {
  let context = start;
  for (const annotation of annotations) {
    const name = canonical(annotation.name);
    const fields = context.resource && (await FieldView.of(context.resource, context));
    if (!name || name === 'pk' || context.names.find(name) || fields?.find(name)) {
      throw new QueryError(
        'invalid_request',
        `The name ${quote(annotation.name)} is taken.`,
        annotation.at,
      );
    }
    context = { ...context, names: namesWith(annotation, context) };
    await context.names.find(name)?.({ ...context, use: undefined });
  }
  return context;
}

/** An annotation is resolved once for each use, since a field that it reads may be closed to some. */
function namesWith({ name, at, expression }: Annotation, before: ResolveContext): LocalNames {
  const byUse = new Map<FieldUse | undefined, Promise<PathValue>>();
  const resolve = ({ use }: ResolveContext): Promise<PathValue> =>
    once(byUse, use, async () => ({
      value: before.resolution.spend(await resolveExpression(expression, { ...before, use }), at),
    }));
  const own = canonical(name);
  return {
    find: (wanted) => (wanted === own ? resolve : before.names.find(wanted)),
    all: () => [...before.names.all(), name],
  };
}
