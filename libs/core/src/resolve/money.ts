// A sum of euros and yen is no amount. So a measure of money also finds the least and the greatest
// of its rows' currencies, and has a value only where they are the same.
import { and, call, nullOf, test, text, when } from '../model/build.js';
import type { Aggregate, Expr } from '../model/expr.js';
import { TEXT } from '../model/types.js';
import { childrenOf, collect, distinctExprs } from '../model/walk.js';
import type { Money } from './context.js';

/** Null where there is no amount. A null currency is one of its own, which no aggregate skips. */
export function currencyOfAmount({ stored, currency }: Money): Expr {
  const code = call('coalesce', TEXT, currency, text(''));
  return call('if', TEXT, test('is_null', stored), nullOf(TEXT), code);
}

/** `measure`, or null where the amounts that it is taken over are in more than one currency. */
export function inOneCurrency(measure: Expr, amounts: readonly Money[]): Expr {
  const [rows] = collect([measure], 'aggregate');
  if (!rows || !amounts.length) return measure;
  const { grain } = rows;
  const checks = amounts.map((money) => {
    const extreme = (name: 'min' | 'max'): Aggregate => ({
      ...{ kind: 'aggregate', type: TEXT, size: 1, distinct: false, order: [] },
      name,
      grain,
      args: [currencyOfAmount(money)],
      filter: rows.filter,
      checksCurrency: true,
    });
    return test('same', extreme('min'), extreme('max'));
  });
  return when(and(checks), measure);
}

/** The checks that the measures in a value make of its own row's currencies. */
export function currencyChecksIn(value: Expr): Expr[] {
  if (value.kind === 'window') return [];
  const parts = childrenOf(value);
  const isCheck = parts.some((part) => part.kind === 'aggregate' && part.checksCurrency);
  return isCheck ? [value] : distinctExprs(parts.flatMap(currencyChecksIn));
}
