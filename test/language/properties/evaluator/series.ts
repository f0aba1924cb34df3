import { bucketBefore, parseDay, parseInstant, truncate, type Moment } from './calendar.js';
import type { Grouping } from './grouping.js';
import { segmentsOf, type Line } from './paths.js';
import {
  compare,
  exact,
  groupBy,
  identity,
  mean,
  names,
  present,
  ratio,
  sorted,
  sum,
  whole,
  OTHER,
} from './values.js';

/** A timeline's `time` or the first truncated key, and the keys that tell its series apart. */
function timeKey({ keys, context, timeline }: Grouping) {
  function expanded(path: string): string[] {
    const [first, ...rest] = segmentsOf(path);
    const { field, kind } = context.annotations[first] ?? {};
    return [...(field ? expanded(field) : [first]), ...(kind ? ['trunc', kind] : []), ...rest];
  }
  const key = timeline ? keys[0] : keys.find((each) => expanded(each).at(-2) === 'trunc')!;
  const unit = timeline?.unit ?? expanded(key).at(-1)!;
  const parse = expanded(key).some((segment) => segment.endsWith('date')) ? parseDay : parseInstant;
  return {
    key,
    others: keys.filter((each) => each !== key),
    isDated: (line: Line) => line[key] !== null && line[key] !== OTHER,
    before: (bucket: Moment) => bucketBefore(bucket, unit, context),
    bucketOf: (text?: string) => text && truncate(parse(text, context.zone), unit, context),
  };
}

export const agreeOn = (keys: string[], a: Line, b: Line) =>
  keys.every((key) => identity(a[key]) === identity(b[key]));

/** A top N's keys, of which it ranks `within` some, and their combinations that have rows. */
interface Cut {
  keys: string[];
  within: string[];
  uncut: Line[];
}

/** A row that a top N has cut stays out, since a zero would be false. */
export function filled(lines: Line[], grouping: Grouping, top?: Cut): Line[] {
  const { fill } = grouping.request;
  if (!fill) return lines;
  const { key, others, isDated, before, bucketOf } = timeKey(grouping);
  const known = sorted(lines.filter(isDated).map((line) => line[key]));
  const [first, last] = [bucketOf(fill.from) ?? known[0], bucketOf(fill.to) ?? known.at(-1)];
  if (!first || !last) return lines;

  function isWanted(missing: Line): boolean {
    if (!top?.keys.includes(key)) return true;
    const isIn = (rows: Line[]) => rows.some((row) => agreeOn(top.keys, row, missing));
    return isIn(lines) || (top.within.includes(key) && !isIn(top.uncut));
  }
  const allSeries = others.length
    ? groupBy(lines, (line) => others.map((other) => line[other]))
    : [lines];
  return allSeries.flatMap((series) => {
    const taken = new Set(series.map((line) => identity(line[key])));
    const keys = Object.fromEntries(others.map((other) => [other, series[0][other]]));
    const added: Line[] = [];
    for (let bucket = last; compare(bucket, first) >= 0; bucket = before(bucket)) {
      const missing = { ...keys, [key]: bucket };
      if (!taken.has(identity(bucket)) && isWanted(missing)) added.push(grouping.line(missing, []));
    }
    return [...series, ...added];
  });
}

function amongPeers(spec: any, line: Line, lines: Line[], grouping: Grouping) {
  const { type, of, within, over } = spec;
  const isEarly = (each: Line) => grouping.timeline?.isEarly(each) ?? false;
  const keys = names(within).map((mention) => grouping.key(mention)!);
  // A bucket before the first is no row of the answer, so it has peers only in the same bucket.
  if (isEarly(line) && !keys.includes('time')) return null;
  const peers = lines.filter(
    (peer) => agreeOn(keys, peer, line) && isEarly(peer) === isEarly(line),
  );
  const values = present(peers.map((peer) => peer[of]));
  if (type === 'share') return ratio(line[of], sum(values));
  return line[of] === null || (over === 'all' && Object.values(line).includes(OTHER))
    ? null
    : whole(values.filter((value) => compare(value, line[of]) > 0).length + 1);
}

function alongSeries(
  { type, of, periods = 1 }: any,
  line: Line,
  lines: Line[],
  grouping: Grouping,
) {
  const { key, others, isDated, before } = timeKey(grouping);
  if (!isDated(line)) return null;
  const soFar = lines.filter(
    (peer) => isDated(peer) && compare(peer[key], line[key]) <= 0 && agreeOn(others, peer, line),
  );
  const valuesOf = (peers: Line[]) => present(peers.map((peer) => peer[of]));
  if (type === 'running_total') {
    return sum(valuesOf(soFar.filter((peer) => !grouping.timeline?.isEarly(peer))));
  }

  let earlier = line[key];
  for (let step = 0; step < periods; step++) earlier = before(earlier);
  if (type === 'moving_average')
    return mean(valuesOf(soFar.filter((peer) => compare(peer[key], earlier) > 0)));
  const previous = soFar.find((peer) => compare(peer[key], earlier) === 0)?.[of] ?? null;
  if (type === 'previous' || previous === null) return previous;
  return line[of] === null
    ? null
    : ratio(exact(line[of]).minus(exact(previous)), exact(previous).abs());
}

/**
 * Computes the derived columns in the order of the request, so that each may use those before it.
 * `uncut` holds the finished rows as they would be without a top N.
 */
export function derived(source: Line[], grouping: Grouping, uncut?: Line[]): Line[] {
  const lines = source.map((line) => ({ ...line }));
  for (const [name, spec] of grouping.results) {
    for (const line of lines) {
      if (spec.type === 'formula') line[name] = grouping.formula(spec.expression, line);
      else if (spec.type === 'share' || spec.type === 'rank')
        line[name] = amongPeers(spec, line, (spec.over === 'all' && uncut) || lines, grouping);
      else if (spec.of) line[name] = alongSeries(spec, line, lines, grouping);
    }
  }
  return lines;
}
