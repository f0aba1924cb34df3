// The columns of a plan. Each has an id that no other has, so a pass can move a node without
// renaming anything above it.
import * as core from '@lib/core';
import type { Aggregate, Expr, Ref, ValueType } from '@lib/core';
import {
  type Branch,
  type Definition,
  type Project,
  project,
  type Rel,
  type UnionAll,
  type WindowFunction,
} from './nodes.js';

let lastId = 0;

/** The name is for those who read the plan. A client's names never reach the SQL. */
export function newColumn(type: ValueType, name?: string): Ref {
  return { kind: 'ref', type, size: 1, id: ++lastId, name };
}

export function define<Value extends Expr>(value: Value, name?: string): Definition<Value> {
  return { column: newColumn(value.type, name), value };
}

/** The same value in a column of its own, for another branch of a plan. */
export const redefine = <Value extends Expr>({ column, value }: Definition<Value>) =>
  define(value, column.name);

export function defineWindow(value: WindowFunction, name?: string): Definition<WindowFunction> {
  const type = value.operand && value.name !== 'count' ? value.operand.type : core.INTEGER;
  return { column: newColumn(type, name), value };
}

/** A miss is a mistake in the planner. Reading it as null would give a wrong answer. */
export function columnFor<Key, Column>(columns: ReadonlyMap<Key, Column>, key: Key): Column {
  const column = columns.get(key);
  if (!column) throw new TypeError(`The plan has no column for ${String(key)}.`);
  return column;
}

/** Passes a column on as it is. */
export const keep = (column: Ref): Definition => ({ column, value: column });

export const columnsIn = (definitions: readonly Definition<unknown>[]): Ref[] =>
  definitions.map(({ column }) => column);

export const valuesIn = <Value>(definitions: readonly Definition<Value>[]): Value[] =>
  definitions.map(({ value }) => value);

export function columnsOf(rel: Rel): readonly Ref[] {
  switch (rel.kind) {
    case 'scan':
    case 'single-row':
      return [];
    case 'dedupe':
      return columnsIn([...rel.keys, ...rel.values, ...rel.conditions]);
    case 'aggregate':
      return columnsIn([...rel.keys, ...rel.measures]);
    case 'lookup':
    case 'top-n':
    case 'join':
      return [...columnsOf(rel.input), ...columnsOf(rel.other)];
    case 'sequence':
      return [rel.column, ...(rel.kept ?? [])];
    case 'spread':
      return [...columnsOf(rel.input), rel.column];
    case 'rollup-scan':
    case 'union-all':
      return rel.columns;
    case 'window':
      return [...columnsOf(rel.input), ...columnsIn(rel.windows)];
    case 'project':
      return columnsIn(rel.definitions);
    case 'bind':
    case 'filter':
    case 'expand':
    case 'sort':
    case 'limit':
    case 'shared':
    case 'fence':
      return columnsOf(rel.input);
  }
}

/** Adds columns to those that there are. */
export function extend(input: Rel, definitions: readonly Definition[]): Project {
  return project(input, [...columnsOf(input).map(keep), ...definitions]);
}

export function unionAll(branches: readonly Branch[]): UnionAll {
  const columns = branches[0].values.map((value) =>
    newColumn(value.type, value.kind === 'ref' ? value.name : undefined),
  );
  return { kind: 'union-all', columns, branches };
}

/** A measure of plain rows: without a grain, an order or `distinct`. */
export function measure(
  name: Aggregate['name'],
  args: readonly Expr[],
  filter: Expr = core.TRUE,
): Aggregate {
  const type = name === 'count' ? core.INTEGER : args[0].type;
  return {
    kind: 'aggregate',
    type,
    size: 1,
    name,
    args,
    filter,
    grain: [],
    order: [],
    distinct: false,
  };
}

/** The same measure of other arguments, sorted by other values. Its filter is left as it is. */
export function mapOperands(of: Aggregate, map: (operand: Expr) => Expr): Aggregate {
  const order = of.order.map((sort) => ({ ...sort, by: map(sort.by) }));
  return { ...of, args: of.args.map((arg) => map(arg)), order };
}

/** Collects the values that a node is to compute. Equal values share a column. */
export class ColumnSet<Value extends Expr = Expr> {
  private readonly byFingerprint: Map<string, Definition<Value>>;

  constructor(known: readonly Definition<Value>[] = []) {
    this.byFingerprint = new Map(known.map((each) => [core.fingerprint(each.value), each]));
  }

  get definitions(): Definition<Value>[] {
    return [...this.byFingerprint.values()];
  }

  add(value: Value, name?: string): Ref {
    return core.once(this.byFingerprint, core.fingerprint(value), () => define(value, name)).column;
  }

  /** The column of a value that has been added. */
  find(value: Value): Ref {
    return columnFor(this.byFingerprint, core.fingerprint(value)).column;
  }

  /** A literal needs no column, and some must stay literals: a delimiter, a fraction. */
  readonly carry = (value: Value): Expr => (value.kind === 'literal' ? value : this.add(value));
}
