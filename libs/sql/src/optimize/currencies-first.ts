// Groups by the currency first, so that it is read once for each group and not for each row. What
// is left below is plain sums and counts, which a rollup can give.
//
//   Aggregate: total = sum(cents * unit(currency)), least = min(currency where cents is not null)
//     Scan sale
//
// becomes
//
//   Aggregate: total = sum(part), least = min(used)
//     Project part = cents * unit(currency), used = if(amounts > 0, currency)
//       Aggregate by currency: cents = sum(cents), amounts = count(cents)
//         Scan sale
import * as core from '@lib/core';
import type { Aggregate as Measure, Expr } from '@lib/core';
import { columnFor, ColumnSet, columnsIn, define, keep, measure } from '../logical/columns.js';
import { canMerge, regroup } from '../logical/grouping.js';
import { aggregate, project } from '../logical/nodes.js';
import { isSelection, needsItsRow } from '../logical/properties.js';
import { groupingPass } from './pass.js';

const { int, isPresent, when } = core;

export const currenciesFirst = groupingPass('currencies-first', (grouping) => {
  const { rows, values, measures } = grouping;
  const checks = measures.filter((each) => each.checksCurrency).map(partsOf);
  const currencies = core.distinctExprs(checks.map(({ code }) => storedForm(code)));
  const suits = (value: Expr): boolean => !needsItsRow(value) && !core.toManyPaths([value]).length;
  if (!currencies.length || !currencies.every(suits)) return undefined;
  if (!isSelection(rows) || !canMerge(grouping)) return undefined;

  const [keys, parts] = [new ColumnSet(), new ColumnSet<Measure>()];
  for (const value of [...values, ...currencies]) keys.add(value);
  const prints = currencies.map(core.fingerprint);
  const ofGroup = (expr: Expr): Expr =>
    prints.includes(core.fingerprint(expr)) ? keys.find(expr) : core.mapChildren(expr, ofGroup);
  const isOfCurrency = (expr: Expr): boolean =>
    !core.contains(ofGroup(expr), ({ kind }) => !['call', 'literal', 'ref'].includes(kind));

  /** A measure's value for the rows of one group and currency. */
  function inOneCurrency(each: Measure): Expr {
    const { name, args, filter, grain } = each;
    const part = (of: Measure['name'], value: Expr): Expr =>
      parts.add({ ...measure(of, [value], filter), grain }, of);
    if (each.checksCurrency) {
      const { amount, code } = partsOf(each);
      return when(core.test('>', part('count', amount), int(0)), ofGroup(code));
    }
    const [amount, unit] =
      args[0]?.kind === 'call' && args[0].name === 'multiply' ? args[0].args : [];
    if (!unit || !isOfCurrency(unit) || !isUnit(unit)) return parts.add(each, name);
    if (name === 'count') return when(isPresent(ofGroup(unit)), part('count', amount), int(0));
    return core.call('multiply', each.type, part(name, amount), ofGroup(unit));
  }

  const finer = new Map(measures.map((each) => [each, define(inOneCurrency(each), each.name)]));
  const groups = aggregate(rows, keys.definitions, parts.definitions);
  return regroup(grouping, {
    rel: project(groups, [...columnsIn(keys.definitions).map(keep), ...finer.values()]),
    valueFor: (value) => keys.find(value),
    partOf: (each) => columnFor(finer, each).column,
  });
});

/** A check of currencies is the extreme of `if(amount is null, null, code)`. */
function partsOf({ args: [checked] }: Measure): { amount: Expr; code: Expr } {
  const [lacksAmount, , code] = core.childrenOf(checked);
  const [amount] = core.childrenOf(lacksAmount);
  return { amount, code };
}

const TIDYING: readonly core.PrimitiveName[] = ['coalesce', 'upper', 'trim', 'to_text'];

/** A currency as its column holds it, which is how a rollup has it as a key. */
function storedForm(code: Expr): Expr {
  const isTidied = code.kind === 'call' && TIDYING.includes(code.name);
  const isOfOneValue = isTidied && code.args.slice(1).every(({ kind }) => kind === 'literal');
  return isOfOneValue ? storedForm(code.args[0]) : code;
}

/** Whether a value is a choice among positive decimals, which keep the order of amounts. */
function isUnit(value: Expr): boolean {
  if (value.kind === 'call') return value.name === 'if' && value.args.slice(1).every(isUnit);
  if (value.kind !== 'literal' || value.param || value.type.kind !== 'decimal') return false;
  return value.value === null || Number(value.value) > 0;
}
