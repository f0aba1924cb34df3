import { sortsOf } from '../../functions/conversions.js';
import { enforce } from '../../limits.js';
import { keyRef, or, TRUE } from '../../model/build.js';
import { toManyPaths } from '../../model/paths.js';
import type { Facet } from '../../model/rows.js';
import type { FacetNode, ParsedRows } from '../../parse/rows.js';
import type { ResolveContext } from '../context.js';
import { resolveKey } from '../path.js';
import { containsFolded } from '../search.js';
import { resolveLabel } from './facet-label.js';
import { Subjects } from './subjects.js';

export async function resolveFacets(
  { facets: nodes = [], conditions }: ParsedRows,
  context: ResolveContext,
): Promise<Facet[]> {
  const subjects = new Subjects(context);
  const facets: Facet[] = [];
  for (const node of nodes) {
    const facet = await resolveFacet(node, context);
    const ignores: number[] = [];
    for (const [index, condition] of conditions.entries()) {
      if (await subjects.isOnlyAbout(node.path, condition)) ignores.push(index);
    }
    facets.push({ ...facet, ignores });
  }
  return facets;
}

async function resolveFacet(
  node: FacetNode,
  context: ResolveContext,
): Promise<Omit<Facet, 'ignores'>> {
  const { path, at, limit, search } = node;
  const value = await resolveKey(path, context, at);
  enforce(context.resolution.limits, 'toManyJoins', toManyPaths([value]).length, at);
  const key = keyRef(0, value.type);
  const label = node.label
    ? await resolveLabel(node.label, { path, value }, context, `${at}.label`)
    : undefined;
  const searched = label ? [key, label.value] : [key];
  return {
    name: path,
    value,
    label,
    limit,
    order: sortsOf(key, false, at),
    search: search
      ? or(searched.map((each) => containsFolded(each, search, context, `${at}.search`)))
      : TRUE,
  };
}
