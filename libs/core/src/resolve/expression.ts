import { applyFunction } from '../functions/functions.js';
import { truncate } from '../functions/truncation.js';
import { NULL, test, TRUE } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import type { ExpressionNode } from '../parse/syntax.js';
import { ownTypeOf, readLiteral } from '../values/read.js';
import { resolveFilter } from './filter.js';
import { resolveValue } from './path.js';
import { resolveRelated } from './related.js';
import type { ResolveContext } from './context.js';

export async function resolveExpression(
  node: ExpressionNode,
  context: ResolveContext,
): Promise<Expr> {
  switch (node.kind) {
    case 'literal':
      return node.value === null
        ? NULL
        : readLiteral(node.value, ownTypeOf(node.value), context.zone, node.at);
    case 'field': {
      const value = await resolveValue(node.path, context, `${node.at}.field`);
      return node.unit === undefined
        ? value
        : truncate(value, node.unit, context.calendar, `${node.at}.kind`);
    }
    case 'filter':
      return test('is_true', (await resolveFilter(node.filter, context)) ?? TRUE);
    case 'related':
      return resolveRelated(node, context);
    case 'call': {
      const args: Expr[] = [];
      for (const arg of node.args) args.push(await resolveExpression(arg, context));
      return context.resolution.bound(applyFunction(node.name, args, context, node.at), node.at);
    }
  }
}
