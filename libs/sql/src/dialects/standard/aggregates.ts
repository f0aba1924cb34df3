import type { AggregateWriter, Dialect } from '../dialect.js';

export const filterClause = (filter: string | undefined): string =>
  filter ? ` FILTER (WHERE ${filter})` : '';

export const aggregateFn =
  (name: string): AggregateWriter =>
  ({ args, distinct, filter }) =>
    `${name}(${distinct}${args.join(', ') || '*'})${filterClause(filter)}`;

export const STANDARD_AGGREGATES = {
  count: aggregateFn('COUNT'),
  sum: aggregateFn('SUM'),
  min: aggregateFn('MIN'),
  max: aggregateFn('MAX'),
  any: aggregateFn('MAX'),
} satisfies Dialect['aggregates'];

export const STANDARD_WINDOWS: Dialect['windows'] = {
  sum: (operand, over) => `SUM(${operand}) ${over}`,
  count: (operand, over) => `COUNT(${operand}) ${over}`,
  only: (operand, over) => `FIRST_VALUE(${operand}) ${over}`,
  rank: (_, over) => `RANK() ${over}`,
  lag: (operand, over) => `LAG(${operand}) ${over}`,
  max: (operand, over) => `MAX(${operand}) ${over}`,
  row_number: (_, over) => `ROW_NUMBER() ${over}`,
};
