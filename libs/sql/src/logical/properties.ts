// What is known about a plan without running it. Each answer errs towards "no", which costs speed
// and nothing else.
import * as core from '@lib/core';
import type { Column, Expr, Path } from '@lib/core';
import type { Expand, Rel } from './nodes.js';

const { pathId, startsWith, traitsOf } = core;

const KEEP_ROWS: readonly Rel['kind'][] = [
  'filter',
  'expand',
  'lookup',
  'top-n',
  'join',
  'spread',
  'project',
];

/** The nodes that paths reach through, from `rel` down. The last is where the rows come from. */
export function pipelineOf(rel: Rel): Rel[] {
  return KEEP_ROWS.includes(rel.kind) && 'input' in rel ? [rel, ...pipelineOf(rel.input)] : [rel];
}

export const originOf = (rel: Rel): Rel => pipelineOf(rel).at(-1) as Rel;

/** Whether a relation is a table's rows, perhaps filtered or expanded, and joined to nothing. */
export const isSelection = (rel: Rel): boolean =>
  pipelineOf(rel).every(({ kind }) => kind === 'scan' || kind === 'filter' || kind === 'expand');

export const expansionsOf = (rel: Rel): Expand[] =>
  pipelineOf(rel).filter((node) => node.kind === 'expand');

/** The conditions that the rows have passed, apart from being visible. */
export const conditionsOf = (rel: Rel): Expr[] =>
  pipelineOf(rel).flatMap((node) =>
    node.kind === 'filter' ? core.operandsOf('and', node.condition) : [],
  );

export const includesPath = (paths: readonly Path[], path: Path): boolean =>
  paths.some((each) => each.length === path.length && startsWith(each, path));

/** The part of a path that ends in its last to-many hop. */
export const toManyPrefix = (path: Path): Path =>
  path.slice(0, path.findLastIndex((step) => step.link.many) + 1);

/** Whether computing a value can raise an error on some data, as a cast can. */
export const canFail = (expr: Expr): boolean => core.contains(expr, core.isFallible);

/** Whether a value must be computed for each row, and not for groups that have its columns. */
export const needsItsRow = (expr: Expr): boolean =>
  canFail(expr) ||
  core.contains(expr, ({ kind }) => ['not', 'some', 'related', 'fragment'].includes(kind));

const identifies = (column: Column): boolean => column.unique && !column.nullable;

/**
 * Whether two related rows of the same row always differ in `key`. A ticket's tags differ in their
 * id, and in their name if that is unique. `rows` are the rows that the key is computed on.
 */
export function tellsApart(key: Expr, path: Path, rows: Rel): boolean {
  if (key.kind !== 'column' || !startsWith(key.path, path)) return false;
  const { link } = path[path.length - 1];
  const [next, ...further] = key.path.slice(path.length);
  if (further.length) return false;

  // The related rows of one row agree in the foreign key, so the rest of their key is unique.
  const restOfKey = link.to.key.filter((column) => !link.on.some(([, to]) => to === column));
  const areUnique = (columns: readonly Column[]): boolean =>
    restOfKey.length > 0 && restOfKey.every((column) => columns.includes(column));
  if (!next) return identifies(key.column) || areUnique([key.column]);

  const expansion = expansionsOf(rows).find((each) => pathId(each.path) === pathId(path));
  if (expansion?.distinctBy?.column === key.column) return true;

  // Only a junction's rows vanish with the rows that they lead to. Elsewhere, several related rows
  // could lead to hidden ones, and then agree in null.
  const alwaysLeadsOn =
    next.link.owned && next.link.enforced && (!next.visible || !!link.to.junction);
  const isTargetKey = next.link.to.key.length === 1 && next.link.to.key[0] === key.column;
  return (
    alwaysLeadsOn &&
    (identifies(key.column) || isTargetKey) &&
    areUnique(next.link.on.map(([from]) => from))
  );
}

/** Whether a value is null when there is no row at the end of a path. */
export function isNullWithout(expr: Expr, path: Path): boolean {
  switch (expr.kind) {
    case 'literal':
      return core.isNullLiteral(expr);
    case 'column':
      return startsWith(expr.path, path);
    case 'bucket':
      return isNullWithout(expr.operand, path);
    case 'call': {
      const [first, , otherwise] = expr.args;
      if (expr.name === 'switch') return isNullWithout(first, path);
      if (expr.name === 'if') return needsRow(first, path) && isNullWithout(otherwise, path);
      return !traitsOf(expr.name).takesNull && expr.args.some((arg) => isNullWithout(arg, path));
    }
    default:
      return false;
  }
}

/** Whether a condition fails when there is no row at the end of a path. */
export function needsRow(condition: Expr, path: Path): boolean {
  if (condition.kind === 'some') return startsWith(condition.from, path);
  if (condition.kind !== 'call') return isNullWithout(condition, path);
  const { name, args } = condition;
  if (name === 'and' || name === 'is_true') return args.some((arg) => needsRow(arg, path));
  if (name === 'or') return args.every((arg) => needsRow(arg, path));
  const [negated] = name === 'is_not_true' ? args : [];
  const isPresenceTest = negated?.kind === 'call' && negated.name === 'is_null';
  return isNullWithout(isPresenceTest ? negated.args[0] : condition, path);
}
