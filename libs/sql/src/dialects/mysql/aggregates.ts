import type { ValueType } from '@lib/core';
import type { SqlAggregate } from '../../ast/expr.js';
import type { AggregateWriter, Dialect, RenderContext } from '../dialect.js';
import { STANDARD_WINDOWS } from '../standard/aggregates.js';
import { valueOf } from '../standard/primitives.js';
import { checked } from './checks.js';
import { bytes } from './values.js';

/** There is no FILTER clause, but aggregates skip nulls. */
const kept = (value: string, filter?: string): string =>
  filter ? `CASE WHEN ${filter} THEN ${value} END` : value;

const aggregateFn =
  (name: string): AggregateWriter =>
  ({ args: [value = '1'], distinct, filter }) =>
    `${name}(${distinct}${kept(value, filter)})`;

/** Natively these are unsigned, and have a value over no rows. */
const ofBits =
  (name: string): AggregateWriter =>
  (parts, context) => {
    const [count, bits] = ['COUNT', name].map((each) => aggregateFn(each)(parts, context));
    return `CASE WHEN ${count} > 0 THEN CAST(${bits} AS SIGNED) END`;
  };

/**
 * A sum of floats that overflows raises no error: it reads as 0, or as the largest float. A product
 * does raise one, so the sum is also multiplied by the next float after 1.
 */
const failingOnOverflow = (sum: string, { kind }: ValueType): string =>
  kind === 'float' ? `(${sum} + ${sum} * 1.0000000000000002e0 * 0)` : sum;

/**
 * The ORDER BY of a GROUP_CONCAT, with nulls last. MySQL loses the order if it finds that a term
 * is constant, as `id IS NULL` is, so RAND() hides that from it. And MariaDB puts nulls first even
 * in a descending list, so each term has a test for null before it.
 */
function listOrder({ order = [] }: SqlAggregate, context: RenderContext): string {
  const terms = order.flatMap(({ by, descending }) => {
    const value = `IF(RAND() < 2, ${context.write(by)}, NULL)`;
    return [`${value} IS NULL`, descending ? `${value} DESC` : value];
  });
  return terms.length ? ` ORDER BY ${terms.join(', ')}` : '';
}

export const AGGREGATES: Dialect['aggregates'] = {
  count: aggregateFn('COUNT'),
  sum: (parts, context) =>
    failingOnOverflow(aggregateFn('SUM')(parts, context), parts.aggregate.type),
  min: aggregateFn('MIN'),
  max: aggregateFn('MAX'),
  any: aggregateFn('MAX'),
  join({ args: [item, delimiter], filter, aggregate }, context) {
    const order = listOrder(aggregate, context);
    const value = kept(item, filter);
    const separator = bytes(valueOf(aggregate.args[1]), context);
    // A text that is longer than a packet would be cut, or null, with only a warning.
    const fits = `(SUM(LENGTH(${value}) + LENGTH(${delimiter})) + 2 < @@max_allowed_packet)`;
    return checked(fits, `GROUP_CONCAT(${value}${order} SEPARATOR ${separator})`, 'limit_exceeded');
  },
  bit_and: ofBits('BIT_AND'),
  bit_or: ofBits('BIT_OR'),
  bit_xor: ofBits('BIT_XOR'),
};

export const WINDOWS: Dialect['windows'] = {
  ...STANDARD_WINDOWS,
  sum: (operand, over, type) => failingOnOverflow(`SUM(${operand}) ${over}`, type),
};
