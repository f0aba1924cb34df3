import type { Grouping, Line } from './grouping.js';
import { samePath } from './paths.js';
import { derived, filled } from './series.js';
import { directed, identity, names, nullsLast, OTHER } from './values.js';

type Order = (a: Line, b: Line) => number;

const by =
  (valueOf: (line: Line) => unknown, descending = false): Order =>
  (a, b) => {
    const [first, second] = [valueOf(a), valueOf(b)];
    return first === OTHER || second === OTHER ? 0 : nullsLast(first, second, descending);
  };

const byColumn = (name: string, descending = false) => by((line) => line[name], descending);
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

function rankingOrder(key: string, byAggregation: string | undefined, grouping: Grouping): Order {
  const terms = termsOf(grouping);
  const ranks = (term) =>
    term.index ? term.index === key : term.column === key || !grouping.key(term.column);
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
  const { request, keys } = grouping;
  const {
    limit,
    offset = 0,
    by_group,
    by_aggregation,
    show_other,
  } = typeof request.limit === 'object' ? request.limit : ({ limit: request.limit } as any);
  if (!limit) return undefined;

  const key = grouping.key(by_group ?? keys[0])!;
  const alone = grouping.by([key]);
  const candidates =
    keys.length > 1
      ? alone
      : derived(alone, grouping).filter((line) => grouping.passes(request.having, line));
  const ranked = sortedBy(candidates, [
    rankingOrder(key, by_aggregation, grouping),
    byColumn(key),
  ]).map((line) => identity(line[key]));
  const rankOf = (line: Line) => ranked.indexOf(identity(line[key]));

  const facts = grouping.facts.flatMap((fact) => {
    const rank = rankOf(fact.keys);
    if (rank >= 0 && rank < offset + limit) return rank < offset ? [] : [fact];
    return show_other ? [{ ...fact, keys: { ...fact.keys, [key]: OTHER } }] : [];
  });
  return { key, facts, otherLast: by((line) => line[key] === OTHER), rankOrder: by(rankOf) };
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

function totals(grouping: Grouping): Line[] {
  const { request, keys } = grouping;
  if (!request.totals) return [];
  const lengths = request.totals === 'rollup' ? [...keys.keys()].reverse() : [0];
  return lengths.flatMap((length) => {
    const [kept, rolledUp] = [keys.slice(0, length), keys.slice(length)];
    const marks = { ...Object.fromEntries(rolledUp.map((key) => [key, null])), _total: rolledUp };
    return sortedBy(
      grouping.by(kept),
      kept.map((key) => byColumn(key)),
    ).map((line) => ({ ...line, ...marks }));
  });
}

export function answerLines(grouping: Grouping): Line[] {
  const { request, keys } = grouping;
  const top = keys.length ? topN(grouping) : undefined;
  const finished = derived(filled(grouping.by(keys, top?.facts), grouping, top?.key), grouping);
  const lines =
    top && keys.length === 1
      ? finished
      : finished.filter((line) => grouping.passes(request.having, line));

  const requested = requestedOrders(grouping);
  const leading = top
    ? [top.otherLast, ...(requested.length ? requested : [top.rankOrder])]
    : requested;
  return [
    ...sortedBy(lines, [...leading, ...keys.map((key) => byColumn(key))]),
    ...totals(grouping),
  ];
}
