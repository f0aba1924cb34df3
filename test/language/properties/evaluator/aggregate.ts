import type { Fact, Grouping } from './grouping.js';
import { samePath, type Line } from './paths.js';
import { agreeOn, derived, filled } from './series.js';
import { directed, identity, names, nullsLast, OTHER } from './values.js';

type Order = (a: Line, b: Line) => number;

const by =
  (valueOf: (line: Line) => unknown, descending = false): Order =>
  (a, b) => {
    const [first, second] = [valueOf(a), valueOf(b)];
    return first === OTHER || second === OTHER ? 0 : nullsLast(first, second, descending);
  };

const byColumn = (name: string, descending = false) => by((line) => line[name], descending);
const byKeys = (keys: string[]) => keys.map((key) => byColumn(key));
const sortedBy = (lines: Line[], orders: Order[]) =>
  lines.toSorted((a, b) => orders.reduce((found, order) => found || order(a, b), 0));

/** Reads `order_by`. A term with `index` is a result of the rows grouped by that key alone. */
function termsOf(grouping: Grouping) {
  return names(grouping.request.order_by).map((term) => {
    const [name, descending] = directed(term);
    for (const index of grouping.keys) {
      const [column] =
        grouping.results.find(([result]) => samePath(name, `${index}.${result}`)) ?? [];
      if (column) return { column, descending, index };
    }
    return { column: grouping.key(name) ?? name, descending, index: undefined };
  });
}

function rankingOrder(
  ranked: string[],
  byAggregation: string | undefined,
  grouping: Grouping,
): Order {
  const terms = termsOf(grouping);
  const ranks = (term) =>
    ranked.includes(term.index ?? term.column) || !(term.index || grouping.key(term.column));
  if (byAggregation) {
    return byColumn(
      byAggregation,
      terms.find((term) => ranks(term) && term.column === byAggregation)?.descending ?? true,
    );
  }
  return terms[0] && ranks(terms[0])
    ? byColumn(terms[0].column, terms[0].descending)
    : byColumn(grouping.results[0][0], true);
}

/** Drops the facts outside the top N, or moves them to Other. */
function topN(grouping: Grouping) {
  const { request } = grouping;
  const settings = typeof request.limit === 'object' ? request.limit : { limit: request.limit };
  const { limit, offset = 0, by_group, by_aggregation, show_other } = settings;
  if (!limit) return undefined;

  const within = grouping.keysNamed(settings.within);
  const free = grouping.groupBy.filter((key) => !within.includes(key));
  const keys = by_group ? grouping.keysNamed(by_group) : free.slice(0, 1);
  const both = [...within, ...keys];
  const alone = grouping.by(both);
  const usesHaving = keys.length === grouping.keys.length;
  const candidates = usesHaving
    ? derived(alone, grouping).filter((line) => grouping.passes(request.having, line))
    : alone;
  const ranked = sortedBy(candidates, [
    rankingOrder(keys, by_aggregation, grouping),
    ...byKeys(keys),
  ]);
  const rankOf = (line: Line) =>
    ranked
      .filter((peer) => agreeOn(within, peer, line))
      .findIndex((peer) => agreeOn(keys, peer, line));

  const other = Object.fromEntries(keys.map((key) => [key, OTHER]));
  const facts = grouping.facts.flatMap((fact): Fact[] => {
    const rank = rankOf(fact.keys);
    if (rank >= 0 && rank < offset + limit) return rank < offset ? [] : [fact];
    return show_other ? [{ ...fact, keys: { ...fact.keys, ...other } }] : [];
  });
  const leading = [...byKeys(within), by((line) => line[keys[0]] === OTHER)];
  // A row that a fill adds may have no rank.
  const rankOrder = by((line) => (rankOf(line) < 0 ? null : rankOf(line)));
  return { keys: both, within, uncut: alone, facts, usesHaving, leading, rankOrder };
}

function requestedOrders(grouping: Grouping): Order[] {
  return termsOf(grouping).flatMap(({ column, descending, index }) => {
    if (!index) return [byColumn(column, descending)];
    const values = new Map(
      grouping.by([index]).map((line) => [identity(line[index]), line[column]]),
    );
    return [by((line) => values.get(identity(line[index])) ?? null, descending), byColumn(index)];
  });
}

/** The keys that each level of totals keeps. */
function levelsOf(grouping: Grouping): string[][] {
  const { request, keys } = grouping;
  if (Array.isArray(request.totals)) {
    return request.totals.map((level) =>
      keys.filter((key) => grouping.keysNamed(level).includes(key)),
    );
  }
  if (request.totals === 'rollup') return keys.map((_, length) => keys.slice(0, length)).reverse();
  return request.totals ? [[]] : [];
}

function totals(grouping: Grouping): Line[] {
  return levelsOf(grouping).flatMap((kept) => {
    const rolledUp = grouping.keys.filter((key) => !kept.includes(key));
    const marks = { ...Object.fromEntries(rolledUp.map((key) => [key, null])), _total: rolledUp };
    const lines = grouping.by(kept, { seen: grouping.timeline?.buckets });
    return sortedBy(lines, byKeys(kept)).map((line) => ({ ...line, ...marks }));
  });
}

/** The rows of one stage's answer, in order. */
export function answerLines(grouping: Grouping): Line[] {
  const { request, keys, timeline } = grouping;
  const top = keys.length ? topN(grouping) : undefined;
  const linesOf = (cut?: typeof top) =>
    filled(grouping.by(keys, { facts: cut?.facts, buckets: timeline?.withEarly }), grouping, cut);

  const needsUncut = top && grouping.results.some(([, spec]) => spec.over === 'all');
  const uncut = needsUncut ? derived(linesOf(), grouping) : undefined;
  const lines = derived(linesOf(top), grouping, uncut)
    .filter((line) => !timeline?.isEarly(line))
    .filter((line) => top?.usesHaving || grouping.passes(request.having, line));

  const requested = requestedOrders(grouping);
  const orders = top
    ? [...top.leading, ...(requested.length ? requested : [top.rankOrder])]
    : requested;
  return [...sortedBy(lines, [...orders, ...byKeys(keys)]), ...totals(grouping)];
}
