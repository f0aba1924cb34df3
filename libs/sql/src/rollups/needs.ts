// What a question needs of a rollup's keys and time, found by reading its expressions. Whatever is
// not known here to be the same for all rows of a cell is a misfit, and leaves the question to the
// scan. Each misfit says what the application could change.
import * as core from '@lib/core';
import type { Column, Expr, Path } from '@lib/core';
import { storedZone } from '../dialects/standard/columns.js';
import { inFields } from './fields.js';
import type { Cut, Rollup, TimeUse } from './rollup.js';

/** The zone at whose midnights the rollup's days begin. */
export const zoneOf = ({ time }: Rollup): string => (time && storedZone(time)) ?? 'UTC';

/** The part of a question that an expression is in. */
export type Part = 'the scope' | 'the filter' | 'a group' | 'a measure';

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

export const NEEDS_ROWS =
  'the request needs the rows themselves, where a rollup has only their totals. Ask for the ' +
  'totals in a request of their own';

export class Needs {
  /** Why the rollup cannot answer, if it cannot. */
  misfit?: string;
  readonly keys = new Set<Column>();
  private grain?: TimeUse<Expr>['grain'];
  private readonly zones = new Set<string>();
  private readonly cuts = new Map<string, Cut<Expr>>();
  private part: Part = 'the filter';

  constructor(readonly rollup: Rollup) {}

  get time(): TimeUse<Expr> | undefined {
    const { grain, zones, cuts } = this;
    return grain && { grain, zones: [...zones], cuts: [...cuts.values()] };
  }

  refuse(reason: string): void {
    this.misfit ??= reason;
  }

  /** A column as the application would name it in a rollup's options. */
  nameOf(column: Column): string {
    return (
      this.propertyThat((property) =>
        property.kind === 'column'
          ? property.column === column
          : property.links[0].owned && property.links[0].on.some(([own]) => own === column),
      ) ?? column.name
    );
  }

  /** A condition that every row must pass. One on the time limits what has to be read. */
  addCondition(condition: Expr, part: Part): Expr {
    this.part = part;
    const whole = inFields(condition, this.rollup.keys);
    for (const each of core.operandsOf('and', whole)) {
      if (!this.addComparison(each, true)) this.add(each);
    }
    return whole;
  }

  /** Like `addCondition`, it gives the expression with the rollup's computed keys in it. */
  addValue(given: Expr, part: Part): Expr {
    this.part = part;
    const value = inFields(given, this.rollup.keys);
    if (part === 'a group') core.toManyPaths([value]).forEach((path) => this.refuseToMany(path));
    this.add(value);
    return value;
  }

  refuseToMany(path: Path, part = this.part): void {
    const [{ link }] = path;
    const name = this.propertyThat((it) => it.kind === 'relation' && it.links[0] === link);
    this.refuse(
      `${part} goes through a to-many relation${name ? `, by '${name}'` : ''}, and a rollup has ` +
        'no single rows to follow it from. Keep what it needs in a column of the table, and add ' +
        'that to the rollup',
    );
  }

  private propertyThat(matches: (property: core.Property) => boolean): string | undefined {
    return [...this.rollup.table.properties].find(([, property]) => matches(property))?.[0];
  }

  private add(expr: Expr): void {
    if (this.addComparison(expr, false) || this.addCalendarUse(expr)) return;
    switch (expr.kind) {
      case 'column':
        return expr.path.length ? this.follow(expr.path) : this.addColumn(expr.column);
      case 'some':
      case 'related':
        if (core.contains(expr, ({ kind }) => kind === 'outer')) {
          this.refuse(
            `${this.part} compares related rows with their own row, which a rollup does not ` +
              'have. Keep the outcome in a column of the table, and add that to its keys',
          );
        }
        return this.follow([...expr.from, ...expr.path]);
      case 'literal':
      case 'call':
      case 'bucket':
      case 'not':
      case 'query':
        return core.childrenOf(expr).forEach((part) => this.add(part));
      case 'fragment':
        return this.refuse(
          `${this.part} holds the application's own SQL or query builder. Write it as a filter ` +
            'tree or an expression',
        );
      default:
        return this.refuse(NEEDS_ROWS);
    }
  }

  /** What lies behind a relation is the same for all rows with the same foreign key. */
  private follow(path: Path): void {
    const [{ link }] = path;
    const isByKeys = link.on.every(([own]) => this.rollup.keys.includes(own));
    if (link.list || (link.many && !isByKeys)) this.refuseToMany(path);
    else if (!link.owned && !isByKeys) {
      this.refuse(
        `${this.part} goes to ${link.to.name}, which holds the foreign key. Keep what it needs ` +
          "in a column of this table, and add that to the rollup's keys",
      );
    }
    for (const [own] of link.on) this.addColumn(own);
  }

  private addColumn(column: Column): void {
    const { keys, time, table } = this.rollup;
    if (keys.includes(column)) return void this.keys.add(column);
    if (column === time && column.type.kind === 'date') return void this.addTime('day');
    const name = this.nameOf(column);
    if (column === time) {
      return this.refuse(
        `${this.part} needs more of '${name}' than ranges and whole days. Use those, or make ` +
          "what it needs a computed field, and add that to the rollup's keys",
      );
    }
    const remedy =
      column.unique || (table.key.length === 1 && table.key[0] === column)
        ? 'It would make the rollup as large as the table, so use a column with few values'
        : column.type.kind === 'instant' && !time
          ? "Make it the rollup's time"
          : 'Add it to them, or add a computed field that is what it is needed for';
    this.refuse(`'${name}' is not one of the rollup's keys, and ${this.part} needs it. ${remedy}`);
  }

  private isTime(expr: Expr): boolean {
    const { time, keys } = this.rollup;
    return isOwnColumn(expr) && expr.column === time && !keys.includes(time);
  }

  private addTime(grain: TimeUse<Expr>['grain'], zone?: string): true {
    if (this.grain !== 'day') this.grain = grain;
    // Even in its own zone, a stored time that a clock change skips can belong to the next day.
    const fits = zone === 'UTC' && zoneOf(this.rollup) === 'UTC';
    if (zone && !fits && this.rollup.time?.type.kind === 'instant') this.zones.add(zone);
    return true;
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
      // A shift by days moves the days of one month into two.
      const isByMonth = of === 'months' && !expr.shift?.days;
      return this.addTime(isByMonth ? 'month' : 'day', expr.calendar.zone);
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
