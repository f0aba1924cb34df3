import { invalidRequest, quote } from '../errors.js';
import type { Result } from '../model/query.js';
import type { AggregationNode } from '../parse/syntax.js';
import type { AnswerShape } from './answer-shape.js';
import type { ResolveContext } from './context.js';
import { type CompanionName, findAggregation, isDerived, resolveResult } from './measure.js';
import { namedMeasures, resolveNamedMeasure } from './named-measure.js';

/** Resolves the measures, then the derived columns, which may refer to any column in any order. */
export async function resolveResults(
  nodes: readonly AggregationNode[],
  answer: AnswerShape,
  context: ResolveContext,
  companionName: CompanionName,
): Promise<Result[]> {
  const pending: (() => Promise<Result[]>)[] = [];
  const named = await namedMeasures(context);
  for (const node of nodes) {
    const provider = named.includes(node.type) ? undefined : findAggregation(node, context, named);
    const resolve = (): Promise<Result[]> =>
      provider
        ? resolveResult(node, provider, answer, context, companionName)
        : resolveNamedMeasure(node, context, companionName);
    checkPlacement(node, !!provider && isDerived(provider), answer);
    if (provider && isDerived(provider)) {
      const lazy = onceWithoutCycles(resolve, node);
      answer.define(node.name, async () => (await lazy())[0].value, node.at);
      pending.push(lazy);
    } else {
      const measured = await resolve();
      const results = (await answer.timeline?.place(measured, node)) ?? measured;
      for (const { name, value } of results)
        answer.define(name, () => Promise.resolve(value), node.at);
      pending.push(() => Promise.resolve(results));
    }
  }
  const results: Result[] = [];
  for (const resolve of pending) results.push(...(await resolve()));
  return results;
}

function checkPlacement(
  { placement, at }: AggregationNode,
  derived: boolean,
  answer: AnswerShape,
): void {
  if (!placement || (answer.timeline && !derived)) return;
  const message = derived
    ? 'A derived column takes no at, window or active. Give them to the measure that it uses.'
    : 'at, window and active need a timeline in the request.';
  throw invalidRequest(message, at);
}

function onceWithoutCycles(
  resolve: () => Promise<Result[]>,
  { name, at }: AggregationNode,
): () => Promise<Result[]> {
  let state: Result[] | 'resolving' | undefined;
  return async () => {
    if (state === 'resolving') throw invalidRequest(`${quote(name)} is computed from itself.`, at);
    if (state) return state;
    state = 'resolving';
    return (state = await resolve());
  };
}
