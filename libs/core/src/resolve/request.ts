import { truncate } from '../functions/truncation.js';
import { invalidRequest, invalidValue, placeUnder } from '../errors.js';
import { enforce } from '../limits.js';
import { givenOf, literalFrom, TRUE } from '../model/build.js';
import type { Bucket, Literal } from '../model/expr.js';
import { toManyPaths } from '../model/paths.js';
import type { AggregationQuery, Fill, Key, Result, Source } from '../model/query.js';
import type { ValueType } from '../model/types.js';
import { collect, pathId } from '../model/walk.js';
import { ask, pairOf } from '../params/param.js';
import { child, isAbsent } from '../parse/shape.js';
import type { PageNode, ParsedRequest } from '../parse/syntax.js';
import { withOwnTrees } from '../present/drill-down.js';
import type { Resource } from '../resources/resource.js';
import { readLiteral } from '../values/read.js';
import type { Zone } from '../values/zone.js';
import { AnswerShape } from './answer-shape.js';
import { offsetOf, orderingsOf, type OrderTerm, resolveOrderTerm, sortsByKey } from './order.js';
import { resolveKeys } from './keys.js';
import { resolveValue } from './path.js';
import { type CompanionName, withSuffix } from './measure.js';
import { resolveResults } from './results.js';
import type { Resolution } from './resolution.js';
import type { Correlation, ResolveContext } from './context.js';
import { type RootRows, Sources } from './sources.js';
import { stageAfter } from './stage.js';
import { TimelineResolver } from './timeline.js';
import { ranksWholeRows, resolveTop } from './top.js';
import { computeGiven } from './value.js';
import { visibilityOf } from './definitions.js';
import { resolveFilter } from './tree.js';

export interface ResolveOptions {
  readonly page?: PageNode;
  readonly companionName?: CompanionName;
  /** Set if an answer without keys goes out as a list, from which `having` can drop its row. */
  readonly isList?: boolean;
  /** Keeps the soft-deleted root rows. */
  readonly withDeleted?: boolean;
  /** Set for a nested query whose filters may read the row where it stands. */
  readonly correlation?: Correlation;
}

/**
 * Resolves an aggregation request, starting from the context of its root resource. It gives the
 * last stage, which holds the ones before it.
 */
export async function resolveAggregation(
  request: ParsedRequest,
  root: ResolveContext,
  options: ResolveOptions = {},
): Promise<AggregationQuery> {
  const resource = root.row.resource as Resource;
  const visible = await visibilityOf(resource, root, options.withDeleted);
  return resolveStages(request, { table: resource.table, visible }, root, options);
}

async function resolveStages(
  request: ParsedRequest,
  rows: RootRows,
  context: ResolveContext,
  options: ResolveOptions,
): Promise<AggregationQuery> {
  const query = await resolveStage(request, rows, context, options);
  const { next } = request;
  if (!next) return query;
  try {
    const later = stageAfter(query, next, context);
    return await resolveStages(next, later.rows, later.context, options);
  } catch (error) {
    throw placeUnder(error, 'then');
  }
}

async function resolveStage(
  request: ParsedRequest,
  rows: RootRows,
  root: ResolveContext,
  options: ResolveOptions,
): Promise<AggregationQuery> {
  const { resolution } = root;
  const sources = await Sources.of(request, rows, root);
  const context = sources.root.own;
  await checkTruncateRules(request, context);
  const timeline = request.timeline && (await TimelineResolver.start(request.timeline, context));
  const keysBySource = await resolveKeys(request.groupBy, timeline?.bucket, sources);
  const [keys] = keysBySource;
  const answer = new AnswerShape(keys, context, timeline);
  const { companionName = withSuffix, correlation } = options;
  const results = await resolveResults(request.aggregations, answer, sources, companionName);
  checkShape(options.isList ? { ...request, having: undefined } : request, answer, results);
  checkJoins(keysBySource, results, resolution);

  const having = (await resolveFilter(request.having, answer.context)) ?? TRUE;
  const terms: OrderTerm[] = [];
  for (const term of request.orderBy) terms.push(await resolveOrderTerm(term, answer));
  const top = request.top && (await resolveTop(request.top, answer, { terms, results, having }));
  const page = options.page ?? request.page;
  const selected: Source[] = [];
  for (const [i, source] of sources.all.entries()) {
    const filter = await source.read((own) =>
      resolveFilter(request.filter, { ...own, row: { ...own.row, correlation } }),
    );
    selected.push({ ...source.rows, keys: keysBySource[i], filter: filter ?? TRUE });
  }
  return {
    ...selected[0],
    others: selected.slice(1),
    results,
    top,
    having: top && ranksWholeRows(top, answer) ? TRUE : having,
    order: terms.flatMap((term) => orderingsOf(term, keys)),
    keyOrder: keys.flatMap((_, index) => sortsByKey(keys, index)),
    fill: request.fill && (await resolveFill(request.fill, answer, context)),
    timeline: timeline?.finish(),
    totals: levelsOf(request.totals, answer),
    drillDown: !!request.drillDown,
    page: page && { size: page.size, offset: offsetOf(page) },
    zone: context.time.zone.name,
  };
}

/** A rollup keeps each prefix of the keys, the longest first. */
function levelsOf(totals: ParsedRequest['totals'], answer: AnswerShape): number[][] {
  const keys = [...answer.keys.keys()];
  if (totals === 'rollup') return keys.map((length) => keys.slice(0, length)).reverse();
  if (typeof totals === 'boolean') return totals ? [[]] : [];
  return totals.map((level, i) => answer.keyIndexes(level, `totals[${i}]`).sort((a, b) => a - b));
}

async function checkTruncateRules(
  { truncateRules }: ParsedRequest,
  context: ResolveContext,
): Promise<void> {
  for (const [path, unit] of truncateRules) {
    const at = child('truncate_rules', path);
    const value = await resolveValue(path, { ...context, use: undefined }, at);
    truncate(value, unit, context.time.calendar, at);
  }
}

function checkShape(request: ParsedRequest, answer: AnswerShape, results: readonly Result[]): void {
  const { totals, drillDown } = request;
  const needsKeys = (['having', 'totals', 'page'] as const).find((key) => request[key]);
  if (needsKeys && !answer.keys.length)
    throw invalidRequest(`${needsKeys} needs group_by.`, needsKeys);
  const marks = [
    ...(totals ? ['_total'] : []),
    ...(drillDown ? ['_other', ...(answer.timeline ? [] : ['_filter'])] : []),
    ...(drillDown && withOwnTrees(request.aggregations, results, !!answer.timeline).length
      ? ['_filters']
      : []),
  ];
  const taken = marks.find((mark) => answer.names.includes(mark));
  if (taken)
    throw invalidRequest(`The name '${taken}' is one of the answer's own.`, 'aggregations');
}

/** The to-many relations of the keys and of one measure are joined, so their rows multiply. */
function checkJoins(
  keysBySource: readonly (readonly Key[])[],
  results: readonly Result[],
  { limits }: Resolution,
): void {
  const ofKeys = keysBySource.map((keys) => toManyPaths(keys.map((key) => key.group)));
  const values = results.map((result) => result.value);
  const joined = collect(values, 'aggregate').map((each) => [
    ...ofKeys[each.source ?? 0],
    ...each.grain,
  ]);
  for (const paths of [...ofKeys, ...joined])
    enforce(limits, 'toManyJoins', new Set(paths.map(pathId)).size);
}

async function resolveFill(
  ends: { from?: unknown; to?: unknown },
  answer: AnswerShape,
  context: ResolveContext,
): Promise<Fill> {
  if (answer.timeline) {
    throw invalidRequest('A timeline has every bucket, so it takes no fill.', 'fill');
  }
  const key = answer.timeKey('fill');
  const { scale, type, calendar } = answer.keys[key].bucket as Bucket;
  const read = async (value: unknown, at: string): Promise<Literal | undefined> =>
    isAbsent(value)
      ? undefined
      : readEnd(await computeGiven(value, context, at), type, context.time.zone, at);
  const [from, to] = [await read(ends.from, 'fill.from'), await read(ends.to, 'fill.to')];
  if (from && to && ask(pairOf(givenOf(from), givenOf(to)), isReversed)) {
    throw invalidValue('fill.from is after fill.to.', 'fill');
  }
  return {
    key,
    from: from && scale.indexOf(from, calendar),
    to: to && scale.indexOf(to, calendar),
  };
}

function readEnd(given: unknown, type: ValueType, zone: Zone, at: string): Literal {
  return literalFrom(given, (value) => readLiteral(value, type, zone, at));
}

/** Both ends are dates, or both are instants. */
function isReversed([from, to]: readonly [string, string]): boolean {
  const position = (end: string): bigint => BigInt(end.replace(/(?<=\d)-/g, ''));
  return !!from && !!to && position(from) > position(to);
}
