// The requests of the view that lists the rows themselves.
import type { Expression, Include, RowsRequest } from '@lib/core';
import { condition } from '../../../client/src/tree.js';
import { isRelation, membersOf, type Member } from './catalog.js';
import type { Exploration } from './exploration.js';
import { filtersOf } from './filter-tree.js';
import type { Schema } from './schema.js';
import { capitalized, memberLabel } from './wording.js';

export const PAGE_SIZE = 50;
/** How many related rows a cell names, and how many a row's detail shows. */
const RELATED = { inCell: 3, inDetail: 20 };

/** The server's default limit. Of any further to-many relation, the page shows only the count. */
const MOST_INCLUDES = 20;

export const isToMany = (member: Member) => isRelation(member) && member.many;
export const countPath = ({ name }: Member) => `${name}__count`;

/** What can be a column. */
export const listable = ({ description }: Schema): Member[] =>
  membersOf(description).filter(({ uses, type }) => uses.includes('list') && type);

export function columnsOf({ listing }: Exploration, schema: Schema): Member[] {
  return listable(schema).filter(
    (member) => listing.columns?.includes(member.name) ?? !isToMany(member),
  );
}

/** The fields that name the rows behind a relation. */
export const labelsBehind = ({ name }: Member, schema: Schema) =>
  schema.behind(name)?.labelFields('list') ?? [];

/** The fields that a row's detail shows of related rows that have no label. */
export function fieldsBehind({ name }: Member, schema: Schema): Member[] {
  const related = schema.behind(name);
  return related ? listable(related).filter((member) => !isRelation(member)) : [];
}

/** The path of an amount's currency, if this user may list it. */
export function currencyPath({ currency }: Member, schema: Schema): string | undefined {
  return currency && schema.valueOf({ path: currency }).uses.includes('list')
    ? currency
    : undefined;
}

/** The key by which one row can be asked for again. */
export function rowKey(schema: Schema): string | undefined {
  const { key } = schema.description;
  const { uses } = schema.valueOf({ path: key ?? '' });
  return uses.includes('list') && uses.includes('filter') ? key : undefined;
}

/** A related row's label as one value. */
export const labelExpression = (relation: string, fields: string[]): Expression => ({
  call: 'concat_ws',
  args: [' ', ...fields.map((field) => ({ field: `${relation}.${field}` }))],
});

function selecting(members: Member[], schema: Schema, includeOf: (member: Member) => Include) {
  const paths = members.flatMap((member) =>
    isToMany(member) ? countPath(member) : [member.name, currencyPath(member, schema)],
  );
  const includes = members
    .filter(isToMany)
    .map((member) => [member.name, includeOf(member)] as const)
    .filter(([, { select }]) => select?.length)
    .slice(0, MOST_INCLUDES);
  return {
    select: [...new Set([rowKey(schema), ...paths])].filter((path) => path !== undefined),
    include: includes.length > 0 ? Object.fromEntries(includes) : undefined,
  };
}

function choosing(exploration: Exploration, schema: Schema): RowsRequest {
  const { listing, timezone } = exploration;
  const order_by = listing.order && orderOf(listing.order, schema);
  return { filters: filtersOf(exploration, schema), order_by, timezone };
}

/** The request for one page of the rows. */
export function rowsRequest(exploration: Exploration, schema: Schema): RowsRequest {
  const named = (member: Member) => ({
    select: labelsBehind(member, schema),
    limit: RELATED.inCell,
  });
  return {
    ...selecting(columnsOf(exploration, schema), schema, named),
    ...choosing(exploration, schema),
    page: { size: PAGE_SIZE, number: exploration.listing.page },
    count: true,
  };
}

/** The request for all of the row that is open. */
export function detailRequest(exploration: Exploration, schema: Schema): RowsRequest {
  const { opened } = exploration.listing;
  function related(member: Member): Include {
    const labels = labelsBehind(member, schema);
    const select =
      labels.length > 0 ? labels : fieldsBehind(member, schema).map(({ name }) => name);
    return { select, limit: RELATED.inDetail };
  }
  const row =
    typeof opened === 'number'
      ? { ...choosing(exploration, schema), page: { size: 1, number: opened } }
      : { filters: condition('pk', '=', opened), timezone: exploration.timezone };
  return { ...selecting(listable(schema), schema, related), ...row };
}

/** The request for all the rows as a file, in which related rows have their labels too. */
export function exportRequest(exploration: Exploration, schema: Schema): RowsRequest {
  const annotations: Record<string, Expression> = {};
  const select = columnsOf(exploration, schema).flatMap((member) => {
    const label = labelOfRelated(member, schema);
    if (!label && isToMany(member)) return countPath(member);
    if (!label) return [member.name, currencyPath(member, schema) ?? []].flat();
    // The server heads the column with this name, and trims the spaces that keep it apart from
    // the fields and the other labels. Two underscores would make it a path.
    let name = `${capitalized(memberLabel(member)).replace(/__+/g, '_')} `;
    while (name in annotations) name += ' ';
    annotations[name] = label;
    return `"${name.replaceAll('"', '""')}"`;
  });
  return { select: [...new Set(select)], annotations, ...choosing(exploration, schema) };
}

/** For a to-many relation, all the labels in one text. An include would be a cell of JSON. */
function labelOfRelated(member: Member, schema: Schema): Expression | undefined {
  const fields = isToMany(member)
    ? (schema.behind(member.name)?.labelFields('measure') ?? [])
    : labelsBehind(member, schema);
  if (fields.length === 0) return undefined;
  const label = labelExpression(member.name, fields);
  if (!isToMany(member)) return { call: 'nullif', args: [label, ''] };
  if (!rowKey(schema)) return undefined;
  const labels = { type: 'string_agg', field: '_label', delimiter: ', ' };
  const filters = condition('pk', '=', { outer: 'pk' });
  const { resource } = schema;
  return { query: { resource, annotations: { _label: label }, aggregations: { labels }, filters } };
}

/** A relation is sorted by what its column shows: its label, or how many rows it has. */
function orderOf(order: string, schema: Schema): string[] {
  const name = order.replace(/^-/, '');
  if (schema.toManyPrefix({ path: name })) return [`${order}__count`];
  const fields = schema.behind(name)?.labelFields('filter') ?? [];
  return fields.length ? fields.map((field) => `${order}.${field}`) : [order];
}
