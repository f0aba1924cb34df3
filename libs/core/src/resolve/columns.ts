// What a file needs to know about its columns: their headers, and what their values are.
import type { AggregationQuery } from '../model/query.js';
import type { RowsQuery } from '../model/rows.js';
import type { TypeKind, ValueType } from '../model/types.js';
import type { AggregationNode, ParsedRequest } from '../parse/syntax.js';
import { canonical, longestMatch, segmentsOf, unquoted, wordsOf } from '../resources/names.js';
import type { Resource } from '../resources/resource.js';
import { fieldsAlong } from './fields-along.js';
import { FieldView } from './fields.js';
import type { Resolution } from './resolution.js';
import { rootContext } from './root.js';

export type Headers = 'names' | 'labels';

export interface TableColumn {
  /** Its key in the rows. */
  readonly name: string;
  readonly header: string;
  /** Tells a number or a date that the answer gives as a string from a text. */
  readonly kind?: TypeKind;
}

/** Labels by the canonical names of an answer's columns. */
type Labels = ReadonlyMap<string, string>;

/** Where paths start. A later stage has no resource. */
interface Start {
  readonly resolution: Resolution;
  readonly resource?: Resource;
  /** Annotations and an earlier stage's columns, which go before the fields. */
  readonly local?: Labels;
}

const atRoot = (resolution: Resolution): Start => ({ resolution, resource: resolution.root });

export async function rowColumns(
  { fields }: RowsQuery,
  resolution: Resolution,
  headers?: Headers,
): Promise<TableColumn[]> {
  const columns: TableColumn[] = [];
  for (const field of fields) {
    const { name } = field;
    const header = headers === 'labels' ? await pathLabel(name, atRoot(resolution)) : name;
    columns.push({ name, header, kind: field.kind === 'value' ? shownAs(field.type) : undefined });
  }
  return columns;
}

/** Gives a column by its name, since totals and `mapRow` add some that the query lacks. */
export async function groupColumns(
  request: ParsedRequest,
  { keys, results }: AggregationQuery,
  resolution: Resolution,
  headers?: Headers,
): Promise<(name: string) => TableColumn> {
  const labels = headers === 'labels' && (await stageLabels(request, atRoot(resolution)));
  return (name) => {
    const column = [...keys, ...results].find((each) => each.name === name);
    const header = labels ? (labels.get(canonical(name)) ?? labelFrom(name)) : name;
    return { name, header, kind: column && shownAs(column.value.type) };
  };
}

/** A transformer may make a postcode of an integer, and then its kind is unknown, or an amount. */
function shownAs({ kind, codec }: ValueType): TypeKind | undefined {
  const shown = codec ? codec.shown?.kind : kind;
  return shown === 'float' && kind !== 'float' ? 'decimal' : shown;
}

/** The labels of the last stage. `rows` are those that this one reads. */
async function stageLabels(
  { annotations, groupBy, aggregations, next }: ParsedRequest,
  rows: Start,
): Promise<Labels> {
  const { resolution } = rows;
  const local = new Map(rows.local);
  for (const { name } of annotations) local.set(canonical(name), labelFrom(name));
  const start = { ...rows, local };

  const labels = new Map<string, string>();
  for (const key of groupBy) labels.set(canonical(key), await pathLabel(key, start));
  for (const node of aggregations) {
    const resource = node.source && resolution.environment.catalog.endpoint(node.source.resource);
    const label = await measureLabel(node, resource ? { ...start, resource } : start);
    labels.set(canonical(node.name), label);
  }
  return next ? stageLabels(next, { resolution, local: labels }) : labels;
}

/** The name that a GET gives its measure, which says nothing about it. */
const UNNAMED = 'value';

/** A client's own name says more than a type does, since it tells two counts apart. */
async function measureLabel(node: AggregationNode, start: Start): Promise<string> {
  const { name, type, settings } = node;
  const defined = await namedMeasureLabel(node, start);
  if (defined !== undefined) return defined;
  if (name === settings.field) return pathLabel(name, start);
  if (name !== UNNAMED) return labelFrom(name);
  return labelFrom(type) + (settings.field ? ` of ${await pathLabel(settings.field, start)}` : '');
}

/** With a filter or a shift, a measure is no longer what its label says. */
async function namedMeasureLabel(
  { type, given, placement }: AggregationNode,
  { resolution, resource }: Start,
): Promise<string | undefined> {
  const isChanged = placement ?? Object.keys(given).some((setting) => setting !== 'default');
  if (!resource || isChanged) return undefined;
  const { measures } = await FieldView.of(resource, rootContext(resolution));
  return measures.includes(type) ? resource.labelOf(type)?.label : undefined;
}

/**
 * `service.created_at__year` becomes "Service: Created at (year)". Only what `meta` would show to
 * this user has its label. The rest is made from the client's own words.
 */
async function pathLabel(path: string, start: Start): Promise<string> {
  const { resolution, local } = start;
  const segments = segmentsOf(path);
  const own = longestMatch(segments, 0, (name) => local?.get(name));
  const { steps, rest } = own
    ? { steps: [], rest: segments.slice(own.end) }
    : await fieldsAlong(segments, start.resource, rootContext(resolution));
  const parts = own
    ? [own.found]
    : steps.map(({ resource, field }) => resource.labelOf(field)?.label ?? labelFrom(field.name));
  const suffixes = rest.slice(parts.length ? 0 : 1).filter((suffix) => suffix !== 'trunc');
  if (!parts.length) parts.push(labelFrom(rest[0]));
  return parts.join(': ') + (suffixes.length ? ` (${suffixes.map(spaced).join(' ')})` : '');
}

const spaced = (name: string): string =>
  wordsOf(unquoted(name), ' ').replace(/[_.]+/g, ' ').trim() || name;

/**
 * `createdAt` and `created_at` both become "Created at". A name that is words, or is in double
 * quotes, stays as it is.
 */
function labelFrom(name: string): string {
  if (/^"|\s/.test(name)) return unquoted(name).trim();
  return spaced(name).replace(/^./u, (first) => first.toUpperCase());
}
