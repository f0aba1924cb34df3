// Makes a question's measures of a rollup's totals.
import * as core from '@lib/core';
import type { Aggregate as Measure, Column, Expr, Ref } from '@lib/core';
import { ColumnSet, measure, newColumn } from '../logical/columns.js';
import type { Definition } from '../logical/nodes.js';
import { inFields, keptFromNullBy } from './fields.js';
import type { Needs } from './needs.js';
import { hasExactSum, type Statistic } from './rollup.js';

const STATISTICS: readonly Statistic[] = ['count', 'sum', 'min', 'max'];

const calculate = (name: 'add' | 'subtract' | 'multiply', a?: Expr, b?: Expr): Expr | undefined =>
  a && b && core.call(name, core.DECIMAL, a, b);

const isConstant = (expr: Expr): boolean => expr.kind === 'literal' && !core.isNullLiteral(expr);

/** Collects the totals that are read, and the measures that add them up. */
export class Totals {
  /** A count without a column counts rows. */
  readonly read: { readonly statistic: Statistic; readonly column?: Column }[] = [];
  readonly columns: Ref[] = [];
  readonly notNull = new Set<Column>();
  private readonly sums = new ColumnSet<Measure>();

  constructor(private readonly needs: Needs) {
    this.columnOf('count');
  }

  get measures(): Definition<Measure>[] {
    return this.sums.definitions;
  }

  /** Whether any row passes `filter`, with a value in `column` if that is given. */
  hasRows(column?: Column, filter: Expr = core.TRUE): Expr {
    return core.test('>', this.merged('count', column, filter), core.int(0));
  }

  /** What it gives for a measure that the rollup cannot answer is never used. */
  valueOf({ name, args, filter, distinct, grain, type }: Measure): Expr {
    const { needs } = this;
    for (const path of grain) needs.refuseToMany(path, 'a measure');
    const passes = needs.addValue(filter, 'a measure');
    const statistic = STATISTICS.find((each) => each === name);
    if (statistic && !distinct) return core.retype(this.ofValue(statistic, args[0], passes), type);
    return this.refuse(
      'a rollup has only counts, sums, averages and extremes, without distinct. Ask for the ' +
        'other measures in a request of their own',
    );
  }

  private ofValue(statistic: Statistic, given: Expr | undefined, filter: Expr): Expr {
    if (!given) return this.merged('count', undefined, filter);
    const { needs } = this;
    const value = inFields(given, needs.rollup.values);
    const column = this.valueIn(value);
    const unlessEmpty = (sum: Expr, counted?: Column): Expr =>
      core.when(this.hasRows(counted, filter), sum);

    if (column && statistic !== 'sum') return this.merged(statistic, column, filter);
    if (column && hasExactSum(column)) {
      return unlessEmpty(this.merged('sum', column, filter), column);
    }
    if (column) {
      return this.refuse(
        `sums of '${needs.nameOf(column)}' cannot be added and subtracted exactly. Store it as a ` +
          "decimal, or add a computed field that casts it to one to the rollup's values",
      );
    }
    if (statistic === 'count' || statistic === 'sum') {
      const counted = this.nullWith(value);
      const sum = this.sumOf(value, counted, filter);
      if (sum) {
        return statistic === 'sum'
          ? unlessEmpty(sum, counted)
          : this.merged('count', counted, filter);
      }
    }
    const own = value.kind === 'column' && !value.path.length ? value.column : undefined;
    if (statistic === 'count') {
      const isKey = own && needs.rollup.table.key.includes(own);
      const isCounted = isKey ? core.TRUE : needs.addValue(core.isPresent(given), 'a measure');
      return this.merged('count', undefined, core.and([filter, isCounted]));
    }
    return this.refuse(
      own
        ? `the request measures '${needs.nameOf(own)}', which is not one of the rollup's values. ` +
            'Add it to them'
        : "the request measures a computed or related value, which is not one of the rollup's " +
            "values. Make it a computed field of the table's own columns, and add that to them",
    );
  }

  /**
   * The sum of a value from the sums of its parts, as in `sum(a + 2 * b) = sum(a) + 2 * sum(b)`.
   * That holds only where all parts count in the same rows: those in which `counted` is not null,
   * or else all of them.
   */
  private sumOf(value: Expr, counted: Column | undefined, filter: Expr): Expr | undefined {
    if (!hasExactSum(value)) return undefined;
    const count = (column?: Column): Expr => this.merged('count', column, filter);
    const sum = (column: Column): Expr =>
      core.call('coalesce', core.DECIMAL, this.merged('sum', column, filter), core.int(0));
    if (isConstant(value)) return calculate('multiply', value, count(counted));

    const column = this.valueIn(value);
    if (column) {
      const constrained = column === counted ? [] : keptFromNullBy(value);
      constrained?.forEach((each) => this.notNull.add(each));
      return constrained && sum(column);
    }
    if (value.kind !== 'call' || value.args.length !== 2) return undefined;
    const [a, b] = value.args;
    const sumOf = (part: Expr): Expr | undefined => this.sumOf(part, counted, filter);
    switch (value.name) {
      case 'add':
      case 'subtract':
        return calculate(value.name, sumOf(a), sumOf(b));
      case 'multiply':
        if (isConstant(a)) return calculate('multiply', a, sumOf(b));
        return isConstant(b) ? calculate('multiply', sumOf(a), b) : undefined;
      case 'coalesce': {
        const first = this.valueIn(a);
        if (!first || !isConstant(b)) return undefined;
        const nulls = calculate('subtract', count(), count(first));
        return calculate('add', sum(first), calculate('multiply', b, nulls));
      }
      default:
        return undefined;
    }
  }

  /** The rollup's value that an expression is null with, if it reads no other. */
  private nullWith(value: Expr): Column | undefined {
    const columns = core.distinctExprs(core.collect([value], 'column'));
    const isStrict = core.collect([value], 'call').every(({ name }) => name !== 'coalesce');
    return columns.length === 1 && isStrict ? this.valueIn(columns[0]) : undefined;
  }

  private valueIn(expr: Expr): Column | undefined {
    const isOwn = expr.kind === 'column' && !expr.path.length;
    return isOwn && this.needs.rollup.values.includes(expr.column) ? expr.column : undefined;
  }

  private refuse(reason: string): Expr {
    this.needs.refuse(reason);
    return core.NULL;
  }

  /** A total over the cells that pass `filter`. */
  private merged(statistic: Statistic, column: Column | undefined, filter: Expr): Ref {
    const name = statistic === 'count' ? 'sum_or_zero' : statistic;
    return this.sums.add(measure(name, [this.columnOf(statistic, column)], filter), statistic);
  }

  private columnOf(statistic: Statistic, column?: Column): Ref {
    const index = this.read.findIndex((it) => it.statistic === statistic && it.column === column);
    if (index >= 0) return this.columns[index];
    const type = column && statistic !== 'count' ? column.type : core.INTEGER;
    const ref = newColumn(type, column ? `${statistic}_${column.name}` : 'n');
    this.read.push({ statistic, column });
    this.columns.push(ref);
    return ref;
  }
}
