import type { RowsRequest } from '@lib/core';
import { isRelation, membersOf, type Member } from './catalog.js';
import { fewValued } from './defaults.js';
import { conjunction, isRule, type Exploration, type Rule } from './exploration.js';
import { filtersOf } from './filter-tree.js';
import type { Schema } from './schema.js';

export const PAGE_SIZE = 50;
const FACETS = 6;
export const FACET_VALUES = 8;

/** What can be a column: the fields, and the relations that lead to at most one row. */
export const listable = ({ description }: Schema): Member[] =>
  membersOf(description).filter(
    (member) => member.uses.includes('list') && member.type && !(isRelation(member) && member.many),
  );

export function columnsOf({ listing }: Exploration, schema: Schema): Member[] {
  return listable(schema).filter(({ name }) => listing.columns?.includes(name) ?? true);
}

/** The fields with few values, and the relations whose rows have a label. */
export function facetsOf(schema: Schema): Member[] {
  const labelled = schema.description.relations.filter(
    ({ name, type, many }) => type && !many && schema.behind(name)?.labelFields('group').length,
  );
  return [...fewValued(schema), ...labelled]
    .filter(({ uses }) => uses.includes('group') && uses.includes('filter'))
    .slice(0, FACETS);
}

/** The request for one page of the rows. */
export function rowsRequest(exploration: Exploration, schema: Schema): RowsRequest {
  const { listing, timezone } = exploration;
  return {
    select: columnsOf(exploration, schema).map(({ name }) => name),
    filters: filtersOf(exploration, schema),
    order_by: listing.order && orderOf(listing.order, schema),
    page: { size: PAGE_SIZE, number: listing.page },
    count: true,
    timezone,
  };
}

/** The request for all the rows as a file, where a relation has its label beside its key. */
export function exportRequest(exploration: Exploration, schema: Schema): RowsRequest {
  const select = columnsOf(exploration, schema).flatMap(({ name }) => [
    name,
    ...(schema.behind(name)?.labelFields('list') ?? []).map((field) => `${name}.${field}`),
  ]);
  return { ...rowsRequest(exploration, schema), select, page: undefined, count: undefined };
}

/** A relation is sorted by the label that its column shows. */
function orderOf(order: string, schema: Schema): string[] {
  const fields = schema.behind(order.replace(/^-/, ''))?.labelFields('filter') ?? [];
  return fields.length ? fields.map((field) => `${order}.${field}`) : [order];
}

/** The rule that a facet's ticks stand for. */
export function facetRule({ filter }: Exploration, path: string): Rule | undefined {
  return conjunction(filter)
    .items.filter(isRule)
    .find((rule) => rule.path === path && !rule.suffix && rule.operator === 'in');
}

/** Adds a value to a facet's rule or takes it out. A rule that is left empty goes. */
export function toggleFacet(exploration: Exploration, path: string, value: string | null) {
  const rule = facetRule(exploration, path);
  const filter = (exploration.filter = conjunction(exploration.filter));
  if (!rule) filter.items.push({ path, operator: 'in', values: [value] });
  else if (!rule.values.includes(value)) rule.values.push(value);
  else if (rule.values.length > 1) rule.values.splice(rule.values.indexOf(value), 1);
  else filter.items.splice(filter.items.indexOf(rule), 1);
}
