import { invalidRequest, quote } from '../errors.js';
import { checkCalendar } from '../functions/codecs.js';
import { mismatch } from '../functions/conversions.js';
import { moved } from '../functions/shift.js';
import { truncate } from '../functions/truncation.js';
import { and, FALSE, not, NULL, or, some, test, TRUE } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { INSTANT, isOneOf, MOMENTS } from '../model/types.js';
import type {
  Annotation,
  ExpressionNode,
  FieldNode,
  FilterNode,
  QuantifierNode,
  SettingsNode,
} from '../parse/syntax.js';
import { canonical } from '../resources/names.js';
import { ownTypeOf, readLiteral } from '../values/read.js';
import type { Zone } from '../values/zone.js';
import type { FieldUse } from '../wire/index.js';
import { resolveCondition } from './condition.js';
import {
  type Definitions,
  isInScope,
  type LocalNames,
  localTime,
  negated,
  type PathValue,
  type ResolveContext,
  withNames,
} from './context.js';
import { FieldView } from './fields.js';
import { resolveOuter, resolveValue } from './path.js';
import { PathMap } from './path-map.js';
import { resolveRelated } from './related.js';
import { once } from './resolution.js';
import { resolveSearch } from './search.js';
import { resolveRange } from './subquery.js';
import { resolveCall } from './suffixes.js';

// The walk over filter trees and expressions. Each can hold the other: a filter is an expression
// of type boolean, and a filter's `with` node names expressions as annotations.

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
    case 'search':
      return resolveSearch(node, context);
    case 'measure':
      return context.resolve.measured(node.measure, context);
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
  const range = await resolveRange(attribute, context, `${at}.attribute`);
  const inner =
    filter && (await range.enter(kind === 'none' ? negated(context) : context, `${at}.filter`));
  const where = (inner && (await resolveFilter(filter, inner))) ?? TRUE;
  if (kind === 'some') return some(range.path, where);
  return not(some(range.path, kind === 'none' ? where : not(where)));
}

function applySettings(node: SettingsNode, context: ResolveContext): Promise<ResolveContext> {
  const time = localTime(node, context.time.calendar, `${node.at}.timezone`);
  const pinnedNow =
    node.now === undefined
      ? context.time.pinnedNow
      : readNow(node.now, time.zone, `${node.at}.now`);
  const inside = node.unscoped ? insideEveryScope(context, `${node.at}.unscoped`) : context.inside;
  if (node.stored && !isInScope(context)) {
    throw invalidRequest('Only a scope can read stored amounts.', `${node.at}.stored`);
  }
  const paths = node.paths ? new PathMap(node.paths, 'with', context.row.paths) : context.row.paths;
  return withAnnotations(node.annotations, {
    ...context,
    inside,
    row: { ...context.row, paths },
    time: { ...time, pinnedNow },
    readsStored: node.stored ?? context.readsStored,
  });
}

/** No resource is scoped again inside its own scope, so this turns all scopes off. */
function insideEveryScope(context: ResolveContext, at: string): Definitions {
  if (!isInScope(context)) throw invalidRequest('Only a scope can be unscoped.', at);
  return { ...context.inside, scopes: context.resolution.environment.catalog.allRegistered() };
}

function readNow(spelled: string, zone: Zone, at: string): Date {
  const micros = readLiteral(spelled, INSTANT, zone, at).value as string;
  return new Date(Number(BigInt(micros) / 1000n));
}

export async function resolveExpression(
  node: ExpressionNode,
  context: ResolveContext,
): Promise<Expr> {
  switch (node.kind) {
    case 'literal':
      return node.value === null
        ? NULL
        : readLiteral(node.value, ownTypeOf(node.value), context.time.zone, node.at);
    case 'field':
      return resolveField(node, context);
    case 'filter':
      return test('is_true', (await resolveFilter(node.filter, context)) ?? TRUE);
    case 'related':
      return resolveRelated(node, context);
    case 'outer':
      return resolveOuter(node.path, context, `${node.at}.outer`);
    case 'query':
      return context.resolve.query(node, context);
    case 'call': {
      const args: Expr[] = [];
      for (const arg of node.args) args.push(await resolveExpression(arg, context));
      return resolveCall(node.name, args, context, node.at);
    }
  }
}

async function resolveField(node: FieldNode, context: ResolveContext): Promise<Expr> {
  const { at, shift, unit } = node;
  const { calendar } = context.time;
  let value = await resolveValue(node.path, context, `${at}.field`);
  if (shift) {
    if (!isOneOf(value.type, MOMENTS)) throw mismatch(value, 'a date or an instant', `${at}.shift`);
    checkCalendar(value, `${at}.shift`);
    value = context.resolution.bound(moved(value, shift, calendar), at);
  }
  return unit === undefined ? value : truncate(value, unit, calendar, `${at}.kind`);
}

/** Gives a context that also knows these names. Each annotation sees those before it. */
export async function withAnnotations(
  annotations: readonly Annotation[],
  start: ResolveContext,
): Promise<ResolveContext> {
  let context = start;
  for (const annotation of annotations) {
    const name = canonical(annotation.name);
    const { resource, names, paths } = context.row;
    const isField = !!resource && !!(await FieldView.of(resource, context)).find(name);
    if (!name || name === 'pk' || names.find(name) || (isField && !paths)) {
      throw invalidRequest(`The name ${quote(annotation.name)} is taken.`, annotation.at);
    }
    if (paths) {
      context = withBorrowed(annotation, isField, paths, context);
      continue;
    }
    context = withNames(context, namesWith(annotation, context));
    // An annotation that nothing uses is checked all the same.
    await context.row.names.find(name)?.({ ...context, use: undefined });
  }
  return context;
}

/**
 * An annotation that was written for another resource is read only if something here uses it. Where
 * a field has its name, that is still what a measure's own settings and the targets of paths mean.
 */
function withBorrowed(
  annotation: Annotation,
  isField: boolean,
  paths: PathMap,
  context: ResolveContext,
): ResolveContext {
  const { names, ownNames = names } = context.row;
  const row = {
    ...context.row,
    names: isField && paths.leadsTo(annotation.name) ? names : namesWith(annotation, context),
    ownNames: isField ? ownNames : namesWith(annotation, context, ownNames),
  };
  return { ...context, row };
}

/** An annotation is resolved for each use, since a field that it reads may be closed to some. */
function namesWith(
  { name, at, expression }: Annotation,
  before: ResolveContext,
  others = before.row.names,
): LocalNames {
  const byUse = new Map<FieldUse | undefined, Promise<PathValue>>();
  const resolve = ({ use }: ResolveContext): Promise<PathValue> =>
    once(byUse, use, async () => ({
      value: before.resolution.spend(await resolveExpression(expression, { ...before, use }), at),
    }));
  const own = canonical(name);
  return {
    find: (wanted) => (wanted === own ? resolve : others.find(wanted)),
    all: () => [...others.all(), name],
  };
}
