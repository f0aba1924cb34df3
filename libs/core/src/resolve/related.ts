import { asAmount, mismatch, sortsOf } from '../functions/conversions.js';
import { entryOf, invalidRequest, QueryError, quote } from '../errors.js';
import { int, sizeOf, test, TRUE, when } from '../model/build.js';
import type { Expr, Related } from '../model/expr.js';
import { toManyPaths } from '../model/paths.js';
import { FLOAT, INTEGER, isOneOf, ORDERED, type ValueType } from '../model/types.js';
import type { RelatedNode } from '../parse/syntax.js';
import { currencyOfAmount } from './money.js';
import { byIdentity, resolveOrdering } from './order.js';
import { resolvePath } from './path.js';
import { resolveRange } from './subquery.js';
import type { PathValue, ResolveContext } from './context.js';

type Choice = Pick<Related, 'pick' | 'value' | 'order'>;

/**
 * The least and the greatest are the first in an order, which every ordered type has on every
 * database.
 */
const AGGREGATES: Record<string, (value: Expr, at: string) => Choice> = {
  count: (value) => ({ pick: 'count', value, order: [] }),
  distinct(value, at) {
    if (isOneOf(value.type, [...ORDERED, 'array'])) return { pick: 'distinct', value, order: [] };
    throw mismatch(value, 'values that can be told apart', at);
  },
  sum: (value, at) => ({ pick: 'sum', value: asAmount(value, at), order: [] }),
  average: (value, at) => ({ pick: 'average', value: asAmount(value, at), order: [] }),
  minimum: (value, at) => ({ pick: 'first', value, order: sortsOf(value, false, at) }),
  maximum: (value, at) => ({ pick: 'first', value, order: sortsOf(value, true, at) }),
};

const SHORT_NAMES: Record<string, string> = { avg: 'average', min: 'minimum', max: 'maximum' };

function typeOf({ pick, value }: Choice): ValueType {
  if (pick === 'count' || pick === 'distinct') return INTEGER;
  return pick === 'average' && value.type.kind !== 'duration' ? FLOAT : value.type;
}

export async function resolveRelated(node: RelatedNode, context: ResolveContext): Promise<Expr> {
  const { at, field, aggregate } = node;
  const range = await resolveRange(node.from, context, `${at}.from`);
  const inner = await range.enter(context, `${at}.from`);
  if (field === undefined && aggregate !== 'count')
    throw invalidRequest(`${at}.field is missing.`, `${at}.field`);
  const { value, money }: PathValue =
    field === undefined ? { value: int(1) } : await resolvePath(field, inner, `${at}.field`);
  if (toManyPaths([value]).length) {
    throw invalidRequest('Put every to-many relation in from, and none in field.', `${at}.field`);
  }
  const where = (await context.resolve.filter(node.filter, inner)) ?? TRUE;
  const choice =
    aggregate === undefined
      ? await firstInOrder(node, value, inner)
      : aggregated(aggregate, value, node);
  const related = (own: Choice): Related => {
    const size = sizeOf([where, own.value, ...own.order.map((sort) => sort.by)]);
    return { kind: 'related', type: typeOf(own), size, from: [], path: range.path, where, ...own };
  };
  const isOfAmounts = aggregate !== undefined && !['count', 'distinct'].includes(choice.pick);
  if (!money || !isOfAmounts) return context.resolution.bound(related(choice), at);
  const currencies = related({ pick: 'distinct', value: currencyOfAmount(money), order: [] });
  return context.resolution.bound(when(test('<=', currencies, int(1)), related(choice)), at);
}

function aggregated(name: string, value: Expr, { at, ordering }: RelatedNode): Choice {
  const choose = entryOf(AGGREGATES, entryOf(SHORT_NAMES, name) ?? name);
  if (!choose) {
    const message = `Related rows take ${Object.keys(AGGREGATES).join(', ')}, not ${quote(name)}.`;
    throw new QueryError('unknown_aggregation', message, `${at}.aggregate`);
  }
  if (ordering.length) throw invalidRequest('Give an aggregate or an ordering, not both.', at);
  return choose(value, `${at}.field`);
}

async function firstInOrder(
  { at, ordering }: RelatedNode,
  value: Expr,
  context: ResolveContext,
): Promise<Choice> {
  if (!ordering.length) throw invalidRequest('Give an aggregate or an ordering.', at);
  return {
    pick: 'first',
    value,
    order: [
      ...(await resolveOrdering(ordering, [], context, `${at}.ordering`)),
      ...byIdentity([], context, at),
    ],
  };
}
