// Tests a negation about a to-one relation once for each related row, not once for each root row.
//
//   Aggregate: count#1 = count()
//     Filter not(service.name = ?)
//       Scan ticket
//
// becomes
//
//   Aggregate: count#1 = count()
//     Filter not(some(service where name = ?))
//       Scan ticket
//
// The first also keeps the tickets without a service, so the database has to join every ticket
// before it can test the name. The second is an anti-join against the few services that match.
import * as core from '@lib/core';
import type { Expr, Link } from '@lib/core';
import { filter } from '../logical/nodes.js';
import { needsRow } from '../logical/properties.js';
import { groupingPass } from './pass.js';

export const antiJoins = groupingPass('anti-joins', ({ node, values, measures }) => {
  if (node.input.kind !== 'filter') return undefined;
  const conditions = core.operandsOf('and', node.input.condition);
  const ofGroups = [...values, ...measures.flatMap(({ args, filter }) => [...args, filter])];

  // A relation that something else reads is joined anyway, and testing it there is free.
  const rewritten = conditions.map((condition, i) => {
    const joined = firstLinksOf([...ofGroups, ...conditions.toSpliced(i, 1)]);
    return asAntiJoin(condition, joined) ?? condition;
  });
  if (rewritten.every((condition, i) => condition === conditions[i])) return undefined;
  return { ...node, input: filter(node.input.input, core.and(rewritten)) };
});

/** The hops by which expressions leave the root row. */
function firstLinksOf(exprs: readonly Expr[]): Set<Link> {
  const columns = core.collect(exprs, 'column');
  return new Set(columns.flatMap(({ path }) => (path.length ? [path[0].link] : [])));
}

function asAntiJoin(condition: Expr, joined: ReadonlySet<Link>): Expr | undefined {
  if (condition.kind !== 'not' || !isOfColumnsAlone(condition.operand)) return undefined;
  const paths = core.sharedPaths(condition.operand);
  const step = paths.at(0)?.at(0);
  if (!step || joined.has(step.link) || core.toManyPaths([condition.operand]).length) {
    return undefined;
  }
  const isAboutThatRow = paths.every((path) => core.startsWith(path, [step]));
  if (!isAboutThatRow || !needsRow(condition.operand, [step])) return undefined;

  const fromThere = (expr: Expr): Expr =>
    expr.kind === 'column'
      ? { ...expr, path: expr.path.slice(1) }
      : core.mapChildren(expr, fromThere);
  return core.not(core.some([step], fromThere(condition.operand)));
}

const isOfColumnsAlone = (expr: Expr): boolean =>
  !core.contains(expr, ({ kind }) => kind !== 'column' && kind !== 'literal' && kind !== 'call');
