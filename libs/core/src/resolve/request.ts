import { typeStandingFor } from '../functions/growth.js';
import { truncate } from '../functions/truncation.js';
import { invalidRequest, invalidValue, placeUnder, quote } from '../errors.js';
import { enforce } from '../limits.js';
import { givenOf, keyRef, literalFrom, TRUE } from '../model/build.js';
import type { Bucket, Literal } from '../model/expr.js';
import { toManyPaths } from '../model/paths.js';
import type { AggregationQuery, Fill, Key, Result, Selection } from '../model/query.js';
import { INTEGER, type ValueType } from '../model/types.js';
import { collect, pathId } from '../model/walk.js';
import { ask, pairOf } from '../params/param.js';
import { child, isAbsent } from '../parse/shape.js';
import type { PageNode, ParsedRequest } from '../parse/syntax.js';
import { canonical } from '../resources/names.js';
import type { Resource } from '../resources/resource.js';
import { readLiteral } from '../values/read.js';
import type { Zone } from '../values/zone.js';
import { AnswerShape } from './answer-shape.js';
import { offsetOf, orderingsOf, type OrderTerm, resolveOrderTerm, sortsByKey } from './order.js';
import { resolveKey, resolveValue } from './path.js';
import { type CompanionName, withSuffix } from './measure.js';
import { resolveResults } from './results.js';
import type { Resolution } from './resolution.js';
import type { ResolveContext } from './context.js';
import { stageAfter } from './stage.js';
import { TimelineResolver } from './timeline.js';
import { ranksWholeRows, resolveTop } from './top.js';
import { computeGiven } from './value.js';
import { visibilityOf } from './definitions.js';
import { resolveFilter, withAnnotations } from './tree.js';

export interface ResolveOptions {
  readonly page?: PageNode;
  readonly companionName?: CompanionName;
  /** Set if an answer without keys goes out as a list, from which `having` can drop its row. */
  readonly isList?: boolean;
  /** Keeps the soft-deleted root rows. */
  readonly withDeleted?: boolean;
}

/** The root rows of a stage, before its filter. */
type RootRows = Omit<Selection, 'filter'>;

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
  const context = await withAnnotations(request.annotations, root);
  await checkTruncateRules(request, context);
  const timeline = request.timeline && (await TimelineResolver.start(request.timeline, context));
  const keys = await resolveKeys(request.groupBy, timeline?.bucket, context);
  const answer = new AnswerShape(keys, context, timeline);
  const { companionName = withSuffix } = options;
  const results = await resolveResults(request.aggregations, answer, context, companionName);
  checkShape(options.isList ? { ...request, having: undefined } : request, answer);
  checkJoins(keys, results, resolution);

  const having = (await resolveFilter(request.having, answer.context)) ?? TRUE;
  const terms: OrderTerm[] = [];
  for (const term of request.orderBy) terms.push(await resolveOrderTerm(term, answer));
  const top = request.top && (await resolveTop(request.top, answer, { terms, results, having }));
  const page = options.page ?? request.page;
  return {
    ...rows,
    keys,
    results,
    top,
    filter: (await resolveFilter(request.filter, context)) ?? TRUE,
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

async function resolveKeys(
  names: readonly string[],
  time: Bucket | undefined,
  context: ResolveContext,
): Promise<Key[]> {
  const keys = time ? [timeKey('time', time, 0)] : [];
  for (const [index, name] of names.entries()) {
    const at = `group_by[${index}]`;
    if (keys.some((key) => canonical(key.name) === canonical(name))) {
      throw invalidRequest(`The key ${quote(name)} is used twice.`, at);
    }
    const value = await resolveKey(name, context, at);
    keys.push(
      value.kind === 'bucket'
        ? timeKey(name, value, keys.length)
        : { name, group: value, value: keyRef(keys.length, typeStandingFor(value)) },
    );
  }
  return keys;
}

/**
 * Rows are grouped by their bucket's number, which is cheap to compute, to count up from and to
 * step back from.
 */
function timeKey(name: string, bucket: Bucket, index: number): Key {
  const { scale, operand, calendar, type } = bucket;
  return {
    name,
    bucket,
    group: scale.indexOf(operand, calendar),
    value: scale.startOf(keyRef(index, INTEGER), type, calendar),
  };
}

function checkShape(request: ParsedRequest, answer: AnswerShape): void {
  const { totals, drillDown } = request;
  const needsKeys = (['having', 'totals', 'page'] as const).find((key) => request[key]);
  if (needsKeys && !answer.keys.length)
    throw invalidRequest(`${needsKeys} needs group_by.`, needsKeys);
  const marks = [
    ...(totals ? ['_total'] : []),
    ...(drillDown ? [answer.timeline ? '_filters' : '_filter', '_other'] : []),
  ];
  const taken = marks.find((mark) => answer.names.includes(mark));
  if (taken)
    throw invalidRequest(`The name '${taken}' is one of the answer's own.`, 'aggregations');
}

/** The to-many relations of the keys and of one measure are joined, so their rows multiply. */
function checkJoins(
  keys: readonly Key[],
  results: readonly Result[],
  { limits }: Resolution,
): void {
  const ofKeys = toManyPaths(keys.map((key) => key.group));
  const values = results.map((result) => result.value);
  const grains = collect(values, 'aggregate').map((aggregate) => aggregate.grain);
  for (const grain of [[], ...grains])
    enforce(limits, 'toManyJoins', new Set([...ofKeys, ...grain].map(pathId)).size);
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
