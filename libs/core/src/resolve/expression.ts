import { applyFunction } from '../functions/functions.js';
import { truncate } from '../functions/truncation.js';
import { NULL, test, TRUE } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import type { ExpressionNode } from '../parse/syntax.js';
import { ownTypeOf, readLiteral } from '../values/read.js';
import { resolveFilter } from './filter.js';
import { resolveValue } from './path.js';
import { resolveRelated } from './related.js';
import type { Site } from './site.js';

export async function resolveExpression(node: ExpressionNode, site: Site): Promise<Expr> {
  switch (node.kind) {
    case 'literal':
      return node.value === null ? NULL : readLiteral(node.value, ownTypeOf(node.value), site.zone, node.at);
    case 'field': {
      const value = await resolveValue(node.path, site, `${node.at}.field`);
      return node.unit === undefined ? value : truncate(value, node.unit, site.calendar, `${node.at}.kind`);
    }
    case 'filter':
      return test('is_true', (await resolveFilter(node.filter, site)) ?? TRUE);
    case 'related':
      return resolveRelated(node, site);
    case 'call': {
      const args: Expr[] = [];
      for (const arg of node.args) args.push(await resolveExpression(arg, site));
      return site.session.bound(applyFunction(node.name, args, site, node.at), node.at);
    }
  }
}
