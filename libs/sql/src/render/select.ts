// Writes the clauses of selects, and notes what they read. Their expressions are the Writer's.
import type { Given, Table } from '@lib/core';
import { isTrue, outputName } from '../ast/build.js';
import type { Cte, FromItem, Query, Select, SelectStatement, SqlSort } from '../ast/expr.js';
import { type Backend, locationIn, pathOf } from '../backend.js';
import type { RenderContext } from '../dialects/dialect.js';
import type { Rollup } from '../rollups/rollup.js';
import type { Parts } from './parts.js';

/** What a select needs of the Writer. */
interface ExpressionWriter extends RenderContext {
  readonly backend: Backend;
  readonly parts: Parts;
  /** The table of the UPDATE or DELETE that the SQL will be part of. */
  readonly writtenTable?: Table;
  orderBy(order: readonly SqlSort[]): string;
}

const numbers = (positions: readonly number[]): string =>
  positions.map((position) => position + 1).join(', ');

export class SelectWriter {
  /** Those whose own rows are read, rather than a rollup's. */
  readonly tables = new Set<Table>();
  readonly rollups = new Set<Rollup>();
  /** For each CTE that the database copies to where it is read: the tables in it. */
  private readonly copiedTables = new Map<string, number>();
  private hasGroups = false;
  private filtersGroups = false;

  constructor(private readonly writer: ExpressionWriter) {}

  statement({ ctes, select }: SelectStatement, names: readonly string[]): string {
    const { dialect, parts } = this.writer;
    const named = parts.writeOut(this.ctes(ctes));
    const main = parts.writeOut(this.select(select, (position) => names[position]));
    return dialect.withSettings?.(named, main, this.filtersGroups) ?? named + main;
  }

  ctes(ctes: readonly Cte[]): string {
    if (!ctes.length) return '';
    const definitions = ctes.map((cte) => `${cte.name} AS (${this.definition(cte)})`);
    const recursive = ctes.some((cte) => cte.recursive) ? 'RECURSIVE ' : '';
    return `WITH ${recursive}${definitions.join(', ')} `;
  }

  select(select: Select, nameOf?: (position: number) => string): string {
    const { columns, distinctOn, from, joins, where, groupBy, order, limit, offset } = select;
    const { writer } = this;
    const list = columns.map((each, i) => writer.write(each) + (nameOf ? ` AS ${nameOf(i)}` : ''));
    const distinct = distinctOn ? `DISTINCT ON (${numbers(distinctOn)}) ` : '';
    let text = `SELECT ${distinct}${list.join(', ')}`;
    if (from) text += ` FROM ${this.fromItem(from)}`;
    for (const { type, item, on } of joins) {
      const join = type === 'left' ? 'LEFT JOIN' : 'JOIN';
      text += ` ${join} ${this.fromItem(item)} ON ${this.condition(on)}`;
    }
    if (!isTrue(where)) text += ` WHERE ${this.condition(where)}`;
    if (groupBy?.length) text += ` GROUP BY ${numbers(groupBy)}`;
    if (order) text += writer.orderBy(order);
    if (limit !== undefined) {
      const count = (rows: Given<number>) => (typeof rows === 'number' ? rows : writer.bind(rows));
      if (writer.dialect.limitsWithTies?.(select)) {
        const skipped = offset ? ` OFFSET ${count(offset)} ROWS` : '';
        return `${text}${skipped} FETCH FIRST ${count(limit)} ROWS WITH TIES`;
      }
      return `${text} LIMIT ${count(limit)}${offset ? ` OFFSET ${count(offset)}` : ''}`;
    }
    return select.fenced ? `${text} ${writer.dialect.noLimit}` : text;
  }

  private condition(condition: Select['where']): string {
    const text = this.writer.write(condition);
    this.filtersGroups ||= this.hasGroups;
    return text;
  }

  /**
   * A CTE's tables count where the database meets them, and most databases copy it to each place
   * that reads it. MySQL gives each subquery in a FROM a megabyte, and stalls on thousands.
   */
  private definition({ name, query }: Cte): string {
    const { dialect, parts } = this.writer;
    const text = this.query(query);
    if (dialect.plansNamedOnce) return text;
    this.copiedTables.set(name, parts.sizeOf(text).tables);
    return parts.counting(0, text);
  }

  private query(query: Query, keepsNames = false): string {
    const selects = query.map((select) => this.select(select, keepsNames ? undefined : outputName));
    // No condition is pushed down past a LIMIT.
    this.hasGroups ||= query.some((each) => each.groupBy?.length && !each.limit && !each.fenced);
    return selects.join(' UNION ALL ');
  }

  private fromItem(item: FromItem): string {
    const copied = item.kind === 'cte' ? (this.copiedTables.get(item.name) ?? 1) : 0;
    return this.writer.parts.counting(1 + copied, '') + this.aliased(item);
  }

  private aliased(item: FromItem): string {
    const { writer } = this;
    const { dialect, backend, writtenTable } = writer;
    const read = (name: string, isShared: boolean): string => {
      const needsCopy = isShared && dialect.copiesSharedRows;
      return `${needsCopy ? `(SELECT * FROM ${name} ${dialect.noLimit})` : name} ${item.alias}`;
    };
    switch (item.kind) {
      case 'query':
        return `(${this.query(item.query, item.keepsNames)}) ${item.alias}`;
      case 'items':
        return dialect.items.rows(writer.write(item.list), item.alias, item.list.type);
      case 'cte':
        return read(item.name, !item.recursive);
      case 'rollup': {
        const { rollup } = item.reading;
        this.rollups.add(rollup);
        const location = locationIn(backend, rollup.table);
        return `(${dialect.readRollup?.(item.reading, location, writer)}) ${item.alias}`;
      }
      case 'table': {
        this.tables.add(item.table);
        const isWritten = writtenTable?.location.join() === item.table.location.join();
        return read(pathOf(item.table, backend), isWritten);
      }
    }
  }
}
