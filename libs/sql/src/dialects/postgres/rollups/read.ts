// Reads a rollup: its cells, its log, and the pieces that correct them (see pieces.ts).
import { type Column, Zone } from '@lib/core';
import { outputName } from '../../../ast/build.js';
import type { SqlExpr } from '../../../ast/expr.js';
import { zoneOf } from '../../../rollups/needs.js';
import { type Cut, hasExtremes, type RollupReading } from '../../../rollups/rollup.js';
import type { RenderContext } from '../../dialect.js';
import { read } from '../columns.js';
import { list } from '../quoting.js';
import { cast } from '../values.js';
import { dayOf, Layout, monthOf, type Total, utc } from './layout.js';

/** A subquery that fails if the rollup cannot be trusted. */
export function readRollup(
  reading: RollupReading<SqlExpr>,
  location: readonly string[],
  context: RenderContext,
): string {
  return new Query(reading, new Layout(reading.rollup, location), context).write();
}

/** A zone as AT TIME ZONE takes it in a text, where an offset counts towards the west. */
function zoneName(name: string): string {
  const { fixedOffset, currentName } = Zone.named(name);
  if (fixedOffset === undefined) return currentName;
  if (!fixedOffset) return 'UTC';
  return `UTC${fixedOffset > 0 ? '-' : '+'}${currentName.slice(1)}`;
}

/** Each of its branches selects `at`, the keys and the totals. */
class Query {
  private readonly keys: readonly string[];
  private readonly totals: readonly Total[];
  /** Whether periods that do not fit are replaced, rather than corrected. */
  private readonly replaces: boolean;
  private readonly level: 'day' | 'month' | 'all';
  /** The name of the common table expression that holds the pieces. */
  private readonly pieces: string;

  constructor(
    private readonly reading: RollupReading<SqlExpr>,
    private readonly layout: Layout,
    private readonly context: RenderContext,
  ) {
    const { rollup, keys, totals, time } = reading;
    this.keys = keys.map((key) => layout.keyOf(key));
    this.totals = totals.map(({ statistic, column }) => {
      const name = column ? layout.totalOf(statistic, column) : 'n';
      return layout.totals.find((total) => total.name === name) as Total;
    });
    this.replaces = hasExtremes(reading);
    // A lost extreme is looked for again in its period, which should be a month and not all time.
    this.level = time?.grain ?? (this.replaces && rollup.time ? 'month' : 'all');
    this.pieces = `${layout.prefix}_pieces`;
  }

  write(): string {
    const { layout, reading, pieces } = this;
    const { time, rollup } = reading;
    const hasPieces = this.replaces || !!time?.zones.length || !!time?.cuts.length;
    const ctes = [
      `${layout.prefix}_sound AS MATERIALIZED (${this.check()})`,
      ...(hasPieces ? [`${pieces} AS MATERIALIZED (${this.findPieces()})`] : []),
    ];
    const branches = [
      this.stored('cells', `level = '${this.level}'`, this.level === 'month' ? 'days' : 'rows'),
      this.stored('log', 'TRUE', 'rows'),
      ...(hasPieces && this.level === 'month' ? [this.days()] : []),
      ...(hasPieces && rollup.time ? [reading.indexed ? this.byIndex() : this.inOnePass()] : []),
      ...(this.replaces ? [this.undated()] : []),
    ];

    const groups = [...(time ? ['at'] : []), ...this.keys];
    const columns = [
      ...(time ? [asStored('at', rollup.time as Column)] : []),
      ...this.keys,
      ...this.totals.map(({ name, merge }, i) => this.converted(`${merge}(${name})`, i)),
    ];
    const conditions = [
      `(SELECT is_sound FROM ${layout.prefix}_sound)`,
      ...this.ends('since').map((since) => `at >= ${since}`),
      ...this.ends('until').map((until) => `at <= ${until}`),
    ];
    const inner = list('at', this.keys, ...this.totals.map(({ name }) => name));
    return `WITH ${list(ctes)}
      SELECT ${list(columns.map((column, i) => `${column} AS ${outputName(i)}`))}
      FROM (${branches.join(' UNION ALL ')}) parts (${inner})
      WHERE ${conditions.join(' AND ')}
      ${groups.length ? `GROUP BY ${list(groups)}` : ''}`.replace(/\s*\n\s*/g, ' ');
  }

  /**
   * Selects `is_sound`, or fails. It names the tables as this session finds them. It reads the
   * table first, and so takes the locks in the same order as TRUNCATE.
   */
  private check(): string {
    const { layout, context } = this;
    const own = (['cells', 'log', 'state'] as const).map((part) => layout.name(part));
    const tables = cast(context.bind([layout.table, ...own]), 'regclass[]');
    const notNull = this.reading.notNull.map(({ name }) => name);
    // A migration may have allowed nulls since the entities were read. No label then matches.
    const label = notNull.length
      ? `(SELECT '${layout.label}' FROM pg_attribute
        WHERE attrelid = (${tables})[1] AND attname = ANY(${context.bind(notNull)})
        HAVING bool_and(attnotnull))`
      : `'${layout.label}'`;
    return `SELECT ${layout.name('check')}(${tables}, ${label}) AS is_sound
      WHERE NOT EXISTS (SELECT FROM ${layout.table} WHERE FALSE)`;
  }

  /** Durations are kept in microseconds. Other extremes are kept as the table stores them. */
  private converted(total: string, index: number): string {
    const { column } = this.reading.totals[index];
    const isStored = this.totals[index].merge !== 'sum' && column?.type.kind !== 'duration';
    return isStored ? read(total, column as Column, this.context) : total;
  }

  private cuts(bounds?: Cut<SqlExpr>['bounds']): string[] {
    const cuts = this.reading.time?.cuts.filter((cut) => !bounds || cut.bounds === bounds) ?? [];
    return cuts.map(({ at, isAfter }) => {
      const value = this.context.write(at);
      if (at.type.kind === 'date') return utc(cast(`${value} + ${Number(isAfter)}`, 'timestamp'));
      return isAfter ? `(${value} + INTERVAL '1 microsecond')` : value;
    });
  }

  /** Beyond these, no period is needed. Another zone's wall clock is less than a day away. */
  private ends(side: 'since' | 'until'): string[] {
    if (zoneOf(this.layout.rollup) === 'UTC') return this.cuts(side);
    const sign = side === 'since' ? '-' : '+';
    return this.cuts(side).map((cut) => `(${cut} ${sign} INTERVAL '24 hours')`);
  }

  private findPieces(): string {
    const zones = this.reading.time?.zones.map(zoneName) ?? [];
    const args = list(
      `'${this.level}'`,
      cast(this.context.bind(zones), 'text[]'),
      cast(`ARRAY[${list(this.cuts())}]`, 'timestamptz[]'),
      `GREATEST(${list("TIMESTAMPTZ '-infinity'", this.ends('since'))})`,
      `LEAST(${list("TIMESTAMPTZ 'infinity'", this.ends('until'))})`,
      String(this.replaces),
      cast(this.context.bind(zoneName(zoneOf(this.layout.rollup))), 'text'),
    );
    return `SELECT * FROM ${this.layout.name('pieces')}(${args})`;
  }

  private get isWanted(): string {
    return this.layout.rollup.table.deletedAt && !this.reading.withDeleted ? 'NOT deleted' : 'TRUE';
  }

  private has(source: string): string {
    return `EXISTS (SELECT FROM ${this.pieces} WHERE source = '${source}')`;
  }

  private isIn(source: string, instant: string): string {
    return `${instant} <@ (SELECT COALESCE(range_agg(tstzrange(starts, ends)), '{}')
      FROM ${this.pieces} WHERE source = '${source}')`;
  }

  /** The cells or the log, without the periods that pieces from `source` replace. */
  private stored(part: 'cells' | 'log', condition: string, source: 'days' | 'rows'): string {
    const totals = this.totals.map(({ name, merge }) =>
      part === 'log' && merge !== 'sum' ? `CASE WHEN n > 0 THEN ${name} END` : name,
    );
    const isKept = `CASE WHEN isfinite(at) THEN NOT ${this.isIn(source, 'at')}
      ELSE NOT ${this.has('undated')} END`;
    const conditions = [condition, this.isWanted, this.replaces ? isKept : 'TRUE'];
    return `SELECT ${list('at', this.keys, totals)} FROM ${this.layout.name(part)}
      WHERE ${conditions.filter((each) => each !== 'TRUE').join(' AND ') || 'TRUE'}`;
  }

  /** Adds the groups `g` in `from`, and takes them away at `counted`, where a cell has them. */
  private correcting(from: string, counted: string): string {
    const keys = this.keys.map((key) => `g.${key}`);
    const totals = this.totals.map(({ name }) => `g.${name}`);
    if (this.replaces) return `SELECT ${list('g.at', keys, totals)} FROM ${from}`;
    return `SELECT ${list('s.at', keys, ...totals.map((total) => `${total} * s.sign`))}
      FROM ${from}, LATERAL (VALUES (g.at, 1), (${counted}, -1)) s (at, sign)`;
  }

  /** The table's rows that pass a condition, grouped by `at` and the keys. */
  private counted(condition: string, at: string): string {
    const { layout } = this;
    const rows = layout.rowsOf(`${layout.table} t WHERE ${condition}`, at, true);
    const totals = this.totals.map((total) => `${total.ofRows} AS ${total.name}`);
    return `SELECT ${list('at', this.keys, totals)} FROM (${rows}) r
      WHERE ${this.isWanted} GROUP BY ${list('at', this.keys)}`;
  }

  private forEachPiece(source: string, groups: string): string {
    return `(SELECT * FROM ${this.pieces} WHERE source = '${source}') p, LATERAL (${groups}) g`;
  }

  private days(): string {
    const totals = this.totals.map(({ name, merge }) => `${merge}(${name}) AS ${name}`);
    const groups = `SELECT ${list('at', this.keys, totals)} FROM ${this.layout.name('cells')}
      WHERE level = 'day' AND at >= p.starts AND at < p.ends AND ${this.isWanted}
      ${this.replaces ? `AND NOT ${this.isIn('rows', 'at')}` : ''}
      GROUP BY ${list('at', this.keys)}`;
    return this.correcting(this.forEachPiece('days', groups), monthOf('g.at'));
  }

  /** The rows of a piece are all alike to the question, so its start can stand for their times. */
  private byIndex(): string {
    const { layout } = this;
    const at = `CASE WHEN p.is_mixed THEN ${layout.timeOf('t')} ELSE p.starts END`;
    const groups = this.counted(layout.isBetween('t', 'p.starts', 'p.ends'), at);
    return this.correcting(this.forEachPiece('rows', groups), dayOf('g.at'));
  }

  /** Without an index, the table is read once for all of the pieces, and only if there are any. */
  private inOnePass(): string {
    const time = this.layout.timeOf('t');
    const each = (value: string): string =>
      `ARRAY(SELECT ${value} FROM ${this.pieces} WHERE source = 'rows' ORDER BY starts)`;
    const start =
      `(${each('CASE WHEN NOT is_mixed THEN starts END')})[width_bucket(${time}, ` +
      `${each('starts')})]`;
    const condition = `${this.has('rows')} AND ${this.isIn('rows', time)}`;
    const groups = this.counted(condition, `COALESCE(${start}, ${time})`);
    return this.correcting(`(${groups}) g`, dayOf('g.at'));
  }

  private undated(): string {
    const { layout } = this;
    return this.counted(`${this.has('undated')} AND ${layout.isUndated('t')}`, layout.timeOf('t'));
  }
}

/** From an instant to the form in which the table stores its time. */
function asStored(instant: string, { type, storage }: Column): string {
  if (type.kind === 'date') return cast(utc(instant), 'date');
  return storage ? utc(instant) : instant;
}
