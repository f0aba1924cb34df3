// What a question needs of a rollup, found by reading its expressions. Whatever is not known here
// to be the same for all rows of a cell is a misfit, and leaves the question to the scan.
import * as core from '@lib/core';
import type { Aggregate as Measure, Column, Expr, Path } from '@lib/core';
import { type Cut, hasExactSum, type Rollup, type Statistic, type TimeUse } from './rollup.js';

/** What a measure is made from: a total of the rollup, over the cells that pass `filter`. */
export interface Source {
  readonly statistic: Statistic;
  readonly column?: Column;
  readonly filter: Expr;
}

/** For each comparison `time <op> value`, whether the answer changes just after the value. */
const CHANGES_AFTER: Partial<Record<string, readonly boolean[]>> = {
  '>=': [false],
  '<': [false],
  '>': [true],
  '<=': [true],
  '=': [false, true],
};

const OF_THE_MONTH = ['year', 'month', 'months'];

const isOwnColumn = (expr: Expr): expr is core.ColumnRef =>
  expr.kind === 'column' && !expr.path.length;

const isConstant = (expr: Expr): boolean =>
  !core.contains(expr, ({ kind }) => kind !== 'literal' && kind !== 'call' && kind !== 'bucket');

/** Such a time means another instant whenever the zone's rules are corrected. */
const isInOtherZone = ({ storage }: Column): boolean =>
  storage?.as === 'wall-clock' && storage.zone !== 'UTC';

export class Needs {
  /** Why the rollup cannot answer, if it cannot. */
  misfit?: string;
  readonly keys = new Set<Column>();
  private grain?: TimeUse<Expr>['grain'];
  private readonly zones = new Set<string>();
  private readonly cuts = new Map<string, Cut<Expr>>();

  constructor(private readonly rollup: Rollup) {}

  get time(): TimeUse<Expr> | undefined {
    const { grain, zones, cuts } = this;
    return grain && { grain, zones: [...zones], cuts: [...cuts.values()] };
  }

  refuse(reason: string): void {
    this.misfit ??= reason;
  }

  /** A condition that every row must pass. One on the time limits what has to be read. */
  addCondition(condition: Expr): void {
    if (!this.addComparison(condition, true)) this.add(condition);
  }

  addKey(key: Expr): void {
    if (core.toManyPaths([key]).length) this.refuse('the request groups by a to-many relation');
    this.add(key);
  }

  addMeasure({ name, args, filter, distinct, grain }: Measure): Source {
    const [value] = args as (Expr | undefined)[];
    const statistic = (['count', 'sum', 'min', 'max'] as const).find((each) => each === name);
    this.add(filter);
    if (grain.length) this.refuse('the request measures a to-many relation');
    if (!statistic || distinct) {
      this.refuse('a rollup has only counts, sums, averages and extremes, without distinct');
    }
    const rows: Source = { statistic: 'count', filter };
    if (!statistic || !value) return rows;

    const column = isOwnColumn(value) ? value.column : undefined;
    if (column && this.rollup.values.includes(column)) {
      if (statistic === 'sum' && !hasExactSum(column)) {
        this.refuse(`sums of '${column.name}' cannot be added and subtracted exactly`);
      }
      if (statistic !== 'count' && isInOtherZone(column)) this.refuseZoneOf(column);
      return { statistic, column, filter };
    }
    if (statistic !== 'count') {
      const what = column ? `'${column.name}'` : 'a computed or related value';
      this.refuse(`the request measures ${what}, which is not one of the rollup's values`);
    }
    if (column && this.rollup.table.key.includes(column)) return rows;
    const isCounted = core.isPresent(value);
    this.add(isCounted);
    return { statistic: 'count', filter: core.and([filter, isCounted]) };
  }

  private add(expr: Expr): void {
    if (this.addComparison(expr, false) || this.addCalendarUse(expr)) return;
    switch (expr.kind) {
      case 'column':
        return expr.path.length ? this.follow(expr.path) : this.addColumn(expr.column);
      case 'some':
      case 'related':
        if (core.contains(expr, ({ kind }) => kind === 'outer')) {
          this.refuse('the request compares related rows with their own row');
        }
        return this.follow([...expr.from, ...expr.path]);
      case 'literal':
      case 'call':
      case 'bucket':
      case 'not':
      case 'query':
        return core.childrenOf(expr).forEach((part) => this.add(part));
      case 'fragment':
        return this.refuse("the request holds the application's own SQL or query builder");
      default:
        return this.refuse('the request needs the rows themselves');
    }
  }

  /** What lies behind a relation is the same for all rows with the same foreign key. */
  private follow([{ link }]: Path): void {
    for (const [own] of link.on) this.addColumn(own);
  }

  private addColumn(column: Column): void {
    const { keys, time } = this.rollup;
    if (keys.includes(column)) this.keys.add(column);
    else if (column !== time) this.refuse(`'${column.name}' is not one of the rollup's keys`);
    else if (column.type.kind === 'date') this.addTime('day');
    else this.refuse(`the request needs more of '${column.name}' than ranges and whole days`);
  }

  private isTime(expr: Expr): boolean {
    const { time, keys } = this.rollup;
    return isOwnColumn(expr) && expr.column === time && !keys.includes(time);
  }

  private addTime(grain: TimeUse<Expr>['grain'], zone = 'UTC'): true {
    const time = this.rollup.time as Column;
    if (isInOtherZone(time)) this.refuseZoneOf(time);
    if (this.grain !== 'day') this.grain = grain;
    if (zone !== 'UTC' && time.type.kind === 'instant') this.zones.add(zone);
    return true;
  }

  private refuseZoneOf({ name }: Column): void {
    this.refuse(`'${name}' is stored without a zone, and not in UTC`);
  }

  /** Takes in a comparison of the time with a constant, and says whether it was one. */
  private addComparison(expr: Expr, isRequired: boolean): boolean {
    if (expr.kind !== 'call' || !this.isTime(expr.args[0])) return false;
    if (expr.name === 'is_null') return this.addTime('month');
    const [time, at] = expr.args;
    const changes = CHANGES_AFTER[expr.name];
    if (!changes || !isConstant(at) || at.type.kind !== time.type.kind) return false;
    for (const isAfter of changes) {
      const isUpperEnd = expr.name === '=' ? isAfter : expr.name.startsWith('<');
      const bounds = isRequired ? (isUpperEnd ? 'until' : 'since') : undefined;
      this.cuts.set(`${core.fingerprint(at)} ${isAfter} ${bounds}`, { at, isAfter, bounds });
    }
    return this.addTime('month');
  }

  /** Takes in a value that depends only on the local day or month, and says whether it was one. */
  private addCalendarUse(expr: Expr): boolean {
    if (expr.kind === 'bucket') {
      const { of } = core.UNIT_SIZES[expr.unit as core.BucketUnit];
      if (of === 'micros' || !this.isTime(expr.operand)) return false;
      return this.addTime(of === 'months' ? 'month' : 'day', expr.calendar.zone);
    }
    if (expr.kind !== 'call') return false;
    const grain = OF_THE_MONTH.includes(expr.name) ? 'month' : 'day';
    const date = grain === 'month' ? expr.args[0] : expr;
    if (this.isTime(date)) return this.addTime(grain);
    if (date.kind !== 'call' || date.name !== 'local_date') return false;
    const [instant, zone] = date.args;
    if (!this.isTime(instant) || zone.kind !== 'literal') return false;
    return this.addTime(grain, zone.value as string);
  }
}
