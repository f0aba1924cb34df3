// What the library compiles: a whole statement for a request, and pieces for the statement of
// a list route, which the application writes itself.
import * as core from '@lib/core';
import type { AggregationQuery, Column, Expr, Selection, Table } from '@lib/core';
import * as ast from './ast/build.js';
import type { FromItem, Select, SqlExpr } from './ast/expr.js';
import type { Backend } from './backend.js';
import { type CompiledQuery, Compiler } from './compiler.js';
import { build } from './logical/build.js';
import { asStored } from './logical/carry.js';
import { buildRows } from './logical/rows.js';
import * as joins from './lower/joins.js';
import { AliasBindings, tableRef } from './lower/rows.js';
import { amongOwnRows, inSubqueries } from './optimize/decorrelate.js';
import { type SortTerm, Writer } from './render/writer.js';
import type { Sql } from './sql.js';

/** One SELECT. `roots` is the caller's own SELECT of the root rows' keys, pasted as it is. */
export function compileStatement(
  query: AggregationQuery | core.RowsQuery,
  backend: Backend,
  roots?: string,
): CompiledQuery {
  const rooted = amongRoots(query, roots);
  const { limits } = backend;
  const plan = 'fields' in rooted ? buildRows(rooted, limits) : build(rooted, limits);
  return new Compiler(backend).compile(plan);
}

/** The roots are a condition rather than a FROM, since the caller's joins may repeat a root. */
function amongRoots<Query extends Selection>(query: Query, roots: string | undefined): Query {
  if (!roots) return query;
  const { stage, table, visible } = query;
  if (stage) return { ...query, stage: { ...stage, query: amongRoots(stage.query, roots) } };
  const args = table.key.map((key) => asStored(key));
  const strings = ['(', ...args.slice(1).map(() => ', '), `) IN (${roots})`];
  const isAmong: Expr = {
    kind: 'fragment',
    type: core.BOOLEAN,
    size: 1,
    strings,
    args,
    infallible: true,
  };
  return { ...query, visible: core.and([visible, isAmong]) };
}

/** A row of the caller's own statement. */
export interface OuterRow {
  readonly table: Table;
  /** Its quoted alias, or its table's quoted path. */
  readonly qualifier: string;
  /** Set in an UPDATE or a DELETE. */
  readonly written?: boolean;
}

/** Plans and writes expressions about the caller's row. That statement takes no joins from us. */
class Pieces {
  readonly writer: Writer;
  private readonly compiler: Compiler;
  private readonly read;
  private readonly item: FromItem;

  constructor({ table, qualifier, written }: OuterRow, backend: Backend) {
    this.compiler = new Compiler(backend);
    this.writer = new Writer(backend, written ? table : undefined);
    this.read = joins.readerOf(qualifier, true);
    this.item = { kind: 'table', alias: qualifier, table };
  }

  /** On Citus, a local table's condition must suit the subqueries of its order too. */
  condition(selection: Selection & Partial<core.ListQuery>): SqlExpr {
    const { table, order = [] } = selection;
    const sorts = table.distribution?.kind === 'whole' ? order.map(({ by }) => this.value(by)) : [];
    return this.distributed(this.plan(selection), sorts).where;
  }

  /** `among` are the rows that they are computed for, whose scope may name one shard. */
  values(exprs: readonly Expr[], among?: Selection): readonly SqlExpr[] {
    const values = exprs.map((expr) => this.value(expr));
    return this.distributed(among?.table.distribution?.key ? this.plan(among) : core.TRUE, values)
      .columns;
  }

  finish(text: string): Sql {
    return this.writer.withValues(this.writer.parts.writeOut(text));
  }

  private value(expr: Expr): SqlExpr {
    const simplified = this.compiler.optimizer.simplify(inSubqueries.rewrite(expr));
    return joins.planWithOwnJoins(simplified, this.bindings(core.TRUE), joins.planScalar);
  }

  private plan(selection: Selection): SqlExpr {
    const { compiler } = this;
    const { visible } = selection;
    const filter = inSubqueries.rewrite(amongOwnRows(selection));
    const permitted = joins.planVisibility(
      compiler.optimizer.simplify(visible),
      this.read,
      compiler,
    );
    const passes = joins.planPredicate(
      compiler.optimizer.simplify(filter),
      this.bindings(permitted),
    );
    return ast.and([permitted, passes]);
  }

  private distributed(where: SqlExpr, columns: readonly SqlExpr[]): Select {
    const select = { columns, from: this.item, joins: [], where };
    return this.compiler.distributed({ ctes: [], select }, true).select;
  }

  private bindings(permitted: SqlExpr): AliasBindings {
    return new AliasBindings(this.compiler).withRow([], tableRef(this.read, undefined, permitted));
  }
}

/** Whether a row exists for the user and passes the filter. Gives nothing if every row does. */
export function compileSelection(
  selection: Selection,
  row: OuterRow,
  backend: Backend,
): Sql | undefined {
  const pieces = new Pieces(row, backend);
  const condition = pieces.condition(selection);
  return ast.isTrue(condition) ? undefined : pieces.finish(`(${pieces.writer.write(condition)})`);
}

export function compileValue(value: Expr, row: OuterRow, backend: Backend): Sql {
  const pieces = new Pieces(row, backend);
  return pieces.finish(`(${pieces.writer.write(pieces.values([value])[0])})`);
}

/** A value for the row, in the form that a column stores. */
export function compileAssignment(value: Expr, into: Column, row: OuterRow, backend: Backend): Sql {
  const pieces = new Pieces(row, backend);
  const { writer } = pieces;
  return pieces.finish(
    backend.dialect.store(writer.write(pieces.values([value])[0]), into, writer),
  );
}

/** ORDER BY terms that put nulls last. */
export function compileOrder(
  list: core.ListQuery,
  row: OuterRow,
  backend: Backend,
): (Omit<SortTerm, 'by'> & { by: Sql })[] {
  const pieces = new Pieces(row, backend);
  const values = pieces.values(
    list.order.map(({ by }) => by),
    list,
  );
  const sorts = list.order.map(({ descending }, i) => ({ by: values[i], descending }));
  return pieces.writer.sortTerms(sorts).map((term) => ({ ...term, by: pieces.finish(term.by) }));
}
