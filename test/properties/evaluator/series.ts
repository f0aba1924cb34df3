import { bucketBefore, parseDay, parseInstant, truncate, type Moment } from './calendar.js';
import type { Grouping, Line } from './grouping.js';
import { segmentsOf } from './paths.js';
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

/** The first truncated key, and the keys that tell its series apart. */
function timeKey({ keys, context }: Grouping) {
  function expanded(path: string): string[] {
    const [first, ...rest] = segmentsOf(path);
    const { field, kind } = context.annotations[first] ?? {};
    return [...(field ? expanded(field) : [first]), ...(kind ? ['trunc', kind] : []), ...rest];
  }
  const key = keys.find((each) => expanded(each).at(-2) === 'trunc')!;
  const unit = expanded(key).at(-1)!;
  const parse = expanded(key).some((segment) => segment.endsWith('date')) ? parseDay : parseInstant;
  return {
    key,
    others: keys.filter((each) => each !== key),
    isDated: (line: Line) => line[key] !== null && line[key] !== OTHER,
    before: (bucket: Moment) => bucketBefore(bucket, unit, context),
    bucketOf: (text?: string) => text && truncate(parse(text, context.zone), unit, context),
  };
}

const agreeOn = (keys: string[], a: Line, b: Line) =>
  keys.every((key) => identity(a[key]) === identity(b[key]));

/** Where the time key is the `limited` one, a bucket that was cut stays out: a zero for it would be false. */
export function filled(lines: Line[], grouping: Grouping, limited?: string): Line[] {
  const { fill } = grouping.request;
  if (!fill) return lines;
  const { key, others, isDated, before, bucketOf } = timeKey(grouping);
  const known = sorted(lines.filter(isDated).map((line) => line[key]));
  const [first, last] = [bucketOf(fill.from) ?? known[0], bucketOf(fill.to) ?? known.at(-1)];
  if (!first || !last) return lines;

  const kept = new Set(known.map(identity));
  const isWanted = (bucket: Moment) => key !== limited || kept.has(identity(bucket));
  const allSeries = others.length
    ? groupBy(lines, (line) => others.map((other) => line[other]))
    : [lines];
  return allSeries.flatMap((series) => {
    const taken = new Set(series.map((line) => identity(line[key])));
    const keys = Object.fromEntries(others.map((other) => [other, series[0][other]]));
    const added: Line[] = [];
    for (let bucket = last; compare(bucket, first) >= 0; bucket = before(bucket)) {
      if (isWanted(bucket) && !taken.has(identity(bucket)))
        added.push(grouping.line({ ...keys, [key]: bucket }, []));
    }
    return [...series, ...added];
  });
}

function amongPeers({ type, of, within }: any, line: Line, lines: Line[], grouping: Grouping) {
  const keys = names(within).map((mention) => grouping.key(mention)!);
  const values = present(lines.filter((peer) => agreeOn(keys, peer, line)).map((peer) => peer[of]));
  if (type === 'share') return ratio(line[of], sum(values));
  return line[of] === null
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
  if (type === 'running_total') return sum(valuesOf(soFar));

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

/** Computes the derived columns in the order of the request, so that each may use those before it. */
export function derived(source: Line[], grouping: Grouping): Line[] {
  const lines = source.map((line) => ({ ...line }));
  for (const [name, spec] of grouping.results) {
    for (const line of lines) {
      if (spec.type === 'formula') line[name] = grouping.formula(spec.expression, line);
      else if (spec.type === 'share' || spec.type === 'rank')
        line[name] = amongPeers(spec, line, lines, grouping);
      else if (spec.of) line[name] = alongSeries(spec, line, lines, grouping);
    }
  }
  return lines;
}
