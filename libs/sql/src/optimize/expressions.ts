// Passes that look at one expression at a time. They are given as a rule, which is then tried
// everywhere: in every node, inside quantifiers and measures, and in the scope of every step.
import { mapChildren, once } from '@lib/core';
import type { Expr, Leaf, Operation, Path, Sort, Step } from '@lib/core';
import { type ExpressionMap, mapExpressions, transform } from '../logical/walk.js';
import type { Pass } from './pass.js';

/** Gives nothing for an expression that it does not fit. Its parts have been tried before it. */
export type Rule = (expr: Expr) => Expr | undefined;

export interface ExpressionPass extends Pass {
  /** For a list route's condition, which goes into the caller's statement and has no plan. */
  rewrite(expr: Expr): Expr;
}

/** Tries a rule on every part of an expression. */
export const rewritten = (expr: Expr, rule: Rule): Expr => new Rewriter(rule).expr(expr);

export function expressionPass(name: string, rule: Rule): ExpressionPass {
  return {
    name,
    rewrite: (expr) => rewritten(expr, rule),
    run(plan) {
      const rewriter = new Rewriter(rule);
      return transform(plan, (node) => {
        const before = rewriter.changes;
        const changed = mapExpressions(node, rewriter);
        return rewriter.changes > before ? changed : undefined;
      });
    },
  };
}

class Rewriter implements ExpressionMap {
  /** Grows whenever something comes back changed, so that the rest can stay the same object. */
  changes = 0;
  private readonly done = new Map<Expr, Expr>();

  constructor(private readonly rule: Rule) {}

  readonly expr = (expr: Expr): Expr => {
    const result = once(this.done, expr, () => {
      const before = this.changes;
      const copy = this.withRewrittenParts(expr);
      const node = this.changes > before ? copy : expr;
      return this.rule(node) ?? node;
    });
    if (result !== expr) this.changes++;
    return result;
  };

  readonly path = (path: Path): Path =>
    path.map((step): Step => (step.visible ? { ...step, visible: this.expr(step.visible) } : step));

  private sorts(order: readonly Sort[]): Sort[] {
    return order.map((sort) => ({ ...sort, by: this.expr(sort.by) }));
  }

  private withRewrittenParts(expr: Expr): Expr {
    switch (expr.kind) {
      case 'column':
        return expr.path.length ? { ...expr, path: this.path(expr.path) } : expr;
      case 'some':
      case 'related': {
        const rows = {
          from: this.path(expr.from),
          path: this.path(expr.path),
          where: this.expr(expr.where),
        };
        if (expr.kind === 'some') return { ...expr, ...rows };
        return { ...expr, ...rows, value: this.expr(expr.value), order: this.sorts(expr.order) };
      }
      case 'aggregate':
        return {
          ...expr,
          args: expr.args.map(this.expr),
          grain: expr.grain.map(this.path),
          filter: this.expr(expr.filter),
          order: this.sorts(expr.order),
        };
      case 'outer':
        return { ...expr, operand: this.expr(expr.operand) };
      default:
        return mapChildren(expr satisfies Leaf | Operation, this.expr);
    }
  }
}
