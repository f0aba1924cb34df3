import { QueryError, quote } from '../errors.js';
import type { Result } from '../model/query.js';
import type { AggregationNode } from '../parse/syntax.js';
import type { AnswerShape } from './answer-shape.js';
import type { ResolveContext } from './context.js';
import { type CompanionName, findAggregation, isDerived, resolveResult } from './measure.js';
import { isNamedMeasure, resolveNamedMeasure } from './named-measure.js';

/** Resolves the measures, then the derived columns, which may refer to any column in any order. */
export async function resolveResults(
  nodes: readonly AggregationNode[],
  answer: AnswerShape,
  context: ResolveContext,
  companionName: CompanionName,
): Promise<Result[]> {
  const pending: (() => Promise<Result[]>)[] = [];
  for (const node of nodes) {
    const provider = isNamedMeasure(node.type, context)
      ? undefined
      : findAggregation(node, context);
    const resolve = (): Promise<Result[]> =>
      provider
        ? resolveResult(node, provider, answer, context, companionName)
        : resolveNamedMeasure(node, context, companionName);
    if (provider && isDerived(provider)) {
      const lazy = onceWithoutCycles(resolve, node);
      answer.define(node.name, async () => (await lazy())[0].value, node.at);
      pending.push(lazy);
    } else {
      const results = await resolve();
      for (const { name, value } of results)
        answer.define(name, () => Promise.resolve(value), node.at);
      pending.push(() => Promise.resolve(results));
    }
  }
  const results: Result[] = [];
  for (const resolve of pending) results.push(...(await resolve()));
  return results;
}

function onceWithoutCycles(
  resolve: () => Promise<Result[]>,
  { name, at }: AggregationNode,
): () => Promise<Result[]> {
  let state: Result[] | 'resolving' | undefined;
  return async () => {
    if (state === 'resolving')
      throw new QueryError('invalid_request', `${quote(name)} is computed from itself.`, at);
    if (state) return state;
    state = 'resolving';
    return (state = await resolve());
  };
}
