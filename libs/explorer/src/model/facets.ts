// The lists beside the rows, in which a tick narrows them to a value.
import type { Expression, FacetOptions, FilterTree, RowsRequest } from '@lib/core';
import type { Member } from './catalog.js';
import { fewValued } from './defaults.js';
import {
  conjunction,
  isRule,
  type Exploration,
  type FilterItem,
  type Rule,
} from './exploration.js';
import { toTree } from './filter-tree.js';
import { labelExpression, labelsBehind, rowsRequest } from './listing.js';
import type { Schema } from './schema.js';

const FACETS = 8;
/** How many values a facet lists at first, and how many more each time that more are asked for. */
export const FACET_VALUES = { first: 8, more: 20 };

/** The fields with few values, and the relations whose rows have a name. */
export function facetsOf(schema: Schema): Member[] {
  const labelled = schema.description.relations.filter(({ name, type, many }) => {
    const related = schema.behind(name);
    // Tags have a lookup. The titles of a service's tickets would make a list of no use.
    return type && related?.labelFields('group').length && (!many || related.description.lookup);
  });
  return [...fewValued(schema), ...labelled]
    .filter(({ uses }) => uses.includes('group') && uses.includes('filter'))
    .slice(0, FACETS);
}

export const facetView = ({ listing }: Exploration, { name }: Member) => ({
  limit: FACET_VALUES.first,
  search: '',
  ...listing.facets?.[name],
});

/** Each facet asks for one value more than it lists, to tell whether there are more. */
export function facetsRequest(
  members: Member[],
  exploration: Exploration,
  schema: Schema,
): Pick<RowsRequest, 'facets' | 'annotations'> {
  const facets: Record<string, FacetOptions> = {};
  const annotations: Record<string, Expression> = {};
  for (const [index, member] of members.entries()) {
    const { limit, search } = facetView(exploration, member);
    const fields = search.trim() ? labelsBehind(member, schema) : [];
    const label = fields.length > 0 ? `_label_${index}` : undefined;
    if (label) annotations[label] = labelExpression(member.name, fields);
    facets[member.name] = { limit: limit + 1, search: search.trim() || undefined, label };
  }
  return { facets, annotations };
}

/** The request for one facet alone. */
export function facetRequest(
  member: Member,
  exploration: Exploration,
  schema: Schema,
): RowsRequest {
  const { select, filters, timezone } = rowsRequest(exploration, schema);
  const facets = facetsRequest([member], exploration, schema);
  return { select: select?.slice(0, 1), page: { size: 1 }, filters, timezone, ...facets };
}

/** The rule that a facet's ticks stand for. */
export function facetRule({ filter }: Exploration, path: string): Rule | undefined {
  return conjunction(filter)
    .items.filter(isRule)
    .find(
      (rule) => rule.path === path && rule.operator === 'in' && !rule.suffix && !rule.quantifier,
    );
}

/**
 * Adds a value to a facet's rule or takes it out. A rule that is left empty goes.
 *
 * A facet counts as if there were no condition on its own field. So a tick takes the place of the
 * others: after a click on closed tickets, "open 8" must give those 8, not those that are both.
 */
export function toggleFacet(
  exploration: Exploration,
  schema: Schema,
  path: string,
  value: string | null,
) {
  const rule = facetRule(exploration, path) ?? { path, operator: 'in', values: [] };
  const isTicked = rule.values.includes(value);
  rule.values = isTicked ? rule.values.filter((other) => other !== value) : [...rule.values, value];

  const isReplaced = (item: FilterItem) => {
    const tree = toTree(item, schema);
    return !isTicked && tree && isOnlyAbout(tree, spellingsOf(path, schema));
  };
  const { items } = conjunction(exploration.filter);
  const all = items.includes(rule) ? items : [...items, rule];
  const stays = (item: FilterItem) => (item === rule ? rule.values.length > 0 : !isReplaced(item));
  exploration.filter = { join: 'and', items: all.filter(stays) };
}

/** The server takes a relation, its foreign key and the related row's key for the same. */
function spellingsOf(path: string, schema: Schema): string[] {
  const related = schema.behind(path);
  if (!related) return [path];
  return ['', '_id', 'Id', '__pk', '.pk', `.${related.description.key}`].map((end) => path + end);
}

function isOnlyAbout(tree: FilterTree, paths: string[], prefix = ''): boolean {
  switch (tree.type) {
    case 'operator':
      return 'data' in tree && paths.includes(prefix + tree.data.attribute);
    case 'and':
    case 'or':
      return tree.data.every((member) => isOnlyAbout(member, paths, prefix));
    case 'not':
      return isOnlyAbout(tree.data, paths, prefix);
    case 'some':
    case 'every':
    case 'none': {
      const { attribute, filter } = tree.data;
      return Boolean(filter && isOnlyAbout(filter, paths, `${prefix}${attribute}.`));
    }
    default:
      return false;
  }
}
