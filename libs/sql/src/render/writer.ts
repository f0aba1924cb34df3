import * as core from '@lib/core';
import type { Column } from '@lib/core';
import { outputName, test } from '../ast/build.js';
import type {
  SqlAggregate,
  SqlCall,
  SqlExpr,
  SqlFragment,
  SqlSort,
  Subquery,
  WindowCall,
} from '../ast/expr.js';
import { containsSql } from '../ast/expr.js';
import type { Backend } from '../backend.js';
import type { AggregateWriter, Dialect, RenderContext } from '../dialects/dialect.js';
import { marker, Sql } from '../sql.js';
import { Parts } from './parts.js';
import { SelectWriter } from './select.js';

export interface SortTerm {
  readonly by: string;
  readonly descending: boolean;
  readonly nullsLast: boolean;
}

const COMPARING = ['=', '<', '<=', '>', '>=', 'in', 'nullif', 'greatest', 'least'];

const varies = ({ kind }: SqlExpr): boolean => kind !== 'literal' && kind !== 'call';
const isTextual = ({ type }: SqlExpr): boolean => core.isOneOf(type, core.TEXTS);
const hasCollation = (node: SqlExpr): boolean =>
  isTextual(node) && varies(node) && node.kind !== 'aggregate';

/** Turns expressions into SQL. Names come from metadata alone, and every value is bound. */
export class Writer implements RenderContext {
  readonly dialect: Dialect;
  readonly isDistributed?: boolean;
  readonly encoding?: string;
  readonly parts: Parts;
  readonly selects: SelectWriter = new SelectWriter(this);
  /** Whether any of the application's own SQL has been written. */
  hasForeignSql = false;
  readonly columns = new Set<Column>();
  private hasSubqueries = false;
  private readonly origins = new Set<string>();
  private readonly values: unknown[] = [];
  private readonly written = new Map<SqlExpr, string>();

  constructor(
    readonly backend: Backend,
    readonly writtenTable?: core.Table,
  ) {
    this.dialect = backend.dialect;
    this.isDistributed = backend.isDistributed;
    this.encoding = backend.encoding;
    this.parts = new Parts(backend.limits);
  }

  /** Takes a text whose parts have been written out. */
  withValues(text: string): Sql {
    return new Sql(text, this.values, this.hasSubqueries, [...this.origins]);
  }

  bind(value: unknown): string {
    return marker(this.values.push(value) - 1);
  }

  readonly write = (expr: SqlExpr): string =>
    expr.kind === 'call' ? this.collated(expr, expr) : this.uncollated(expr);

  stored(expr: SqlExpr): { column: Column; sql: string } | undefined {
    if (expr.kind !== 'table-column') return undefined;
    const { alias, column, sources } = expr;
    if (!sources) this.columns.add(column);
    if (column.query) {
      this.hasForeignSql = this.hasSubqueries = true;
      this.origins.add(`virtual column '${column.name}'`);
    }
    const sql = column.query
      ? `(${column.query(alias)})`
      : `${alias}.${this.dialect.quote(column.name)}`;
    return { column, sql };
  }

  /** Terms that put nulls last, in the plainest way, so that an index can serve where possible. */
  sortTerms(order: readonly SqlSort[], isInList = false): SortTerm[] {
    const { dialect } = this;
    const { hasNullsLast } = dialect;
    return order.flatMap(({ by, descending, hasNoNulls }) => {
      // A constant sorts nothing, and may be read as a position.
      if (!containsSql(by, varies)) return [];
      const sql = this.write(by);
      const term = { by: dialect.sortKey?.(sql, by, this) ?? sql, descending, nullsLast: false };
      // Where NULLS LAST is missing, null is the least value, except to MariaDB's GROUP_CONCAT.
      const isSure = !!hasNoNulls || (by.kind === 'table-column' && !by.nullable);
      const isPlain = isSure || (descending && !hasNullsLast);
      if (isPlain && !isInList) return [term];
      if (hasNullsLast) return [{ ...term, nullsLast: true }];
      // Not IS NULL: MySQL makes that a constant where it can, which upsets a GROUP_CONCAT's order.
      return [
        { by: this.write(test('same', by, core.NULL)), descending: false, nullsLast: false },
        term,
      ];
    });
  }

  orderBy(order: readonly SqlSort[], isInList = false): string {
    const terms = this.sortTerms(order, isInList).map(
      ({ by, descending, nullsLast }) =>
        by + (descending ? ' DESC' : '') + (nullsLast ? ' NULLS LAST' : ''),
    );
    return terms.length ? ` ORDER BY ${terms.join(', ')}` : '';
  }

  /**
   * Text that comes from no column would take the connection's collation, so it is given one.
   * `whole` is the expression that would lend it a column's collation, if it held a column.
   */
  private collated(value: SqlExpr, whole: SqlExpr): string {
    const { dialect } = this;
    const text = this.uncollated(value);
    const lacksOne = dialect.collate && isTextual(value) && !containsSql(whole, hasCollation);
    return lacksOne ? dialect.collate!(text) : text;
  }

  private uncollated(expr: SqlExpr): string {
    return core.once(this.written, expr, () => this.parts.shorten(this.node(expr)));
  }

  private node(expr: SqlExpr): string {
    this.hasSubqueries ||= expr.kind === 'exists' || expr.kind === 'subquery';
    this.dialect.vet?.(expr);
    switch (expr.kind) {
      case 'literal':
        if (!expr.constant) return this.dialect.literal(expr, this);
        return Number(expr.value) < 0 ? `(${String(expr.value)})` : String(expr.value);
      case 'table-column': {
        const { column, sql } = this.stored(expr)!;
        return expr.type.kind === 'opaque' ? sql : this.dialect.read(sql, column, this);
      }
      case 'output-column':
        return `${expr.alias}.${outputName(expr.position)}`;
      case 'call':
        return this.call(expr);
      case 'fragment':
        return this.fragment(expr);
      case 'aggregate':
        return this.aggregate(expr);
      case 'window':
        return this.window(expr);
      case 'exists': {
        const better = this.dialect.respell?.(expr);
        if (better) return this.write(better);
        const exists = `EXISTS (${this.selects.select(expr.select)})`;
        return expr.negated ? `(NOT ${exists})` : exists;
      }
      case 'subquery':
        return this.subquery(expr);
    }
  }

  private call(call: SqlCall): string {
    const argument = (arg: SqlExpr, i: number): string => {
      // The first side of a comparison decides its collation, unless another side has a column's.
      if (i === 0 && COMPARING.includes(call.name)) return this.collated(arg, call);
      // Part of a text takes the collation of the whole.
      return isTextual(call) ? this.uncollated(arg) : this.write(arg);
    };
    return this.dialect.primitives[call.name](call.args.map(argument), call, this);
  }

  private fragment(fragment: SqlFragment): string {
    const { strings, args, origin } = fragment;
    if (origin) this.origins.add(origin);
    this.hasForeignSql ||= !fragment.isDialects;
    const sql = `(${strings.reduce((text, next, i) => text + this.write(args[i - 1]) + next)})`;
    return (isTextual(fragment) && this.dialect.foreignText?.(sql)) || sql;
  }

  private aggregate(aggregate: SqlAggregate): string {
    const { name, args, distinct, order = [], filter } = aggregate;
    const parts = {
      aggregate,
      args: args.map(this.write),
      distinct: distinct ? 'DISTINCT ' : '',
      order: this.orderBy(order, true),
      filter: filter && this.write(filter),
    };
    return (this.dialect.aggregates[name] as AggregateWriter)(parts, this);
  }

  private window({ name, type, operand, partition, order, range }: WindowCall): string {
    const keys = partition.filter((key) => key.kind !== 'literal').map(this.write);
    const edge = (back: number | 'all'): string =>
      back ? `${back === 'all' ? 'UNBOUNDED' : back} PRECEDING` : 'CURRENT ROW';
    const rows = range
      ? ` ORDER BY ${this.write(range.by)} RANGE BETWEEN ${edge(range.back)} ` +
        `AND ${edge(range.until)}`
      : this.orderBy(order);
    const over = ((keys.length ? `PARTITION BY ${keys.join(', ')}` : '') + rows).trimStart();
    return this.dialect.windows[name](operand ? this.write(operand) : '', `OVER (${over})`, type);
  }

  private subquery({ statement: { ctes, select }, operand }: Subquery): string {
    const rows = `(${this.selects.ctes(ctes)}${this.selects.select(select)})`;
    return operand ? `(${this.write(operand)} IN ${rows})` : rows;
  }
}
