// A measure of another resource is grouped and filtered like the others. So each path that the
// question uses needs one there that stands for it: a comment's `ticket.state` for `state`.
import { mainDate } from './defaults.js';
import {
  bucketOf,
  isGroup,
  isRule,
  type Exploration,
  type FilterItem,
  type Measure,
} from './exploration.js';
import { attributesOf, quantifiedRelation } from './filter-tree.js';
import { Problem } from './problem.js';
import type { Schema } from './schema.js';
import { capitalized, fieldLabel, listed, words } from './wording.js';

const timePaths = ({ keys, timeline }: Exploration) => [
  ...(timeline ? [timeline.at] : []),
  ...keys.filter(bucketOf).map(({ path }) => path),
];

export function pathsInUse(exploration: Exploration, schema: Schema): string[] {
  // A name may itself have two underscores, so suffixes go only until a field is left.
  const withoutSuffixes = (path: string): string => {
    const isField = schema.walk(path).length === path.split('.').length;
    const cut = path.lastIndexOf('__');
    return isField || cut < 1 ? path : withoutSuffixes(path.slice(0, cut));
  };
  function pathsOf(item: FilterItem): string[] {
    if (isGroup(item)) return item.items.flatMap(pathsOf);
    if (!isRule(item)) return attributesOf(item.tree).map(withoutSuffixes);
    return [(item.quantifier && quantifiedRelation(item, schema)) ?? item.path];
  }
  const keys = exploration.keys.map(({ path }) => path);
  return [...new Set([...timePaths(exploration), ...keys, ...pathsOf(exploration.filter)])];
}

/** Gives the paths that are new to a measure their likely match. The link then holds the choice. */
export function matchPaths(exploration: Exploration, schema: Schema) {
  for (const measure of exploration.measures.filter(({ resource }) => resource)) {
    const other = schema.of(measure);
    for (const path of pathsInUse(exploration, schema)) {
      // Tickets and comments by month are those that were each made in it. "Closed at" has no like.
      const ownDate = path === mainDate(schema) ? mainDate(other) : undefined;
      const anyDate = timePaths(exploration).includes(path) ? mainDate(other) : undefined;
      const match = ownDate ?? likelyMatch(path, schema, other) ?? anyDate;
      if (match) measure.paths = { [path]: match, ...measure.paths };
    }
  }
}

function likelyMatch(path: string, root: Schema, other: Schema): string | undefined {
  const [head, ...rest] = path.split('.');
  const leadsTo = root.behind(head)?.resource;
  const relationTo = (target?: string, isMany = false) =>
    other.description.relations.find(
      ({ many, resource }) => many === isMany && target && resource === target,
    )?.name;

  // Comments by `ticket.state`, beside tickets: that is the ticket's `state`.
  if (leadsTo === other.resource) return rest.join('.') || other.description.key;
  // Tickets by `state`, beside comments: that is the comment's `ticket.state`.
  const toRoot = relationTo(root.resource);
  if (toRoot) return `${toRoot}.${path}`;
  // Services by `team.name`, beside users: each has a team of its own.
  const toShared = relationTo(leadsTo);
  if (toShared) return [toShared, ...rest].join('.');
  // Tags by `name`, beside tickets: that is the name of each of the ticket's tags.
  const toRoots = relationTo(root.resource, true);
  if (toRoots) return `${toRoots}.${path}`;
  // Sales and budgets that both have a `region`. Their keys and their names are unrelated.
  const isAlike = other.memberAt(head)?.type === root.memberAt(head)?.type;
  const isOwn = [root.description.key, ...root.labelFields('group')].includes(head);
  return isAlike && !leadsTo && !isOwn ? path : undefined;
}

/** A measure's matches for the request. The server would read any other path as it is written. */
export function matchesOf(measure: Measure, exploration: Exploration, schema: Schema) {
  const { resource, paths = {} } = measure;
  if (!resource) return undefined;
  const name = words(resource);
  const used = pathsInUse(exploration, schema);
  const missing = used.filter((path) => !Object.hasOwn(paths, path));
  if (missing.length > 0) {
    const labels = listed(missing.map((path) => fieldLabel({ path }, schema)));
    const text = `Under Measures, choose the field of ${name} that stands for ${labels}.`;
    throw new Problem(`${capitalized(name)} is not matched yet`, text);
  }
  if (exploration.search?.trim() && !schema.of(measure).description.searchable) {
    throw new Problem(`${capitalized(name)} cannot be searched`, 'Remove the search.');
  }
  return Object.fromEntries(used.map((path) => [path, paths[path]]));
}

/** "Comment goes by its created at and ticket › state". */
export function matchText(measure: Measure, exploration: Exploration, schema: Schema): string {
  const paths = Object.values(matchesOf(measure, exploration, schema) ?? {});
  const labels = paths.map((path) => fieldLabel({ path }, schema.of(measure)));
  if (exploration.search?.trim()) labels.push('own search');
  if (!measure.resource || labels.length === 0) return '';
  return `${capitalized(words(measure.resource))} goes by its ${listed(labels)}`;
}
