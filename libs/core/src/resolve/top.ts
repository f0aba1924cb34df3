import { invalidRequest, quote } from '../errors.js';
import { sortsOf } from '../functions/conversions.js';
import { TRUE } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import type { Result, Top } from '../model/query.js';
import type { TopNode } from '../parse/syntax.js';
import type { AnswerShape } from './answer-shape.js';
import { aboutKeys, type OrderTerm, sortsByKey } from './order.js';

interface Ranked {
  readonly terms: readonly OrderTerm[];
  readonly results: readonly Result[];
  readonly having: Expr;
}

/** Where a top N ranks whole rows, `having` decides which of them may be ranked. */
export const ranksWholeRows = ({ keys }: Pick<Top, 'keys'>, answer: AnswerShape): boolean =>
  keys.length === answer.keys.length;

/** Gives nothing if no value would be left out. The settings' names are checked all the same. */
export async function resolveTop(
  node: TopNode,
  answer: AnswerShape,
  { terms, results, having }: Ranked,
): Promise<Top | undefined> {
  const within = answer.keyIndexes(node.within, 'limit.within');
  const keys = rankedKeys(node, within, answer);
  const canRank = ({ key }: OrderTerm): boolean => key === undefined || keys.includes(key);
  const named =
    node.byAggregation === undefined
      ? undefined
      : await namedTerm(node.byAggregation, terms.filter(canRank), answer);
  if (!keys.length || !node.limit) return undefined;
  const first = terms.slice(0, 1).find(canRank);
  const { value, descending } = named ?? first ?? { value: results[0].value, descending: true };
  return {
    keys,
    within,
    eligible: ranksWholeRows({ keys }, answer) ? having : TRUE,
    ranking: [
      ...sortsOf(aboutKeys(value, [...within, ...keys], 'limit'), descending, 'limit'),
      ...keys.flatMap((key) => sortsByKey(answer.keys, key)),
    ],
    offset: node.offset,
    limit: node.limit,
    otherLabel: node.showOther
      ? (node.otherLabel ?? answer.context.resolution.environment.otherLabel)
      : undefined,
  };
}

/** Those of `by_group`, or else the first key that is not in `within`. */
function rankedKeys(node: TopNode, within: readonly number[], answer: AnswerShape): number[] {
  const named = answer.keyIndexes(node.byGroup, 'limit.by_group');
  const both = named.find((key) => within.includes(key));
  if (both !== undefined) {
    const message = `${quote(answer.keys[both].name)} cannot be ranked within itself.`;
    throw invalidRequest(message, 'limit.within');
  }
  const isTime = (key: number): boolean => !!answer.timeline && key === 0;
  const free = [...answer.keys.keys()].filter((key) => !within.includes(key) && !isTime(key));
  if ([...named, ...within].some(isTime) || (answer.timeline && node.limit && !free.length)) {
    const message =
      'On a timeline, a top N is of keys other than time. Rank the buckets in a then.';
    throw invalidRequest(message, 'limit');
  }
  if (named.length) return named;
  if (free.length || !within.length) return free.slice(0, 1);
  throw invalidRequest('within leaves no key to rank.', 'limit.within');
}

/** A term of `order_by` on the same result gives the direction. */
async function namedTerm(
  result: string,
  terms: readonly OrderTerm[],
  answer: AnswerShape,
): Promise<OrderTerm> {
  const value = await answer.result(result);
  if (!value) throw answer.unknown(result, 'limit.by_aggregation');
  return terms.find((term) => term.result === result) ?? { value, descending: true };
}
