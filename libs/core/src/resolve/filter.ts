import { and, FALSE, not, or, some, TRUE } from '../model/build.js';
import type { Expr, Literal } from '../model/expr.js';
import { INSTANT } from '../model/types.js';
import type { FilterNode, QuantifierNode, SettingsNode } from '../parse/syntax.js';
import { readLiteral } from '../values/read.js';
import { Zone } from '../values/zone.js';
import { withAnnotations } from './annotations.js';
import { resolveCondition } from './condition.js';
import { resolveRelation, contextBehind } from './traversal.js';
import type { ResolveContext } from './context.js';

export const negated = (context: ResolveContext): ResolveContext => ({
  ...context,
  negated: !context.negated,
});

/** A condition that lets no row through, however many negations surround it. */
export const closed = (context: ResolveContext): Literal => (context.negated ? TRUE : FALSE);

/** Gives nothing for a tree without conditions, which is dropped as if it had not been sent. */
export async function resolveFilter(
  node: FilterNode | undefined,
  context: ResolveContext,
): Promise<Expr | undefined> {
  if (!node) return undefined;
  switch (node.kind) {
    case 'condition':
      return resolveCondition(node, context);
    case 'and':
    case 'or':
      return resolveGroup(node.kind, node.operands, context);
    case 'not': {
      const operand = await resolveFilter(node.operand, negated(context));
      return operand && not(operand);
    }
    case 'with':
      return resolveFilter(node.filter, await applySettings(node, context));
    default:
      return resolveQuantifier(node, context);
  }
}

async function resolveGroup(
  kind: 'and' | 'or',
  nodes: readonly FilterNode[],
  context: ResolveContext,
): Promise<Expr | undefined> {
  const operands: Expr[] = [];
  for (const node of nodes) {
    const operand = await resolveFilter(node, context);
    if (operand) operands.push(operand);
  }
  if (operands.length) return kind === 'and' ? and(operands) : or(operands);
  // The application's `or` over an empty list of grants must not open anything.
  return kind === 'or' && context.author === 'application' && !context.negated ? FALSE : undefined;
}

async function resolveQuantifier(
  { kind, attribute, filter, at }: QuantifierNode,
  context: ResolveContext,
): Promise<Expr> {
  const traversal = await resolveRelation(attribute, context, `${at}.attribute`);
  const inner =
    filter &&
    (await contextBehind(traversal, kind === 'none' ? negated(context) : context, `${at}.filter`));
  const where = (inner && (await resolveFilter(filter, inner))) ?? TRUE;
  if (kind === 'some') return some(traversal.path, where);
  return not(some(traversal.path, kind === 'none' ? where : not(where)));
}

function applySettings(
  { at, annotations, timezone, weekStart, now }: SettingsNode,
  context: ResolveContext,
): Promise<ResolveContext> {
  const zone = timezone === undefined ? context.zone : Zone.named(timezone, `${at}.timezone`);
  const calendar = { zone: zone.name, weekStart: weekStart ?? context.calendar.weekStart };
  const queryContext = {
    ...context.queryContext,
    timezone: zone.name,
    weekStart: calendar.weekStart,
  };
  const micros =
    now === undefined ? undefined : (readLiteral(now, INSTANT, zone, `${at}.now`).value as string);
  const pinned = micros === undefined ? context.now : new Date(Number(BigInt(micros) / 1000n));
  return withAnnotations(annotations, { ...context, zone, calendar, queryContext, now: pinned });
}
