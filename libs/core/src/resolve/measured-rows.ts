import { invalidRequest, quote, unknownField } from '../errors.js';
import { and, isPresent, or, presenceOf } from '../model/build.js';
import type { Aggregate, Expr } from '../model/expr.js';
import { collect, distinctExprs } from '../model/walk.js';
import { checkSettings } from '../parse/measures.js';
import type { AggregationNode } from '../parse/syntax.js';
import { AnswerShape } from './answer-shape.js';
import type { ResolveContext } from './context.js';
import { findAggregation, isDerived, resolveResult, withSuffix } from './measure.js';
import { namedMeasures, resolveNamedMeasure } from './named-measure.js';
import { resolveValue } from './path.js';
import { unmapped } from './sources.js';

/**
 * Resolves a tree's `measure` node: whether a row is among those that a measure is taken over. That
 * is how a drill-down selects the rows of a named measure, whose filter stays on the server.
 */
export async function resolveMeasuredRows(
  node: AggregationNode,
  around: ResolveContext,
): Promise<Expr> {
  // A drill-down puts another resource's measure into a `with` node that has that measure's paths.
  const context = around.row.paths?.of === 'with' ? unmapped(around) : around;
  const value = await resolveMeasure(node, context);
  const conditions = distinctExprs(collect([value], 'aggregate').map(isMeasuredBy));
  return context.resolution.spend(or(conditions), node.at);
}

async function resolveMeasure(node: AggregationNode, context: ResolveContext): Promise<Expr> {
  const { row, resolution, trusted } = context;
  const named = await namedMeasures(context);
  if (named.includes(node.type)) {
    if (row.paths && !row.paths.isEmpty) {
      throw unknownField(
        `The rows of the named measure ${quote(node.type)} cannot be mapped.`,
        node.at,
      );
    }
    // Through a relation, a client could otherwise ask a resource that answers it nothing.
    if (row.resource && row.resource !== resolution.root && !trusted) {
      await resolution.authorizeEndpoint(row.resource);
    }
    return (await resolveNamedMeasure(node, context))[0].value;
  }
  const provider = findAggregation(node, context, named);
  if (isDerived(provider)) {
    throw invalidRequest(`${quote(node.type)} is computed from columns, not from rows.`, node.at);
  }
  checkSettings(node, provider);
  const answer = new AnswerShape([], context);
  const [{ value }] = await resolveResult(node, provider, answer, context, withSuffix);
  // The rows of a count are those whose field is not null, which is to filter by that field.
  if (collect([value], 'aggregate').every(({ name }) => name === 'count')) {
    const { field, x, y } = node.settings;
    for (const path of [field, x, y].filter((each) => each !== undefined)) {
      await resolveValue(path, { ...context, use: 'filter' }, node.at);
    }
  }
  return value;
}

/** Its paths mean the same related rows as those of the conditions beside it, such as a key's. */
function isMeasuredBy({ name, args, grain, filter }: Aggregate): Expr {
  const counted = name === 'count' ? args : [];
  return and([filter, ...[...grain.map(presenceOf), ...counted].map(isPresent)]);
}
