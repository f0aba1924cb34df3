import { didYouMean, locate, QueryError, quote, typeMismatch } from '../errors.js';
import type { Aggregation } from '../extend/providers.js';
import { unify } from '../functions/unify.js';
import { and, call, isNullLiteral, nullOf, when } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import type { Result } from '../model/query.js';
import { FLOAT, isOneOf, JSON_VALUE, TEXT } from '../model/types.js';
import type { AggregationNode } from '../parse/syntax.js';
import { ownTypeOf, readFieldValue } from '../values/read.js';
import type { AnswerShape } from './answer-shape.js';
import { type PathValue, providerContext, type ResolveContext } from './context.js';
import { BuiltInAggregation, MeasureArgs, MeasureResult } from './measure-args.js';
import { currencyChecksIn, inOneCurrency } from './money.js';
import { resolvePath, resolveValue } from './path.js';
import { resolveFragment } from './value.js';

// One entry of `aggregations`, whose type is built in or is one of the application's providers.

/** Names a measure's further column, such as the numerator of a `percent`. */
export type CompanionName = (result: string, suffix: string) => string;

export const withSuffix: CompanionName = (result, suffix) => `${result}_${suffix}`;

export const isDerived = (provider: Aggregation): boolean =>
  provider instanceof BuiltInAggregation && !!provider.rule.derived;

/** `named` are the named measures that may be suggested instead. */
export function findAggregation(
  { type, at }: AggregationNode,
  context: ResolveContext,
  named: readonly string[],
): Aggregation {
  const { aggregations } = context.resolution.environment.registry;
  const provider = aggregations.get(type);
  if (provider) return provider;
  const known = [...aggregations.names(), ...named];
  const message = `There is no aggregation ${quote(type)}.${didYouMean(type, known)}`;
  throw new QueryError('unknown_aggregation', message, `${at}.type`);
}

export async function resolveResult(
  node: AggregationNode,
  provider: Aggregation,
  answer: AnswerShape,
  rows: ResolveContext,
  companionName: CompanionName,
): Promise<Result[]> {
  const { name, at, settings, given } = node;
  const context: ResolveContext = { ...rows, use: provider.use ?? 'measure' };
  if (settings.index_by_group !== undefined) {
    const asKey: ResolveContext = { ...context, use: 'group' };
    await resolveValue(settings.index_by_group, asKey, `${at}.index_by_group`);
  }
  const input = new MeasureArgs(node, context, answer, await resolveField(node, provider, context));
  const { expr, companions } = await measure(provider, input);
  const checked = mixesAmounts(provider, expr) ? inOneCurrency(expr, input.amounts) : expr;
  const value = context.resolution.spend(isNullLiteral(expr) ? nullOf(TEXT) : checked, at);
  const further = Object.entries(companions).map(([suffix, value]) => ({
    name: companionName(name, suffix),
    value,
  }));
  return [{ name, ...withDefault(value, given.default, context, `${at}.default`) }, ...further];
}

/** A count is the same in any currency, and a list gives each amount as it is. */
const mixesAmounts = ({ use }: Aggregation, value: Expr): boolean =>
  use !== 'list' && !(value.kind === 'aggregate' && value.name === 'count');

async function resolveField(
  { settings, type, at: place }: AggregationNode,
  provider: Aggregation,
  context: ResolveContext,
): Promise<PathValue | undefined> {
  const at = `${place}.field`;
  if (settings.field === undefined) return undefined;
  const found = await resolvePath(settings.field, context, at);
  const field = context.resolution.spend(found.value, at);
  if (!provider.types || isOneOf(field.type, provider.types)) return found;
  throw typeMismatch(`${quote(type)} does not take a field of type ${field.type.kind}.`, at);
}

async function measure(provider: Aggregation, input: MeasureArgs): Promise<MeasureResult> {
  try {
    const fragment = await (provider instanceof BuiltInAggregation
      ? provider.aggregate(input)
      : provider.aggregate(input, providerContext(input.context)));
    if (fragment instanceof MeasureResult) return fragment;
    const origin = { field: input.parsed.field, provider: `aggregation '${provider.name}'` };
    const custom = await resolveFragment(fragment, { ...input.context, origin }, input.at, FLOAT);
    if (custom.kind !== 'fragment')
      throw new TypeError(`The aggregation '${provider.name}' must give an SQL aggregate.`);
    const rows = await input.rowsOf(...custom.args);
    return new MeasureResult({
      ...rows.aggregate('custom', custom.type, custom.args),
      strings: custom.strings,
      origin: custom.origin,
    });
  } catch (error) {
    throw locate(error, input.at);
  }
}

export function withDefault(
  value: Expr,
  given: unknown,
  context: ResolveContext,
  at: string,
): Omit<Result, 'name'> {
  if (given === undefined) return { value };
  if (value.type.kind === 'list') return { value, emptyList: given };
  const fallback =
    value.type.kind === 'json'
      ? call('to_json', JSON_VALUE, readFieldValue(given, ownTypeOf(given), context.time.zone, at))
      : readFieldValue(given, value.type, context.time.zone, at);
  const values =
    fallback.type === value.type ? [value, fallback] : unify([value, fallback], context.time, at);
  // A default stands for no rows. Amounts in two currencies are not that.
  return { value: when(and(currencyChecksIn(value)), call('coalesce', values[0].type, ...values)) };
}
