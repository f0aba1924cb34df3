import { QueryError, quote } from '../errors.js';
import type { Annotation } from '../parse/syntax.js';
import { canonical } from '../resources/names.js';
import type { FieldUse } from '../wire/index.js';
import { resolveExpression } from './expression.js';
import { FieldView } from './fields.js';
import { once } from './session.js';
import type { LocalNames, Site, Target } from './site.js';

/** A site that also knows these names. Each annotation sees those before it. */
export async function withAnnotations(annotations: readonly Annotation[], start: Site): Promise<Site> {
  let site = start;
  for (const annotation of annotations) {
    const name = canonical(annotation.name);
    const fields = site.resource && (await FieldView.of(site.resource, site));
    if (!name || name === 'pk' || site.names.find(name) || fields?.find(name)) {
      throw new QueryError('invalid_request', `The name ${quote(annotation.name)} is taken.`, annotation.at);
    }
    site = { ...site, names: namesWith(annotation, site) };
    await site.names.find(name)?.({ ...site, use: undefined });
  }
  return site;
}

/** An annotation is resolved once for each use, since a field that it reads may be closed to some. */
function namesWith({ name, at, expression }: Annotation, before: Site): LocalNames {
  const byUse = new Map<FieldUse | undefined, Promise<Target>>();
  const resolve = ({ use }: Site): Promise<Target> =>
    once(byUse, use, async () => ({
      value: before.session.spend(await resolveExpression(expression, { ...before, use }), at),
    }));
  const own = canonical(name);
  return {
    find: (wanted) => (wanted === own ? resolve : before.names.find(wanted)),
    all: () => [...before.names.all(), name],
  };
}
