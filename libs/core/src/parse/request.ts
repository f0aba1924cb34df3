import { QueryError } from '../errors.js';
import type { Registry } from '../extend/registry.js';
import { enforce, type Limits } from '../limits.js';
import type { FilterTree } from '../wire/index.js';
import { BatchEnvelope, LimitEnvelope, readEnvelope, RequestEnvelope } from './envelopes.js';
import { parseMeasure } from './measures.js';
import * as shape from './shape.js';
import type { AggregationNode, ParsedRequest, TopNode } from './syntax.js';
import { TreeParser, unwrapJson } from './tree-parser.js';

/** What parsing needs of the set-up. The registry says which settings each type of measure takes. */
export interface Grammar {
  readonly limits: Limits;
  readonly registry: Registry;
}

/** `alsoFilter` is a filter from elsewhere, such as the query string, that the rows must pass too. */
export function parseRequest(body: unknown, grammar: Grammar, alsoFilter?: unknown): ParsedRequest {
  const { limits } = grammar;
  const trees = new TreeParser(limits);
  const request = readEnvelope(RequestEnvelope, body, '');
  const groupBy = shape.nameList(request.group_by, 'group_by');
  const orderBy = shape.nameList(request.order_by, 'order_by');
  enforce(limits, 'keys', groupBy.length, 'group_by');
  enforce(limits, 'aggregations', orderBy.length - limits.keys, 'order_by');
  const filters = [request.filters, alsoFilter]
    .map((input) => unwrapJson(input, 'filters'))
    .map((tree) => ({ tree: tree as FilterTree, node: trees.filter(tree, 'filters') }))
    .flatMap(({ tree, node }) => (node ? [{ tree, node }] : []));
  return {
    groupBy,
    orderBy,
    aggregations: parseAggregations(request.aggregations, trees, grammar),
    annotations: trees.annotations(request.annotations, 'annotations'),
    filter: filters.length ? { kind: 'and', operands: filters.map(({ node }) => node) } : undefined,
    having: trees.filter(request.having, 'having'),
    truncateRules: parseTruncateRules(request.truncate_rules ?? {}, limits),
    top: parseTop(request.limit),
    timezone: request.timezone,
    weekStart: shape.optionalWeekStart(request.week_start, 'week_start'),
    fill: parseFill(request.fill, trees),
    totals: request.totals ?? false,
    drillDown: request.drill_down
      ? { filters: filters.map(({ tree }) => tree), annotations: request.annotations ?? {} }
      : undefined,
  };
}

/** The named parts of a batch. They stay unread, so that one bad part fails alone. */
export function parseBatch(body: unknown, limits: Limits): [name: string, part: unknown][] {
  const parts = Object.entries(readEnvelope(BatchEnvelope, body, '').requests);
  enforce(limits, 'batchRequests', parts.length, 'requests');
  return parts;
}

export function parseBatchPart(part: unknown): { resource: string; request: object } {
  const { resource, ...request } = shape.expectObject(part, '');
  return { resource: shape.expectString(resource, 'resource'), request };
}

function parseAggregations(
  aggregations: object,
  trees: TreeParser,
  { limits, registry }: Grammar,
): AggregationNode[] {
  const entries = Object.entries(aggregations);
  if (!entries.length)
    throw new QueryError('invalid_request', 'Ask for at least one aggregation.', 'aggregations');
  enforce(limits, 'aggregations', entries.length, 'aggregations');
  return entries.map(([name, spec]) =>
    parseMeasure(name, spec, shape.child('aggregations', name), trees, registry.aggregations),
  );
}

function parseTruncateRules(rules: object, limits: Limits): ParsedRequest['truncateRules'] {
  const entries = Object.entries(rules);
  enforce(limits, 'annotations', entries.length, 'truncate_rules');
  return entries.map(([path, unit]) => [
    path,
    shape.expectString(unit, shape.child('truncate_rules', path)),
  ]);
}

function parseTop(input: unknown): TopNode | undefined {
  if (input === undefined) return undefined;
  const top = readEnvelope(
    LimitEnvelope,
    shape.isPlainObject(input) ? input : { limit: input },
    'limit',
  );
  return {
    limit: top.limit || undefined,
    offset: top.offset ?? 0,
    byGroup: top.by_group,
    byAggregation: top.by_aggregation,
    showOther: top.show_other ?? false,
    otherLabel: top.other_label,
  };
}

function parseFill(input: unknown, trees: TreeParser): ParsedRequest['fill'] {
  if (input === undefined || typeof input === 'boolean') return input ? {} : undefined;
  const { from, to } = shape.expectObject(input, 'fill', ['from', 'to']);
  return { from: trees.value(from, 'fill.from'), to: trees.value(to, 'fill.to') };
}
