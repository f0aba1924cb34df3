// The check between passes. `support/environment.ts` switches it on for every spec, so each plan
// that any test makes is checked as it is built, and again after each step that changes it.
import { contains, type Expr, type Ref, sharedPaths } from '@lib/core';
import { columnsIn, columnsOf } from '../../libs/sql/src/logical/columns.js';
import type { Rel } from '../../libs/sql/src/logical/nodes.js';
import { print } from '../../libs/sql/src/logical/print.js';
import { originOf } from '../../libs/sql/src/logical/properties.js';
import { inputsOf, mapExpressions, nodesOf } from '../../libs/sql/src/logical/walk.js';
import { Optimizer } from '../../libs/sql/src/optimize/index.js';

export function checkEveryPlan(): void {
  Optimizer.check = checkPlan;
}

export function checkPlan(plan: Rel, step: string, before?: Rel): void {
  const [fault] = faultsOf(plan, before);
  if (fault) throw new TypeError(`After ${step}, ${fault}:\n${print(plan)}`);
}

const named = ({ name }: Ref) => `the column ${name ?? 'without a name'}`;
const shapeOf = (rel: Rel) => columnsOf(rel).map(({ id, type }) => `${id} ${type.kind}`);

function* faultsOf(plan: Rel, before?: Rel): Generator<string> {
  if (before && shapeOf(before).join() !== shapeOf(plan).join()) {
    yield 'the plan gives other columns than before';
  }
  for (const node of nodesOf(plan)) {
    const seen = new Set<number>();
    for (const column of columnsMeetingIn(node)) {
      if (seen.has(column.id)) yield `${named(column)} is defined twice`;
      seen.add(column.id);
    }
    for (const [exprs, inputs] of readBy(node)) yield* faultsInReading(node, exprs, inputs);
    if (node.kind === 'union-all') {
      const isRagged = node.branches.some(({ values }) => values.length !== node.columns.length);
      if (isRagged) yield 'a branch of a union has another number of columns';
    }
  }
}

function* faultsInReading(node: Rel, exprs: readonly Expr[], inputs: readonly Rel[]) {
  const available = new Set(inputs.flatMap(columnsOf).map(({ id }) => id));
  for (const expr of exprs) {
    let missing: Ref | undefined;
    contains(expr, (part) => part.kind === 'ref' && !available.has(part.id) && !!(missing = part));
    if (missing) yield `${node.kind} reads ${named(missing)}, which its input does not give`;
    const parts = expr.kind === 'aggregate' ? [...expr.args, expr.filter] : [expr];
    if (parts.some((part) => sharedPaths(part).length) && !hasRows(inputs[0])) {
      yield `${node.kind} reads a path, but its input has no rows of a table`;
    }
  }
}

function hasRows(rel: Rel): boolean {
  const origin = originOf(rel);
  // A Project right above a Sort or a Window is part of the same select.
  if (origin.kind === 'sort' || origin.kind === 'window') return hasRows(origin.input);
  return origin.kind === 'scan' || origin.kind === 'bind';
}

/**
 * The columns that must be told apart in a node: those that it gives, and in a Project also those
 * that it reads, since both stand in one select. An id may come back above the node where it ends.
 */
function columnsMeetingIn(node: Rel): readonly Ref[] {
  if (node.kind !== 'project') return columnsOf(node);
  const made = node.definitions.filter(({ column, value }) => (value as Ref).id !== column.id);
  return [...columnsOf(node.input), ...columnsIn(made)];
}

/** A node's expressions, each with the relations whose columns it may read. */
function readBy(node: Rel): [readonly Expr[], readonly Rel[]][] {
  if (node.kind === 'union-all') return node.branches.map(({ input, values }) => [values, [input]]);
  const exprs: Expr[] = [];
  mapExpressions(node, { expr: (expr) => (exprs.push(expr), expr), path: (path) => path });
  switch (node.kind) {
    case 'scan':
      return [[exprs, [node]]];
    case 'bind':
      return [[[...exprs, ...node.fields.map(({ value }) => value)], [node]]];
    case 'lookup':
    case 'top-n':
      return [
        [exprs, [node.input]],
        [node.on.map(([, column]) => column), [node.other]],
      ];
    default:
      return [[exprs, inputsOf(node)]];
  }
}
