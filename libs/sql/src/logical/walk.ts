// Ways to read and to change a plan. Nothing is changed in place, and what a change does not touch
// stays the same object. So `before === after` says that a pass did nothing, and a relation that
// two nodes read stays one relation.
import { type Aggregate, type Expr, once, type Path, type Sort } from '@lib/core';
import type { Definition, Match, Rel, WindowFunction } from './nodes.js';

export function inputsOf(rel: Rel): readonly Rel[] {
  if (rel.kind === 'union-all') return rel.branches.map(({ input }) => input);
  if ('other' in rel) return [rel.input, rel.other];
  if ('input' in rel) return [rel.input];
  // A new kind of node that holds its inputs under other names is a type error here.
  rel.kind satisfies 'scan' | 'rollup-scan' | 'single-row';
  return [];
}

function withInputs(rel: Rel, inputs: readonly Rel[]): Rel {
  if (inputsOf(rel).every((input, i) => input === inputs[i])) return rel;
  if (rel.kind === 'union-all') {
    return { ...rel, branches: rel.branches.map((branch, i) => ({ ...branch, input: inputs[i] })) };
  }
  if ('other' in rel) return { ...rel, input: inputs[0], other: inputs[1] };
  return 'input' in rel ? { ...rel, input: inputs[0] } : rel;
}

/** Every node once, each after its inputs. */
export function nodesOf(plan: Rel): Rel[] {
  const nodes = new Set<Rel>();
  const visit = (rel: Rel): void => {
    if (nodes.has(rel)) return;
    inputsOf(rel).forEach(visit);
    nodes.add(rel);
  };
  visit(plan);
  return [...nodes];
}

/**
 * Offers every node to `rule`, from the leaves up, with its inputs already changed. The rule gives
 * a node with the same columns, or nothing to keep it. `original` is the node as it was.
 */
export function transform(plan: Rel, rule: (node: Rel, original: Rel) => Rel | undefined): Rel {
  const done = new Map<Rel, Rel>();
  const visit = (original: Rel): Rel =>
    once(done, original, () => {
      const node = withInputs(original, inputsOf(original).map(visit));
      return rule(node, original) ?? node;
    });
  return visit(plan);
}

export interface ExpressionMap {
  expr(expr: Expr): Expr;
  path(path: Path): Path;
}

/** A copy of one node, with each of its own expressions and paths mapped. */
export function mapExpressions(rel: Rel, map: ExpressionMap): Rel {
  const each = (definitions: readonly Definition[]): Definition[] =>
    definitions.map(({ column, value }) => ({ column, value: map.expr(value) }));
  const sorts = (order: readonly Sort[]): Sort[] =>
    order.map((sort) => ({ ...sort, by: map.expr(sort.by) }));
  const windowFunction = ({ name, operand, partition, order, range }: WindowFunction) => ({
    name,
    operand: operand && map.expr(operand),
    partition: partition?.map((key) => map.expr(key)),
    order: order && sorts(order),
    range: range && { ...range, by: map.expr(range.by) },
  });

  switch (rel.kind) {
    case 'scan':
    case 'bind':
      return { ...rel, visible: map.expr(rel.visible) };
    case 'filter':
      return { ...rel, condition: map.expr(rel.condition) };
    case 'expand':
      return { ...rel, path: map.path(rel.path) };
    case 'dedupe': {
      const { keys, values, conditions } = rel;
      return { ...rel, keys: each(keys), values: each(values), conditions: each(conditions) };
    }
    case 'aggregate':
      return {
        ...rel,
        keys: each(rel.keys),
        measures: each(rel.measures) as Definition<Aggregate>[],
      };
    case 'lookup':
    case 'top-n':
      return { ...rel, on: rel.on.map(([value, column]): Match => [map.expr(value), column]) };
    case 'join':
      return { ...rel, on: map.expr(rel.on) };
    case 'sequence':
      return { ...rel, from: map.expr(rel.from), to: map.expr(rel.to) };
    case 'union-all': {
      const branches = rel.branches.map(({ input, values }) => ({
        input,
        values: values.map((value) => map.expr(value)),
      }));
      return { ...rel, branches };
    }
    case 'window': {
      const windows = rel.windows.map((each) => ({ ...each, value: windowFunction(each.value) }));
      return { ...rel, windows };
    }
    case 'project':
      return { ...rel, definitions: each(rel.definitions) };
    case 'sort':
      return { ...rel, order: sorts(rel.order) };
    case 'spread':
    case 'rollup-scan':
    case 'single-row':
    case 'limit':
    case 'shared':
    case 'fence':
      return rel;
  }
}
