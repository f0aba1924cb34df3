// Citus sends a statement to one shard, and can then run any SQL, if each distributed table in it
// has the same value for its distribution column. It does not follow that value into a subquery
// or across an outer join. So where a tenant's scope gives it to one table, it is repeated for
// each table whose key must equal it:
//
//     FROM ticket t WHERE t.tenant_id = $1
//     AND EXISTS (SELECT 1 FROM comment c WHERE c.tenant_id = t.tenant_id AND c.ticket_id = t.id
//       AND c.tenant_id = $1)
import * as core from '@lib/core';
import { and, operandsOf, outputName, tableColumn, test } from '../../../ast/build.js';
import type * as ast from '../../../ast/expr.js';
import type { Select, SqlExpr } from '../../../ast/expr.js';
import {
  idOf,
  isNested,
  itemsOf,
  mapClauses,
  rewriter,
  sourcesOf,
  statementOf,
  withStatement,
} from '../../../ast/walk.js';
import { isValue } from '../../standard/primitives.js';
import { compareAlike, equalColumns, isBare } from './equalities.js';

/** A test that a column is known to pass unless it is null: `= $1`, or `IN` a list. */
interface Pin {
  readonly name: '=' | 'in';
  readonly type: core.ValueType;
  readonly value: core.Literal;
}

/** By the ids of the columns. */
type Pins = Map<string, Pin>;

/** The pins of a subquery's columns, by their positions. */
type Outputs = readonly (Pin | undefined)[];

const isSame = (a?: Pin, b?: Pin): boolean =>
  !!a && !!b && core.fingerprint(a.value) === core.fingerprint(b.value);

const isOneValue = ({ name, value }: Pin): boolean =>
  name === '=' || core.ask(core.givenOf<unknown[]>(value), ({ length }) => length === 1);

/** The pin that a condition gives a column, if it gives one. */
function pinsIn(condition: SqlExpr): [id: string, pin: Pin][] {
  if (condition.kind !== 'call' || (condition.name !== '=' && condition.name !== 'in')) return [];
  const {
    name,
    args: [column, value],
  } = condition;
  if (!isBare(column) || !isValue(value)) return [];
  return [[idOf(column), { name, type: column.type, value: value as core.Literal }]];
}

/** What holds for every row of a select, and for some row of each EXISTS that it must pass. */
function factsOf(select: Select): SqlExpr[] {
  const ofJoins = select.joins.filter(({ type }) => type === 'inner').map(({ on }) => on);
  return [select.where, ...ofJoins]
    .flatMap((condition) => operandsOf('and', condition))
    .flatMap((fact) => (fact.kind === 'exists' && !fact.negated ? factsOf(fact.select) : fact));
}

/** Adds the pins that follow from some conditions, for the columns of these aliases only. */
function infer(pins: Pins, conditions: readonly SqlExpr[], aliases: readonly string[]): void {
  const known = new Map([...conditions.flatMap(pinsIn), ...pins]);
  const pairs = conditions.flatMap(equalColumns).filter(([a, b]) => compareAlike(a, b));
  // A map's iterator also visits what is added on the way.
  for (const [id, pin] of known) {
    for (const [from, to] of pairs) {
      if (idOf(from) === id && !known.has(idOf(to))) known.set(idOf(to), pin);
    }
  }
  for (const [id, pin] of known) {
    if (aliases.some((alias) => id.startsWith(`${alias}.`))) pins.set(id, pin);
  }
}

export class Pinning {
  /** For each distributed table that the statement reads, the pin of its distribution column. */
  private readonly found: (Pin | undefined)[] = [];
  private readonly named = new Map<string, Outputs>();

  get hasOneValue(): boolean {
    return this.found.every((pin, _, [first]) => !!pin && isOneValue(pin) && isSame(pin, first));
  }

  statement({ ctes, select }: ast.SelectStatement, outer: Pins = new Map()): ast.SelectStatement {
    const pinned = ctes.map((cte) => {
      const { query, outputs } = this.query(cte.query);
      this.named.set(cte.name, outputs);
      return { ...cte, query };
    });
    return { ctes: pinned, select: this.select(select, outer).select };
  }

  private query(query: ast.Query): { query: ast.Query; outputs: Outputs } {
    const branches = query.map((select) => this.select(select, new Map()));
    const outputs = branches[0].outputs.map((pin, position) =>
      branches.every(({ outputs }) => isSame(outputs[position], pin)) ? pin : undefined,
    );
    return { query: branches.map(({ select }) => select), outputs };
  }

  private select(select: Select, outer: Pins): { select: Select; outputs: Outputs } {
    const pins = new Map(outer);
    const items = itemsOf(select).map((item) => this.item(item, pins));
    const always = sourcesOf(select).filter(({ type }) => type === 'inner');
    infer(
      pins,
      factsOf(select),
      always.map(({ item }) => item.alias),
    );
    for (const { type, item, on } of select.joins) {
      if (type === 'left') infer(pins, operandsOf('and', on), [item.alias]);
    }

    const inside = rewriter((node) =>
      isNested(node) ? withStatement(node, this.statement(statementOf(node), pins)) : node,
    );
    const [first, ...joins] = sourcesOf(select).map(({ type, on }, i) => {
      const stated = type === 'inner' ? [on, select.where] : [on];
      return {
        type,
        item: items[i],
        on: and([inside(on), this.missingPin(items[i], pins, stated)]),
      };
    });
    const mapped = mapClauses(select, inside);
    return {
      select: {
        ...mapped,
        from: first?.item,
        joins,
        where: and([mapped.where, first?.on ?? core.TRUE]),
      },
      outputs: select.columns.map((value) => (isBare(value) ? pins.get(idOf(value)) : undefined)),
    };
  }

  /** Takes over the pins of a subquery's columns. */
  private item(item: ast.FromItem, pins: Pins): ast.FromItem {
    const pinned = item.kind === 'query' ? this.query(item.query) : undefined;
    const outputs = item.kind === 'cte' ? this.named.get(item.name) : pinned?.outputs;
    outputs?.forEach((pin, i) => pin && pins.set(`${item.alias}.${outputName(i)}`, pin));
    return item.kind === 'query' && pinned ? { ...item, query: pinned.query } : item;
  }

  private missingPin(item: ast.FromItem, pins: Pins, stated: readonly SqlExpr[]): SqlExpr {
    const key = item.kind === 'table' && item.table.distribution?.key;
    if (!key) return core.TRUE;
    const id = idOf(tableColumn(item.alias, key, core.OPAQUE));
    const pin = pins.get(id);
    this.found.push(pin);
    const given = stated.flatMap((each) => operandsOf('and', each)).flatMap(pinsIn);
    if (!pin || given.some(([each]) => each === id)) return core.TRUE;
    return test(pin.name, tableColumn(item.alias, { ...key, type: pin.type }, pin.type), pin.value);
  }
}
