import { sortsOf } from '../functions/conversions.js';
import type { Expr } from '../model/expr.js';
import type { Result, Top } from '../model/query.js';
import type { TopNode } from '../parse/syntax.js';
import type { AnswerShape } from './answer-shape.js';
import { aboutOneKey, type OrderTerm, sortsByKey } from './order.js';

interface Ranked {
  readonly terms: readonly OrderTerm[];
  readonly results: readonly Result[];
  /** What a value must pass to be ranked. */
  readonly eligible: Expr;
}

/** Gives nothing if no value would be left out. The settings' names are checked all the same. */
export async function resolveTop(
  node: TopNode,
  answer: AnswerShape,
  { terms, results, eligible }: Ranked,
): Promise<Top | undefined> {
  const key = node.byGroup === undefined ? 0 : answer.keyIndex(node.byGroup, 'limit.by_group');
  const named =
    node.byAggregation === undefined
      ? undefined
      : await namedTerm(node.byAggregation, key, terms, answer);
  if (!answer.keys.length || !node.limit) return undefined;
  const first = terms.length && (terms[0].key ?? key) === key ? terms[0] : undefined;
  const { value, descending } = named ?? first ?? { value: results[0].value, descending: true };
  return {
    keys: [key],
    within: [],
    eligible,
    ranking: [
      ...sortsOf(aboutOneKey(value, key, 'limit'), descending, 'limit'),
      ...sortsByKey(answer.keys, key),
    ],
    offset: node.offset,
    limit: node.limit,
    otherLabel: node.showOther
      ? (node.otherLabel ?? answer.context.resolution.environment.otherLabel)
      : undefined,
  };
}

async function namedTerm(
  result: string,
  key: number,
  terms: readonly OrderTerm[],
  answer: AnswerShape,
): Promise<OrderTerm> {
  const value = await answer.result(result);
  if (!value) throw answer.unknown(result, 'limit.by_aggregation');
  return (
    terms.find((term) => term.result === result && (term.key ?? key) === key) ?? {
      value,
      descending: true,
    }
  );
}
