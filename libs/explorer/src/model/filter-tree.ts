import type { FilterTree } from '@lib/core';
import { and, condition, group, search } from '../../../client/src/tree.js';
import {
  isGroup,
  isRule,
  pathOf,
  type Exploration,
  type FilterItem,
  type Quantifier,
  type Rule,
} from './exploration.js';
import { inputCount, takesList, takesRange, testsPresence } from './operators.js';
import { boundsOf, RELATIVE } from './periods.js';
import type { Schema } from './schema.js';

export const givenValues = ({ operator, values }: Rule) =>
  takesList(operator) ? values : values.slice(0, inputCount(operator)).filter(Boolean);

export const isFinished = (rule: Rule) => givenValues(rule).length >= inputCount(rule.operator);

/** The exploration's filter and search as one tree, without the rules that still lack a value. */
export function filtersOf(
  { filter, search: text }: Exploration,
  schema: Schema,
): FilterTree | undefined {
  const tree = toTree(filter, schema);
  if (!text?.trim()) return tree;
  // A facet leaves out its own conditions only where they are members of the top `and`.
  const members = tree?.type === 'and' ? tree.data : [tree];
  return group('and', [...members, search(text)]);
}

export function toTree(item: FilterItem, schema: Schema): FilterTree | undefined {
  if (isGroup(item)) {
    const members = item.items.map((member) => toTree(member, schema));
    return group(item.join, members);
  }
  if (!isRule(item)) return item.tree;
  if (!isFinished(item)) return undefined;

  const relation = quantifiedRelation(item, schema);
  if (!relation || !item.quantifier) return comparison(pathOf(item), item, schema);
  const inner = item.path.slice(relation.length + 1);
  const attribute = inner ? pathOf({ ...item, path: inner }) : 'pk';
  const quantified = (type: Quantifier, rule: Rule): FilterTree => ({
    type,
    data: { attribute: relation, filter: comparison(attribute, rule, schema) },
  });
  if (item.operator !== 'all_of') return quantified(item.quantifier, item);
  // "Include all of bug and vip" asks for one tag that is bug, and one that is vip.
  const each = item.values.map((value) => ({ ...item, operator: 'in', values: [value] }));
  return group(
    'and',
    each.map((rule) => quantified('some', rule)),
  );
}

/** The to-many relation whose rows a rule tests. "Tags has no value" is about the ticket. */
export function quantifiedRelation(rule: Rule, schema: Schema): string | undefined {
  const relation = schema.toManyPrefix(rule);
  return relation === rule.path && testsPresence(rule.operator) ? undefined : relation;
}

function comparison(attribute: string, rule: Rule, schema: Schema): FilterTree {
  const { operator } = rule;
  if (operator === 'not_null') return condition(attribute, 'is_null', false);
  if (RELATIVE.has(operator)) {
    const [first, after] = boundsOf(rule);
    return and(condition(attribute, '>=', first), condition(attribute, '<', after));
  }
  const texts = givenValues(rule);
  const values = schema.valueOf(rule).type === 'json' ? texts.map(asJson) : texts;
  const isList = takesList(operator) || takesRange(operator);
  return isList
    ? condition(attribute, operator, values)
    : condition(attribute, operator, ...values);
}

/** The server reads text by a column's type, but inside JSON `14` and `"14"` differ. */
function asJson(text: string | null): unknown {
  try {
    return text && JSON.parse(text);
  } catch {
    return text;
  }
}

/**
 * The paths that a tree compares, with their suffixes. A quantifier counts as its relation. A
 * search and a named measure have none that the page can see.
 */
export function attributesOf(tree: FilterTree): string[] {
  switch (tree.type) {
    case 'operator':
      return ['data' in tree ? tree.data.attribute : tree.operator.attribute];
    case 'and':
    case 'or':
      return tree.data.flatMap(attributesOf);
    case 'not':
      return attributesOf(tree.data);
    case 'with': {
      const { filter, annotations = {} } = tree.data;
      const trees = Object.values(annotations).filter((value) => 'type' in Object(value));
      const attributes = [filter, ...(trees as FilterTree[])].flatMap(attributesOf);
      return attributes.filter((attribute) => !(attribute in annotations));
    }
    case 'search':
    case 'measure':
      return [];
    default:
      return [tree.data.attribute];
  }
}
