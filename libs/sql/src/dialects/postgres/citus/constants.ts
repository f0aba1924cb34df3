// To find a shard, Citus casts a constant to the distribution column's type. So `id < 3000000000`
// fails for an `integer`, and a long text for a `varchar(2)`. For a domain it finds no shard at
// all, and answers with no rows. The planner also carries a constant over to each column that is
// joined to the tested one. So such a test is spelt in a way that Citus does not recognize.
import * as core from '@lib/core';
import type { SelectStatement, SqlExpr } from '../../../ast/expr.js';
import * as walk from '../../../ast/walk.js';
import { isValue, paramOf } from '../../standard/primitives.js';
import { COMPARISONS, disguised, originsOf } from './equalities.js';
import { distributionOf } from './sites.js';

export function withoutFarConstants(statement: SelectStatement): SelectStatement {
  const selects = walk.selectsWithin(walk.selectsIn(statement));
  const items = selects.flatMap(walk.itemsOf);
  const longest = Math.min(...items.map((item) => distributionOf(item)?.longestKey ?? Infinity));
  const joined = selects
    .flatMap(walk.nodesIn)
    .flatMap((node) =>
      node.kind === 'call' && node.name === '=' && node.args.every(walk.isColumn) ? node.args : [],
    );
  const mayReachKey = new Set([
    ...items.map((item) => `${item.alias}.${distributionOf(item)?.key?.name}`),
    ...joined.flatMap(originsOf).map(walk.idOf),
  ]);
  // Any column of a view may be a distribution column.
  const views = items.filter(
    (item) => distributionOf(item)?.kind === 'sharded' && !distributionOf(item)?.key,
  );
  const isSuspect = (column: walk.AnyColumn): boolean =>
    mayReachKey.has(walk.idOf(column)) || views.some(({ alias }) => alias === column.alias);

  const rewrite = walk.rewriter((node) => {
    if (node.kind !== 'call' || !COMPARISONS.includes(node.name)) return node;
    const args = node.args.map((arg, i) =>
      originsOf(arg).some(isSuspect) && isFar(node.args[1 - i], arg.type, longest)
        ? disguised(arg)
        : arg,
    );
    return args.every((arg, i) => arg === node.args[i]) ? node : { ...node, args };
  });
  return walk.mapSelects(statement, (select) => walk.mapExpressions(select, rewrite));
}

/** Whether an expression is a constant that may not fit a key of this type and length. */
function isFar(expr: SqlExpr, { kind, bits = 64 }: core.ValueType, longest: number): boolean {
  if (expr.kind === 'subquery' || walk.readingsOf(expr).length) return false;
  if (!isValue(expr)) return kind === 'integer' || longest < Infinity;
  const isInRange = (text: string): boolean =>
    /^-?\d+$/.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text);
  const fits = (text: string): boolean =>
    longest > 0 &&
    (kind === 'integer' ? isInRange(text) : kind !== 'text' || [...text].length <= longest);
  return !core.ask(paramOf<unknown>(expr), (value) => [value].flat().map(String).every(fits));
}
