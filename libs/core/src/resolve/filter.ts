import { and, FALSE, not, or, some, TRUE } from '../model/build.js';
import type { Expr, Literal } from '../model/expr.js';
import { INSTANT } from '../model/types.js';
import type { FilterNode, QuantifierNode, SettingsNode } from '../parse/syntax.js';
import { readLiteral } from '../values/read.js';
import { Zone } from '../values/zone.js';
import { withAnnotations } from './annotations.js';
import { resolveCondition } from './condition.js';
import { resolveRelation, siteBehind } from './route.js';
import type { Site } from './site.js';

export const negated = (site: Site): Site => ({ ...site, negated: !site.negated });

/** A condition that lets no row through, however many negations surround it. */
export const closed = (site: Site): Literal => (site.negated ? TRUE : FALSE);

/** Gives nothing for a tree without conditions, which is dropped as if it had not been sent. */
export async function resolveFilter(node: FilterNode | undefined, site: Site): Promise<Expr | undefined> {
  if (!node) return undefined;
  switch (node.kind) {
    case 'condition':
      return resolveCondition(node, site);
    case 'and':
    case 'or':
      return resolveGroup(node.kind, node.operands, site);
    case 'not': {
      const operand = await resolveFilter(node.operand, negated(site));
      return operand && not(operand);
    }
    case 'with':
      return resolveFilter(node.filter, await applySettings(node, site));
    default:
      return resolveQuantifier(node, site);
  }
}

async function resolveGroup(kind: 'and' | 'or', nodes: readonly FilterNode[], site: Site): Promise<Expr | undefined> {
  const operands: Expr[] = [];
  for (const node of nodes) {
    const operand = await resolveFilter(node, site);
    if (operand) operands.push(operand);
  }
  if (operands.length) return kind === 'and' ? and(operands) : or(operands);
  // The application's `or` over an empty list of grants must not open anything.
  return kind === 'or' && site.author === 'application' && !site.negated ? FALSE : undefined;
}

async function resolveQuantifier({ kind, attribute, filter, at }: QuantifierNode, site: Site): Promise<Expr> {
  const route = await resolveRelation(attribute, site, `${at}.attribute`);
  const inner = filter && (await siteBehind(route, kind === 'none' ? negated(site) : site, `${at}.filter`));
  const where = (inner && (await resolveFilter(filter, inner))) ?? TRUE;
  if (kind === 'some') return some(route.path, where);
  return not(some(route.path, kind === 'none' ? where : not(where)));
}

function applySettings({ at, annotations, timezone, weekStart, now }: SettingsNode, site: Site): Promise<Site> {
  const zone = timezone === undefined ? site.zone : Zone.named(timezone, `${at}.timezone`);
  const calendar = { zone: zone.name, weekStart: weekStart ?? site.calendar.weekStart };
  const context = { ...site.context, timezone: zone.name, weekStart: calendar.weekStart };
  const micros = now === undefined ? undefined : (readLiteral(now, INSTANT, zone, `${at}.now`).value as string);
  const pinned = micros === undefined ? site.now : new Date(Number(BigInt(micros) / 1000n));
  return withAnnotations(annotations, { ...site, zone, calendar, context, now: pinned });
}
