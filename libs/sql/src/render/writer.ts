import * as core from '@lib/core';
import type { Aggregate, AggregateName, Call, Column, Expr, Sort } from '@lib/core';
import type { AggregateWriter, Dialect, RenderContext } from '../dialects/dialect.js';
import type { Term, WindowCall } from '../plan/nodes.js';
import type { Target } from '../plan/planner.js';
import { termOf } from '../plan/terms.js';
import { marker, Sql } from '../sql.js';
import { LongParts } from './long-parts.js';
import { cellName, writeSelect } from './select.js';
import { TableCount } from './table-count.js';

export interface SortTerm {
  readonly by: string;
  readonly descending: boolean;
  readonly nullsLast: boolean;
}

const COMPARING = ['=', '<', '<=', '>', '>=', 'in', 'nullif', 'greatest', 'least'];

const varies = (node: Expr): boolean => node.kind !== 'literal' && node.kind !== 'call';
const isTextual = (expr: Expr): boolean => core.isOneOf(expr.type, core.TEXTS);
const hasCollation = (node: Expr): boolean =>
  (node.kind === 'planned' || node.kind === 'fragment') && isTextual(node);

/** Turns planned expressions into SQL. Names come from metadata alone, and every value is bound. */
export class Writer implements RenderContext {
  readonly dialect: Dialect;
  private readonly tables: TableCount;
  private readonly longParts: LongParts;
  private readonly values: unknown[] = [];
  private readonly written = new Map<Expr, string>();

  constructor(
    target: Target,
    /** The table of the UPDATE or DELETE that the SQL will be part of. */
    readonly writtenTable?: core.Table,
  ) {
    this.dialect = target.dialect;
    this.tables = new TableCount(target);
    this.longParts = new LongParts(target.limits);
  }

  /** Gives the whole text of a part of the statement, if it is within the limits. With `name`, it is that query's. */
  complete(text: string, name?: string): string {
    return this.tables.check(this.longParts.writeOut(text), name);
  }

  /** Takes what `complete` gave. */
  withValues(text: string): Sql {
    return new Sql(text, this.values);
  }

  bind(value: unknown): string {
    return marker(this.values.push(value) - 1);
  }

  readonly write = (expr: Expr): string =>
    expr.kind === 'call' ? this.collated(expr, this.writePart(expr)) : this.writePart(expr);

  stored(expr: Expr): { column: Column; sql: string } | undefined {
    const term = termOf(expr);
    if (term?.term !== 'stored') return undefined;
    const { alias, column } = term;
    return {
      column,
      sql: column.query
        ? `(${column.query(alias)})`
        : `${alias}.${this.dialect.quote(column.name)}`,
    };
  }

  /** `isPlain` picks the sorts that put nulls last unaided. A constant sorts nothing, and may be read as a position. */
  sortTerms(order: readonly Sort[], isPlain: (sort: Sort) => boolean = () => false): SortTerm[] {
    return order.flatMap((sort) => {
      if (!core.contains(sort.by, varies)) return [];
      const term = { by: this.write(sort.by), descending: sort.descending, nullsLast: false };
      if (isPlain(sort)) return [term];
      if (this.dialect.hasNullsLast) return [{ ...term, nullsLast: true }];
      // Not IS NULL: MySQL makes that a constant where it can, and a constant upsets the order of a GROUP_CONCAT.
      return [
        {
          by: this.write(core.test('same', sort.by, core.NULL)),
          descending: false,
          nullsLast: false,
        },
        term,
      ];
    });
  }

  orderBy(order: readonly Sort[]): string {
    const terms = this.sortTerms(order).map(
      ({ by, descending, nullsLast }) =>
        by + (descending ? ' DESC' : '') + (nullsLast ? ' NULLS LAST' : ''),
    );
    return terms.length ? ` ORDER BY ${terms.join(', ')}` : '';
  }

  /** Text that comes from no column would otherwise take the connection's collation. `whole` is what it is part of. */
  private collated(value: Expr, text: string, whole = value): string {
    const { dialect } = this;
    return dialect.collate && isTextual(value) && !core.contains(whole, hasCollation)
      ? dialect.collate(text)
      : text;
  }

  private readonly writePart = (expr: Expr): string => {
    let text = this.written.get(expr);
    if (text === undefined)
      this.written.set(expr, (text = this.longParts.shorten(this.node(expr))));
    return text;
  };

  private node(expr: Expr): string {
    switch (expr.kind) {
      case 'literal':
        if (!expr.constant) return this.dialect.literal(expr, this);
        return Number(expr.value) < 0 ? `(${String(expr.value)})` : String(expr.value);
      case 'call':
        return this.call(expr);
      case 'fragment':
        return this.splice(expr.strings, expr.args);
      case 'aggregate':
        return this.aggregate(expr);
      case 'planned':
        return this.term(expr as Term);
      default:
        throw new TypeError(`A ${expr.kind} has not been planned.`);
    }
  }

  private call(call: Call): string {
    // Part of a text takes the collation of the whole.
    const args = call.args.map(isTextual(call) ? this.writePart : this.write);
    if (COMPARING.includes(call.name))
      args[0] = this.collated(call.args[0], this.writePart(call.args[0]), call);

    return this.dialect.primitives[call.name](args, call, this);
  }

  private splice(strings: readonly string[], args: readonly Expr[]): string {
    return `(${strings.reduce((text, next, i) => text + this.write(args[i - 1]) + next)})`;
  }

  private aggregate(aggregate: Aggregate): string {
    const { name, args, strings, distinct, order, filter } = aggregate;
    if (strings) return this.splice(strings, args);
    const parts = {
      aggregate,
      args: args.map(this.write),
      distinct: distinct ? 'DISTINCT ' : '',
      order: this.orderBy(order),
      filter: core.isTrue(filter) ? undefined : this.write(filter),
    };
    return (this.dialect.aggregates[name as AggregateName] as AggregateWriter)(parts, this);
  }

  private term(term: Term): string {
    switch (term.term) {
      case 'stored': {
        const { column, sql } = this.stored(term) as { column: Column; sql: string };
        return term.type.kind === 'opaque' ? sql : this.dialect.read(sql, column, this);
      }
      case 'cell':
        return `${term.alias}.${cellName(term.position)}`;
      case 'exists':
        return `EXISTS (${writeSelect(term.select, this)})`;
      case 'not_exists':
        return `(NOT EXISTS (${writeSelect(term.select, this)}))`;
      case 'scalar':
        return `(${writeSelect(term.select, this)})`;
      case 'window':
        return this.dialect.windows[term.name](
          term.operand ? this.write(term.operand) : '',
          this.over(term),
          term.type,
        );
    }
  }

  private over({ partition, order, range }: WindowCall): string {
    const keys = partition.filter((key) => key.kind !== 'literal').map(this.write);
    const edge = (back: number | 'all'): string =>
      back ? `${back === 'all' ? 'UNBOUNDED' : back} PRECEDING` : 'CURRENT ROW';
    const rows = range
      ? ` ORDER BY ${this.write(range.by)} RANGE BETWEEN ${edge(range.back)} AND ${edge(range.until)}`
      : this.orderBy(order);
    return `OVER (${((keys.length ? `PARTITION BY ${keys.join(', ')}` : '') + rows).trimStart()})`;
  }
}
