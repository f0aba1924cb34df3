import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import type { Aggregate, Bucket, Enclosing, Expr, Leaf } from './expr.js';
import type { Not, Operation, Path, Window } from './expr.js';
import { traitsOf } from './primitives.js';

const IN_FULL = { depth: null, maxArrayLength: null, maxStringLength: null };

/** The parts of an expression that are about the same row as it is. */
export function childrenOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'call':
    case 'fragment':
      return expr.args;
    case 'not':
    case 'bucket':
    case 'window':
      return [expr.operand];
    case 'query':
      return expr.operand ? [expr.operand] : expr.args;
    default:
      expr satisfies Leaf | Enclosing;
      return [];
  }
}

/**
 * The parts of an expression that are about other rows: related ones, or the ones that it
 * aggregates.
 */
function innerPartsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'outer':
      return [expr.operand];
    case 'some':
      return [expr.where];
    case 'related':
      return [expr.where, expr.value, ...expr.order.map((sort) => sort.by)];
    case 'aggregate':
      return [expr.filter, ...expr.args, ...expr.order.map((sort) => sort.by)];
    default:
      expr satisfies Leaf | Operation;
      return [];
  }
}

export function mapChildren(expr: Expr, map: (child: Expr) => Expr): Expr {
  switch (expr.kind) {
    case 'call':
    case 'fragment': {
      const args = expr.args.map(map);
      return args.every((arg, i) => arg === expr.args[i]) ? expr : { ...expr, args };
    }
    case 'not':
    case 'bucket':
    case 'window':
      return { ...expr, operand: map(expr.operand) };
    case 'query':
      if (expr.operand) return { ...expr, operand: map(expr.operand) };
      return expr.args.length ? { ...expr, args: expr.args.map(map) } : expr;
    default:
      return expr satisfies Leaf | Enclosing;
  }
}

/** Maps the aggregates of a measure, which in a formula are several. */
export function mapAggregates(value: Expr, map: (aggregate: Aggregate) => Expr): Expr {
  if (value.kind === 'aggregate') return map(value);
  return mapChildren(value, (part) => mapAggregates(part, map));
}

/** Whether any node matches, inside subqueries and aggregates too. */
export function contains(expr: Expr, matches: (node: Expr) => boolean): boolean {
  const inside = (part: Expr): boolean => contains(part, matches);
  return matches(expr) || childrenOf(expr).some(inside) || innerPartsOf(expr).some(inside);
}

/**
 * Whether this node itself can raise an error on some row, as a division can. It must then never
 * be evaluated on a row that the user may not see, since the error would tell of that row. To ask
 * about a whole expression, use `contains(expr, isFallible)`.
 */
export function isFallible(expr: Expr): boolean {
  switch (expr.kind) {
    case 'call':
      return !!traitsOf(expr.name).fallible;
    case 'fragment':
      return !expr.infallible;
    case 'column':
      return !!expr.column.query && !expr.column.infallible;
    case 'query':
      // Its arguments choose the rows that it reads, and with them whether it fails.
      return expr.args.length > 0;
    default:
      expr satisfies Enclosing | Exclude<Leaf, { kind: 'column' }> | Not | Bucket | Window;
      return false;
  }
}

/** The nodes of one kind that are about the same row as the expressions. */
export function collect<Kind extends Expr['kind']>(
  exprs: readonly Expr[],
  kind: Kind,
): Extract<Expr, { kind: Kind }>[] {
  const found: Extract<Expr, { kind: Kind }>[] = [];
  const visit = (expr: Expr): void => {
    if (expr.kind === kind) found.push(expr as Extract<Expr, { kind: Kind }>);
    childrenOf(expr).forEach(visit);
  };
  exprs.forEach(visit);
  return found;
}

export function pathId(path: Path): string {
  let id = '';
  for (const step of path) id += `${step.link.id}/`;
  return id;
}

function ownPrint(expr: Expr): string {
  switch (expr.kind) {
    case 'literal':
      if (expr.param) return `?${expr.param.id}`;
      return expr.type.kind === 'opaque'
        ? inspect(expr.value, IN_FULL)
        : JSON.stringify(expr.value);
    case 'column':
      return `${pathId(expr.path)}${expr.column.name}\0`;
    case 'call':
      return expr.name;
    case 'not':
      return expr.shared.map(pathId).join();
    case 'some':
      return `${pathId(expr.from)}>${pathId(expr.path)}`;
    case 'related':
      return (
        `${pathId(expr.from)}>${pathId(expr.path)}${expr.pick}` +
        `${expr.order.map((sort) => sort.descending).join()}`
      );
    case 'bucket':
      return [
        expr.unit,
        expr.calendar.zone,
        expr.calendar.weekStart,
        expr.calendar.fiscalYearStart,
        expr.shift?.months,
        expr.shift?.days,
      ].join();
    case 'fragment':
      return JSON.stringify(expr.strings);
    case 'aggregate': {
      const settings =
        `${expr.source ?? ''}@${expr.placement ?? ''}${expr.distinct}` +
        `${expr.grain.map(pathId).join()};${expr.order.map((sort) => sort.descending).join()}`;
      return (expr.strings ? JSON.stringify(expr.strings) : expr.name) + settings;
    }
    case 'key':
    case 'argument':
      return String(expr.index);
    case 'window':
      return JSON.stringify([expr.name, expr.within, expr.range, expr.overAll]);
    case 'outer':
      return '';
    case 'query':
      return String(expr.id);
    case 'ref':
      return String(expr.id);
  }
}

const LONGEST_PRINT = 400;
/** An aggregate can be large, and stands wherever a formula names it. */
const digests = new WeakMap<Expr, string>();

/** A text that is equal for expressions that compute the same thing in the same way. */
export function fingerprint(expr: Expr): string {
  const known = expr.kind === 'aggregate' && digests.get(expr);
  if (known) return known;
  let print = `${expr.kind}:${expr.type.kind}:${ownPrint(expr)}(`;
  for (const part of childrenOf(expr)) print += fingerprint(part);
  for (const part of innerPartsOf(expr)) print += fingerprint(part);
  print += ')';
  if (expr.kind !== 'aggregate' || print.length <= LONGEST_PRINT) return print;
  const digest = createHash('sha256').update(print).digest('base64');
  digests.set(expr, digest);
  return digest;
}

export function distinctExprs<T extends Expr>(exprs: readonly T[]): T[] {
  return exprs.length < 2
    ? [...exprs]
    : [...new Map(exprs.map((expr) => [fingerprint(expr), expr])).values()];
}
