// What a rollup is made of in the database.
//
//   cells   A row for each period and combination of keys, at three levels: UTC day, UTC month
//           and all time. A period goes by its middle, so 3 May is `05-03 12:00Z`.
//   log     The changes that are not yet in the cells, by day. Removed rows count as negative.
//   state   What the capture layer, in libs/capture, needs to tell whether they can be trusted.
//
// Applications have these in their databases and in their migrations. A change to what they hold,
// or to the arguments of their functions, needs a new FORMAT.
import { createHash } from 'node:crypto';
import type { Column } from '@lib/core';
import {
  hasExactSum,
  type Rollup,
  type RollupField,
  type Statistic,
} from '../../../rollups/rollup.js';
import { list, quote, quotePath } from '../quoting.js';
import { cast } from '../values.js';

const FORMAT = 2;

type Part = 'cells' | 'log' | 'state' | 'check' | 'pieces';

export type Level = 'day' | 'month' | 'all';

/** A column of the cells and of the log that holds a number or an extreme. */
export interface Total {
  readonly name: string;
  /** What makes it from the totals of smaller groups. */
  readonly merge: 'sum' | 'min' | 'max';
  /** Its aggregate over `rowsOf` the table. */
  readonly ofRows: string;
  /** Its value for one of those rows, which counts `weight` times. */
  ofRow(weight: string): string;
}

/** From an instant to UTC's wall clock, or back. */
export const utc = (time: string): string => `(${time} AT TIME ZONE INTERVAL '0')`;

const middle = (unit: Level, half: string, wallClock: string): string =>
  utc(`(date_trunc('${unit}', ${wallClock}) + INTERVAL '${half}')`);
export const dayOf = (instant: string): string => middle('day', '12 hours', utc(instant));
export const monthOf = (instant: string): string => middle('month', '372 hours', utc(instant));

/** A period for the unique index, where nulls would all differ. No period's middle is midnight. */
export const slotOf = (at: string): string => `COALESCE(${at}, TIMESTAMPTZ 'epoch')`;

const digest = (text: string, length: number): string =>
  createHash('sha256').update(text).digest('hex').slice(0, length);

/** Names have at most 63 bytes, and the longest suffix takes 12 of them. */
export function prefixOf(table: string, name: string, stem = 'rollup'): string {
  const full = `${stem}_${table}_${name}`;
  if (/^\w{1,51}$/.test(full) && full === full.toLowerCase()) return full;
  return `${full.toLowerCase().replace(/\W/g, '_').slice(0, 42)}_${digest(full, 8)}`;
}

/** The names and the columns of one rollup, as SQL. */
export class Layout {
  readonly prefix: string;
  /** The format and a hash of the definition. It is the comment on each of the tables. */
  readonly label: string;
  /** From the finest. */
  readonly levels: readonly Level[];
  /** With `at`, they tell the cells of a level apart. */
  readonly keys: readonly string[];
  readonly totals: readonly Total[];

  /** `schema` is quoted. Without one, names are looked up in the search path, as the table's is. */
  constructor(
    readonly rollup: Rollup,
    readonly location: readonly string[],
    private readonly schema = quotePath(location.slice(0, -1)),
  ) {
    const { name, time, keys, values, table } = rollup;
    this.prefix = prefixOf(location[location.length - 1], name);
    this.levels = time ? ['day', 'month', 'all'] : ['all'];
    this.keys = [...keys.map((key) => this.keyOf(key)), ...(table.deletedAt ? ['deleted'] : [])];
    this.totals = [
      { name: 'n', merge: 'sum', ...counting() },
      { name: 'odd', merge: 'sum', ...counting('is_odd') },
      ...values.flatMap((value) => this.totalsOf(value)),
    ];
    const definition = [[time], [table.deletedAt], keys, values].map((role) =>
      role.map((field) => field && [storedIn(field), field.type.kind, microsPerUnit(field)]),
    );
    const hash = digest(JSON.stringify([time?.storage?.as, definition]), 16);
    this.label = `rollup, format ${FORMAT}, definition ${hash}`;
  }

  /** The table that is rolled up. */
  get table(): string {
    return this.inSchema(quote(this.location[this.location.length - 1]));
  }

  name(part: Part): string {
    return this.inSchema(`${this.prefix}_${part}`);
  }

  keyOf(column: Column): string {
    return `key_${this.rollup.keys.indexOf(column) + 1}`;
  }

  totalOf(statistic: Statistic | 'value', column: Column): string {
    return `${statistic}_${this.rollup.values.indexOf(column) + 1}`;
  }

  /** Null-safe, and short however long the keys are. JSON's text depends on no setting. */
  hashOf(alias: string): string {
    const keys = `jsonb_build_array(${list(this.keys.map((key) => `${alias}.${key}`))})`;
    return `sha256(convert_to(${cast(keys, 'text')}, 'UTF8'))`;
  }

  /** A row's time as an instant. A date, and a time without a zone, are kept as if in UTC. */
  timeOf(row: string): string {
    const { time } = this.rollup;
    if (!time) return cast('NULL', 'timestamptz');
    const stored = `${row}.${quote(time.name)}`;
    if (time.type.kind === 'date') return utc(cast(stored, 'timestamp'));
    return time.storage ? utc(stored) : stored;
  }

  /** Whether a row's time is in a range, written so that an index can serve it. */
  isBetween(row: string, starts: string, ends: string): string {
    const time = this.rollup.time as Column;
    const stored = `${row}.${quote(time.name)}`;
    const bound = (instant: string): string =>
      time.type.kind === 'date' || time.storage ? utc(instant) : instant;
    return `${stored} >= ${bound(starts)} AND ${stored} < ${bound(ends)}`;
  }

  /** Whether a row belongs to no day. */
  isUndated(row: string): string {
    if (!this.rollup.time) return 'TRUE';
    const stored = `${row}.${quote(this.rollup.time.name)}`;
    return `(${stored} IS NULL OR ${stored} IN ('infinity', '-infinity'))`;
  }

  /** The columns that the totals are made of, after `at` and the keys. */
  get inputs(): string[] {
    return ['is_odd', ...this.rollup.values.map((value) => this.totalOf('value', value))];
  }

  /**
   * Selects `at`, the keys and the inputs of the rows in `from`, which must be called `t`. A reader
   * knows that the table has no odd amount, and says so with `isSound` to spare the test.
   */
  rowsOf(from: string, at = dayOf(this.timeOf('t')), isSound = false): string {
    const { keys, values, table } = this.rollup;
    const amounts = values.map((value) => amountOf(storedIn(value), value, isSound));
    const odd = amounts.flatMap(({ isOdd }) => isOdd ?? []);
    const columns = list(
      `${at} AS at`,
      keys.map((key) => `${plain(storedIn(key), key)} AS ${this.keyOf(key)}`),
      table.deletedAt ? `${storedIn(table.deletedAt)} IS NOT NULL AS deleted` : [],
      `${odd.join(' OR ') || 'FALSE'} AS is_odd`,
      amounts.map(({ value }, i) => `${value} AS ${this.totalOf('value', values[i])}`),
    );
    return `SELECT ${columns} FROM ${from}`;
  }

  /** Selects `at`, the keys and the totals of what `rowsOf` selects. */
  groupsOf(rows: string, totals = this.totals): string {
    const columns = totals.map((total) => `${total.ofRows} AS ${total.name}`);
    const groups = list('at', this.keys);
    return `SELECT ${list(groups, columns)} FROM (${rows}) r GROUP BY ${groups}`;
  }

  private inSchema(name: string): string {
    return this.schema ? `${this.schema}.${name}` : name;
  }

  private totalsOf(column: Column): Total[] {
    const value = this.totalOf('value', column);
    const total = (statistic: Statistic, how: Pick<Total, 'ofRows' | 'ofRow'>): Total => ({
      name: this.totalOf(statistic, column),
      merge: statistic === 'count' ? 'sum' : statistic,
      ...how,
    });
    const sum = total('sum', {
      ofRows: cast(`sum(${value})`, 'numeric'),
      ofRow: (weight) => `${cast(value, 'numeric')} * ${weight}`,
    });
    return [
      total('count', counting(`${value} IS NOT NULL`)),
      ...(hasExactSum(column) ? [sum] : []),
      total('min', { ofRows: `min(${value})`, ofRow: () => value }),
      total('max', { ofRows: `max(${value})`, ofRow: () => value }),
    ];
  }
}

const counting = (condition?: string): Pick<Total, 'ofRows' | 'ofRow'> => ({
  ofRows: condition ? `count(*) FILTER (WHERE ${condition})` : 'count(*)',
  ofRow: (weight) => (condition ? `CASE WHEN ${condition} THEN ${weight} ELSE 0 END` : weight),
});

/** A field of the row `t`. */
const storedIn = ({ name, formula }: RollupField): string => formula?.sql ?? `t.${quote(name)}`;

const microsPerUnit = ({ storage }: Column): number | undefined =>
  storage?.as === 'number' ? storage.microsPerUnit : undefined;

/** An enum is kept as text, so that no table of ours stands in the way of replacing its type. */
const plain = (stored: string, { type }: Column): string =>
  type.kind === 'enum' ? cast(stored, 'text') : stored;

/**
 * A value as it is summed. An odd one, such as NaN, could never be taken out of a sum again. So it
 * is left out and counted, and the rollup is not used while the table holds any.
 */
function amountOf(
  stored: string,
  column: Column,
  isSound: boolean,
): { value: string; isOdd?: string } {
  const { type, storage } = column;
  const unless = (isOdd: string, value: string) => ({
    isOdd,
    value: `CASE WHEN NOT ${isOdd} THEN ${value} END`,
  });
  if (type.kind === 'decimal' && !isSound) {
    return unless(`(abs(${cast(stored, 'numeric')}) >= 'Infinity')`, stored);
  }
  if (type.kind !== 'duration') return { value: stored };
  const micros = storage
    ? `${cast(stored, 'numeric')} * ${microsPerUnit(column)}`
    : `date_part('epoch', ${stored}) * 1000000`;
  return unless(`(abs(${micros}) >= 9e18)`, cast(micros, 'int8'));
}
