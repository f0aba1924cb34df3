import { invalidRequest, quote } from '../errors.js';
import type { Expr } from '../model/expr.js';
import type { Result } from '../model/query.js';
import { mapAggregates } from '../model/walk.js';
import type { AggregationNode } from '../parse/syntax.js';
import type { AnswerShape } from './answer-shape.js';
import { type CompanionName, findAggregation, isDerived, resolveResult } from './measure.js';
import { namedMeasures, resolveNamedMeasure } from './named-measure.js';
import type { Sources } from './sources.js';

/** Resolves the measures, then the derived columns, which may refer to any column in any order. */
export async function resolveResults(
  nodes: readonly AggregationNode[],
  answer: AnswerShape,
  sources: Sources,
  companionName: CompanionName,
): Promise<Result[]> {
  const pending: (() => Promise<Result[]>)[] = [];
  for (const node of nodes) {
    const source = sources.ofMeasure(node);
    const context = source.own;
    const named = await namedMeasures(context);
    const provider = named.includes(node.type) ? undefined : findAggregation(node, context, named);
    const resolve = (): Promise<Result[]> =>
      provider
        ? resolveResult(node, provider, answer, context, companionName)
        : resolveNamedMeasure(node, context, companionName);
    checkCommonSettings(node, !!provider && isDerived(provider), answer);
    if (provider && isDerived(provider)) {
      const lazy = onceWithoutCycles(resolve, node);
      answer.define(node.name, async () => (await lazy())[0].value, node.at);
      pending.push(lazy);
    } else {
      const measured = (await resolve()).map((result): Result => ({
        ...result,
        measure: provider ? 'inline' : 'named',
        value: ofSource(result.value, source.index),
      }));
      const results = (await answer.timeline?.place(measured, node, source)) ?? measured;
      for (const { name, value } of results)
        answer.define(name, () => Promise.resolve(value), node.at);
      pending.push(() => Promise.resolve(results));
    }
  }
  const results: Result[] = [];
  for (const resolve of pending) results.push(...(await resolve()));
  return results;
}

const ofSource = (value: Expr, source: number | undefined): Expr =>
  source ? mapAggregates(value, (each) => ({ ...each, source })) : value;

function checkCommonSettings(
  { placement, source, at }: AggregationNode,
  derived: boolean,
  answer: AnswerShape,
): void {
  if (derived && (placement ?? source)) {
    const settings = placement ? 'at, window, active or shift' : 'resource or paths';
    const advice = 'Give them to the measure that it uses.';
    throw invalidRequest(`A derived column takes no ${settings}. ${advice}`, at);
  }
  if (placement && !answer.timeline) {
    throw invalidRequest('at, window, active and shift need a timeline in the request.', at);
  }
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
