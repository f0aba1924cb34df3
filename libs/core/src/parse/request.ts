import { invalidRequest, invalidValue, placeUnder, QueryError, quote } from '../errors.js';
import type { Registry } from '../extend/registry.js';
import { enforce, type Limits } from '../limits.js';
import type { FilterTree } from '../wire/index.js';
import { parseCommonSettings, splitCommonSettings } from './common-settings.js';
import { BatchEnvelope, LimitEnvelope, readEnvelope, RequestEnvelope } from './envelopes.js';
import { parseMeasure } from './measures.js';
import { parsePage } from './page.js';
import * as shape from './shape.js';
import type { AggregationNode, DrilledMeasure, ParsedRequest, TopNode } from './syntax.js';
import { parseTimeline } from './timeline.js';
import { SLOTS } from './syntax.js';
import { type NestedRequest, TreeParser, unwrapJson } from './tree-parser.js';

/** What parsing needs of the set-up. The registry knows each type of measure's settings. */
export interface Grammar {
  readonly limits: Limits;
  readonly registry: Registry;
}

/** Where a stage stands in the whole request, all of which one `trees` counts. */
interface Position {
  readonly trees: TreeParser;
  readonly registry: Registry;
  readonly depth: number;
}

/** `alsoFilter` comes from elsewhere, such as the query string. The rows must pass it too. */
export function parseRequest(body: unknown, grammar: Grammar, alsoFilter?: unknown): ParsedRequest {
  const { limits, registry } = grammar;
  const trees = new TreeParser(limits);
  const request = parseStage(body, { trees, registry, depth: 1 }, alsoFilter);
  if (request.next && lastStage(request).drillDown) {
    const message = 'The rows of a later stage are on no list route, so it has no drill_down.';
    throw invalidRequest(message, 'then');
  }
  return request;
}

/**
 * Reads the request of a `{query}`, or gives the error to raise where that query stands. It is
 * counted once, however often it is asked for.
 */
export function parseNestedRequest(
  node: NestedRequest,
  registry: Registry,
): ParsedRequest | QueryError {
  if (node.parsed) return node.parsed;
  try {
    const request = parseStage(node.body, { trees: node.trees, registry, depth: node.depth + 1 });
    refuseFinishing(lastStage(request), 'A nested query');
    return (node.parsed = request);
  } catch (error) {
    if (error instanceof QueryError) return (node.parsed = error);
    throw error;
  }
}

const lastStage = (request: ParsedRequest): ParsedRequest =>
  request.next ? lastStage(request.next) : request;

function parseStage(body: unknown, position: Position, alsoFilter?: unknown): ParsedRequest {
  const { trees, depth } = position;
  const { limits } = trees;
  enforce(limits, 'nesting', depth);
  const request = readEnvelope(RequestEnvelope, body, '');
  const groupBy = shape.nameList(request.group_by, 'group_by');
  const orderBy = shape.nameList(request.order_by, 'order_by');
  trees.count('keys', groupBy.length, 'group_by');
  enforce(limits, 'aggregations', orderBy.length - limits.keys, 'order_by');
  const filters = [request.filters, alsoFilter]
    .map((input) => unwrapJson(input, 'filters'))
    .map((tree) => ({ tree: tree as FilterTree, node: trees.filter(tree, 'filters', depth) }))
    .flatMap(({ tree, node }) => (node ? [{ tree, node }] : []));
  const search = trees.searchText(request.search ?? '', 'search');
  if (search.trim()) {
    filters.push({ tree: { type: 'search', data: search }, node: trees.search(search, 'search') });
  }
  const aggregations = parseAggregations(request.aggregations, position);
  const timeline = parseTimeline(request.timeline, trees);
  const stage: ParsedRequest = {
    groupBy,
    orderBy,
    aggregations,
    timeline,
    annotations: trees.annotations(request.annotations, 'annotations', depth),
    filter: filters.length ? { kind: 'and', operands: filters.map(({ node }) => node) } : undefined,
    having: trees.filter(request.having, 'having', depth),
    truncateRules: parseTruncateRules(request.truncate_rules ?? {}, limits),
    top: parseTop(request.limit, limits),
    ...trees.calendar(request),
    fill: parseFill(request.fill, trees),
    totals: parseTotals(request.totals, limits),
    page: parsePage(request.page, limits),
    drillDown: request.drill_down
      ? {
          filters: filters.map(({ tree }) => tree),
          annotations: request.annotations ?? {},
          measures: asSent(aggregations, request.aggregations, position.registry),
          timePath: timeline?.path,
        }
      : undefined,
  };
  if (request.then === undefined) return stage;
  refuseFinishing(stage, 'A stage with a then');
  return { ...stage, next: parseNextStage(request.then, position) };
}

function parseNextStage(body: unknown, position: Position): ParsedRequest {
  shape.expectObject(body, 'then');
  try {
    return parseStage(body, { ...position, depth: position.depth + 1 });
  } catch (error) {
    throw placeUnder(error, 'then');
  }
}

/** An answer that is read further has only plain groups, without what is added for display. */
function refuseFinishing({ totals, top, page, drillDown }: ParsedRequest, what: string): void {
  const asked = { totals, 'limit.show_other': top?.showOther, page, drill_down: drillDown };
  const [key] = Object.entries(asked).find(([, value]) => value) ?? [];
  if (key) throw invalidRequest(`${what} has no ${key}.`, key);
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

/** A list of names is short for a map in which each is the type of its own result. */
function aggregationEntries(input: unknown): [name: string, spec: unknown][] {
  if (!Array.isArray(input)) return Object.entries(shape.expectObject(input, 'aggregations'));
  return shape.nameList(input, 'aggregations').map((type) => [type, { type }]);
}

function parseAggregations(
  input: unknown,
  { trees, registry, depth }: Position,
): AggregationNode[] {
  const entries = aggregationEntries(input);
  if (!entries.length) {
    throw invalidRequest('Ask for at least one aggregation.', 'aggregations');
  }
  trees.count('aggregations', entries.length, 'aggregations');
  return entries.map(([name, sent]) => {
    const at = shape.child('aggregations', name);
    const spec = shape.expectObject(sent, at);
    const type = registry.aggregations.get(shape.expectString(spec.type, `${at}.type`));
    const { common, rest } = splitCommonSettings(spec, type?.settings);
    return {
      ...parseCommonSettings(common, at, trees.limits),
      ...parseMeasure(name, rest, at, trees, registry.aggregations, depth),
    };
  });
}

function asSent(
  nodes: readonly AggregationNode[],
  sent: unknown,
  { aggregations }: Registry,
): DrilledMeasure[] {
  return aggregationEntries(sent).map(([, given], i) => {
    const node = nodes[i];
    const own = aggregations.get(node.type)?.settings;
    const { rest: spec } = splitCommonSettings(given as shape.JsonObject, own);
    const filterTree = node.settings.filter && (unwrapJson(spec.filter, node.at) as FilterTree);
    return { ...node, spec, filterTree };
  });
}

function parseTruncateRules(rules: object, limits: Limits): ParsedRequest['truncateRules'] {
  const entries = Object.entries(rules);
  enforce(limits, 'annotations', entries.length, 'truncate_rules');
  return entries.map(([path, unit]) => [
    path,
    shape.expectString(unit, shape.child('truncate_rules', path)),
  ]);
}

function keyNames(input: unknown, at: string, limits: Limits): string[] {
  const names = shape.nameList(input, at);
  enforce(limits, 'keys', names.length, at);
  return names;
}

function parseTop(input: unknown, limits: Limits): TopNode | undefined {
  if (input === undefined) return undefined;
  const settings = shape.isPlainObject(input) ? input : { limit: input };
  const top = readEnvelope(LimitEnvelope, settings, 'limit');
  return {
    limit: top.limit || undefined,
    offset: top.offset ?? 0,
    byGroup: keyNames(top.by_group, 'limit.by_group', limits),
    within: keyNames(top.within, 'limit.within', limits),
    byAggregation: top.by_aggregation,
    showOther: top.show_other ?? false,
    otherLabel: top.other_label,
  };
}

function parseFill(input: unknown, trees: TreeParser): ParsedRequest['fill'] {
  if (input === undefined || typeof input === 'boolean') return input ? {} : undefined;
  const { from, to } = shape.expectObject(input, 'fill', ['from', 'to']);
  const ends = { from: trees.value(from, 'fill.from'), to: trees.value(to, 'fill.to') };
  return { ...ends, [SLOTS]: ['from', 'to'] };
}

function parseTotals(input: unknown, limits: Limits): ParsedRequest['totals'] {
  if (input === undefined) return false;
  if (typeof input === 'boolean' || input === 'rollup') return input;
  if (!Array.isArray(input)) {
    const message = `totals is true, 'rollup' or a list of lists of keys, not ${quote(input)}.`;
    throw invalidValue(message, 'totals');
  }
  enforce(limits, 'totalLevels', input.length, 'totals');
  const levels = Array.from(input, (level, i) =>
    keyNames(shape.expectList(level, `totals[${i}]`), `totals[${i}]`, limits),
  );
  return levels.length > 0 && levels;
}
