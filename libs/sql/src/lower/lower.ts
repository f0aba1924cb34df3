// Turns a logical plan into a SQL tree. Each node is added to the select that its input has begun,
// if SQL's order of clauses allows that: FROM, WHERE, GROUP BY, windows, ORDER BY, LIMIT. If not,
// as for a Filter above a Window, that select becomes a subquery, and a new one begins.
import * as core from '@lib/core';
import type { Expr, Ref } from '@lib/core';
import * as sql from '../ast/build.js';
import { From } from '../ast/build.js';
import type * as ast from '../ast/expr.js';
import type { SqlExpr } from '../ast/expr.js';
import { columnFor, columnsIn, columnsOf, newColumn, valuesIn } from '../logical/columns.js';
import type * as plan from '../logical/nodes.js';
import { filter, type Rel } from '../logical/nodes.js';
import { spelledOut } from '../logical/placement.js';
import { mapCuts } from '../rollups/rollup.js';
import { CorrelatedContext, type LowerContext, singleRow } from './context.js';
import { emulate } from './emulate.js';
import { expandRows, identityOf, planMeasure, planWindow } from './operators.js';
import {
  planGuarded,
  planPredicate,
  planScalar,
  planSorts,
  planVisibility,
  readerOf,
} from './joins.js';
import { AliasBindings, type ReadColumn, tableRef } from './rows.js';

const { int, TRUE } = core;

/** The clauses of a select, in the order in which they take effect. */
enum Clause {
  From,
  GroupBy,
  Windows,
  OrderBy,
  Limit,
}

/** A select that has been begun. */
interface Block extends Omit<ast.Clauses, 'groupBy'> {
  readonly from: From;
  readonly bindings: AliasBindings;
  /** The last clause that it has. */
  readonly last: Clause;
  readonly groupBy?: readonly SqlExpr[];
}

/** The statement that gives a relation's columns, in their order. */
export function lower(rel: Rel, context: LowerContext): ast.SelectStatement {
  const lowering = new Lowering(context);
  const select = lowering.select(rel, columnsOf(rel));
  return { ctes: lowering.ctes, select };
}

class Lowering {
  readonly ctes: ast.Cte[] = [];
  private readonly shared = new Map<Rel, ast.Cte>();

  constructor(private readonly context: LowerContext) {}

  /** A select of some values of a relation's rows. */
  select(rel: Rel, values: readonly Expr[]): ast.Select {
    const block = this.block(rel);
    const arePlain = values.every(({ kind }) => kind === 'ref' || kind === 'literal');
    const select = arePlain ? finish(block, values) : undefined;
    // If it had to list more than these values, another select picks them from it.
    if (select?.columns.length === values.length) return select;
    return finish(this.upTo(Clause.From, rel, block), values);
  }

  /** A block for the relation that has no clause past `last`, so that more can be added to it. */
  private upTo(last: Clause, rel: Rel, block = this.block(rel)): Block {
    // A select that groups can only list its keys and measures: see `finish`.
    if (block.last <= last && !block.groupBy) return block;
    return this.open({ query: [finish(block, columnsOf(rel))] }, columnsOf(rel));
  }

  private rows(rel: Rel): Block {
    return this.upTo(Clause.From, rel);
  }

  /** Begins a select that reads a subquery or a common table expression. */
  private open(source: { query: ast.Query } | ast.Cte, columns: readonly Ref[]): Block {
    const { item, values } = this.fromItem(source, columns);
    const bindings = new AliasBindings(this.context).withColumns(columns, values);
    return { from: new From(item), bindings, last: Clause.From };
  }

  private fromItem(source: { query: ast.Query } | ast.Cte, columns: readonly Ref[]) {
    if (this.context instanceof CorrelatedContext) this.context.checkDerivedTable();
    const alias = this.context.alias();
    const item: ast.FromItem =
      'name' in source
        ? { kind: 'cte', alias, name: source.name, recursive: source.recursive }
        : { kind: 'query', alias, query: source.query };
    const values = columns.map(({ type }, position): SqlExpr => {
      const sources = source.query.map((select) => select.columns[position]);
      return { kind: 'output-column', type, alias, position, sources };
    });
    return { item, values };
  }

  /** A relation as a whole, to stand in a FROM clause. */
  private source(rel: Rel): { query: ast.Query } | ast.Cte {
    if (rel.kind === 'shared') {
      return core.once(this.shared, rel, () => this.name(rel.purpose, this.query(rel.input)));
    }
    return { query: this.query(rel) };
  }

  private query(rel: Rel): ast.Query {
    if (rel.kind === 'union-all') {
      // ORDER BY and LIMIT would be taken for those of the whole union.
      return rel.branches.map(({ input, values }) => {
        const select = this.select(input, values);
        const isBounded = select.order ?? select.limit ?? select.fenced;
        return isBounded ? this.selectAll(select) : select;
      });
    }
    return [finish(this.block(rel), columnsOf(rel))];
  }

  private selectAll(select: ast.Select): ast.Select {
    const item = sql.subquery(this.context.alias(), select);
    return new From(item).select(sql.outputsOf(item.alias, [select]));
  }

  private name(purpose: string, query: ast.Query): ast.Cte {
    const cte = { name: `${this.context.alias()}_${purpose}`, query };
    this.ctes.push(cte);
    return cte;
  }

  private block(rel: Rel): Block {
    switch (rel.kind) {
      case 'scan':
        return this.scan(rel);
      case 'rollup-scan':
        return this.rollupScan(rel);
      case 'single-row':
        return {
          from: singleRow(this.context),
          bindings: new AliasBindings(this.context),
          last: Clause.From,
        };
      case 'bind':
        return this.bind(rel);
      case 'filter': {
        const block = this.rows(rel.input);
        block.from.where(planPredicate(rel.condition, block.bindings));
        return block;
      }
      case 'expand': {
        const block = this.rows(rel.input);
        return { ...block, bindings: expandRows(rel, block.from, block.bindings) };
      }
      case 'dedupe':
        return this.dedupe(rel);
      case 'aggregate':
        return this.aggregate(rel);
      case 'lookup':
        return this.lookup(rel);
      case 'top-n':
        return this.topN(rel);
      case 'join':
        return this.join(rel);
      case 'sequence':
        return this.sequence(rel);
      case 'spread':
        return this.block(spelledOut(rel));
      case 'union-all':
      case 'shared':
        return this.open(this.source(rel), columnsOf(rel));
      case 'window': {
        const block = this.rows(rel.input);
        const windows = rel.windows.map((each) => planWindow(each, block.bindings));
        const adds = rel.windows.some(({ value }) => ['sum', 'count'].includes(value.name));
        const last = adds && this.context.dialect.isolatesWindows ? Clause.Limit : Clause.Windows;
        return { ...adding(block, rel.windows, windows), last };
      }
      case 'project': {
        // A total has no keys to list, and in a correlated query it should not need a subquery.
        const isTotal = rel.input.kind === 'aggregate' && !rel.input.keys.length;
        const block =
          isTotal && this.context instanceof CorrelatedContext
            ? this.block(rel.input)
            : this.upTo(Clause.OrderBy, rel.input);
        const values = valuesIn(rel.definitions).map((value) => planScalar(value, block.bindings));
        return adding(block, rel.definitions, values);
      }
      case 'sort': {
        const block = this.upTo(Clause.Windows, rel.input);
        return { ...block, order: planSorts(rel.order, block.bindings), last: Clause.OrderBy };
      }
      case 'limit': {
        const { limit, offset } = rel;
        return { ...this.upTo(Clause.OrderBy, rel.input), limit, offset, last: Clause.Limit };
      }
      case 'fence':
        return { ...this.block(rel.input), fenced: true, last: Clause.Limit };
    }
  }

  private scan({ table, visible }: plan.Scan): Block {
    const alias = this.context.alias();
    const from = new From({ kind: 'table', alias, table });
    const block = { from, bindings: new AliasBindings(this.context), last: Clause.From };
    return withRoot(block, readerOf(alias, true), visible);
  }

  private rollupScan({ reading, columns }: plan.RollupScan): Block {
    const empty = new AliasBindings(this.context);
    const { item, values } = this.fromItem({ query: [] }, columns);
    const from = new From({
      kind: 'rollup',
      alias: item.alias,
      reading: mapCuts(reading, (cut) => planScalar(cut, empty)),
    });
    return { from, bindings: empty.withColumns(columns, values), last: Clause.From };
  }

  private bind({ input, fields, stored, visible }: plan.Bind): Block {
    const block = this.open(this.source(input), columnsOf(input));
    const readerAt = (path: core.Path): ReadColumn => {
      const own = fields.filter((field) => core.pathId(field.path) === core.pathId(path));
      const values = new Map(
        own.map(({ column, value }) => [column, block.bindings.column(value)]),
      );
      return (column, type) => {
        const value = columnFor(values, column) as ast.OutputColumn;
        if (!stored || type.kind === 'opaque') return sql.retype(value, type);
        const name = sql.outputName(value.position);
        const carried = sql.tableColumn(value.alias, { ...column, name, query: undefined }, type);
        return { ...carried, sources: [value] };
      };
    };
    let { bindings } = withRoot(block, readerAt([]), visible);
    for (const { path } of fields.filter((field) => field.path.length)) {
      bindings = bindings.withRow(path, tableRef(readerAt(path), block.from, TRUE));
    }
    return { ...block, bindings };
  }

  private aggregate(node: plan.Aggregate): Block {
    const emulated = emulate(node, this.context.dialect);
    if (emulated) return this.block(emulated);
    const block = this.rows(node.input);
    const keys = valuesIn(node.keys).map((key) => planScalar(key, block.bindings));
    const measures = valuesIn(node.measures).map((each) => planMeasure(each, block.bindings));
    return this.grouped(block, keys, columnsOf(node), [...keys, ...measures]);
  }

  /** A GROUP BY of the keys and of each measured row's identity. */
  private dedupe(node: plan.Dedupe): Block {
    const block = this.rows(node.input);
    const planAll = (definitions: readonly plan.Definition[]): SqlExpr[] =>
      valuesIn(definitions).map((value) => planScalar(value, block.bindings));
    const [keys, values, conditions] = [node.keys, node.values, node.conditions].map(planAll);

    // Not every opaque value can be grouped by.
    const isOpaque = (value: SqlExpr): boolean => value.type.kind === 'opaque';
    const groupBy = [
      ...keys,
      ...identityOf(node, block.bindings),
      ...values.filter((each) => !isOpaque(each)),
    ];
    const heldForAny = (condition: SqlExpr): SqlExpr =>
      sql.test('=', sql.aggregate('max', sql.when(condition, int(1))), int(1));
    return this.grouped(block, groupBy, columnsOf(node), [
      ...keys,
      ...values.map((value) => (isOpaque(value) ? sql.aggregate('any', value) : value)),
      ...conditions.map(heldForAny),
    ]);
  }

  private grouped(
    { from }: Block,
    groupBy: SqlExpr[],
    columns: readonly Ref[],
    values: SqlExpr[],
  ): Block {
    const bindings = new AliasBindings(this.context).withColumns(columns, values);
    return { from, bindings, groupBy, last: Clause.GroupBy };
  }

  private join({ type, input, other, on }: plan.Join): Block {
    const block = this.rows(input);
    const { item, values } = this.fromItem(this.source(other), columnsOf(other));
    const bindings = block.bindings.withColumns(columnsOf(other), values);
    block.from.join(type, item, planPredicate(on, bindings));
    return { ...block, bindings };
  }

  private lookup({ input, other, on }: plan.Lookup | plan.TopN): Block {
    const block = this.rows(input);
    // A value that is joined on can be computed before the row's scope is tested.
    const keys = on.map(([value]) => planGuarded(value, block.bindings));
    const [source, columns] = [this.source(other), columnsOf(other)];
    const joined = this.fromItem(source, columns);
    const positions = on.map(([, column]) => columns.findIndex(({ id }) => id === column.id));

    // Where only `=` gives a fast join, the row of the null key is looked up apart.
    const apart = on.length === 1 && other.kind === 'shared' && !this.context.dialect.joinsOnSame;
    const matches = keys.map((key, i) =>
      sql.test(apart ? '=' : 'same_key', joined.values[positions[i]], key),
    );
    block.from.join('left', joined.item, sql.and(matches));
    const values = joined.values.map((value, position) => {
      if (!apart || position === positions[0]) return value;
      const { item, values: ofNull } = this.fromItem(source, columns);
      const from = new From(item).where(sql.test('is_null', ofNull[positions[0]]));
      return sql.when(
        sql.test('is_null', keys[0]),
        sql.scalar(from.select([ofNull[position]])),
        value,
      );
    });
    return { ...block, bindings: block.bindings.withColumns(columns, values) };
  }

  private topN(node: plan.TopN): Block {
    const { place, offset, keepsOther } = node;
    const block = this.lookup(node);
    if (keepsOther && !offset) return block;
    const isPastOffset = core.test('>', place, core.literal(core.INTEGER, String(offset)));
    const isKept = core.or([isPastOffset, keepsOther ? core.isNull(place) : core.FALSE]);
    block.from.where(planPredicate(isKept, block.bindings));
    return block;
  }

  private sequence({ input, from, to, column, kept = [] }: plan.Sequence): Block {
    const asInteger = (end: Expr): Expr => core.call('to_integer', core.INTEGER, end);
    const ends = filter(input, core.test('<=', from, to));
    const { dialect } = this.context;
    if (dialect.series) {
      const select = this.select(ends, [asInteger(from), asInteger(to), ...kept]);
      const [first, last, ...others] = select.columns;
      const columns = [dialect.series(first, last), ...others];
      return this.open({ query: [{ ...select, columns }] }, [column, ...kept]);
    }

    // A recursive query, whose rows are each number together with the last one.
    const start = this.select(ends, [asInteger(from), to, ...kept]);
    const columns = [column, newColumn(core.INTEGER), ...kept];
    const soFar = { name: `${this.context.alias()}_numbers`, query: [start], recursive: true };

    const {
      item,
      values: [number, last, ...others],
    } = this.fromItem(soFar, columns);
    const next = sql.call('plus', core.INTEGER, number, int(1));
    const step = new From(item).where(sql.test('<', number, last)).select([next, last, ...others]);
    const cte = { ...soFar, query: [start, step] };
    this.ctes.push(cte);
    return this.open(cte, columns);
  }
}

function adding(
  block: Block,
  definitions: readonly plan.Definition<unknown>[],
  values: SqlExpr[],
): Block {
  return { ...block, bindings: block.bindings.withColumns(columnsIn(definitions), values) };
}

/** Makes paths start at a row, and drops the rows that the user may not see. */
function withRoot(block: Block, read: ReadColumn, visible: Expr): Block {
  const { from, bindings } = block;
  const permitted = planVisibility(visible, read, bindings.context);
  from.where(permitted);
  return { ...block, bindings: bindings.withRow([], tableRef(read, from, permitted)) };
}

/**
 * Ends a block with its select list. GROUP BY goes by position, since a database cannot tell that
 * two expressions with bound values are the same. So each key must be in the list, and one that is
 * not among the values comes after them.
 */
function finish(block: Block, values: readonly Expr[]): ast.Select {
  const { from, bindings, groupBy: keys, order, limit, offset, fenced } = block;
  const columns = values.map((value) =>
    value.kind === 'ref' ? bindings.asBound(value) : planScalar(value, bindings),
  );
  const missing = keys?.filter((key) => !columns.includes(key)) ?? [];
  // Without keys, it takes a measure to make one row of the many.
  if (keys?.length === 0 && columns.every(({ kind }) => kind === 'literal')) {
    missing.push(sql.aggregate('count'));
  }
  columns.push(...missing);
  const groupBy = keys && [...columns.keys()].filter((i) => keys.includes(columns[i]));
  return from.select(columns, { groupBy, order, limit, offset, fenced });
}
