import { typeMismatch } from '../errors.js';
import { enforce } from '../limits.js';
import { column } from '../model/build.js';
import type { ColumnRef, Expr, Path } from '../model/expr.js';
import { newLink } from '../model/links.js';
import { sharedPaths, toManyPaths } from '../model/paths.js';
import type { Column, Link } from '../model/schema.js';
import { INTEGER, JSON_VALUE } from '../model/types.js';
import { collect, contains, fingerprint, mapChildren } from '../model/walk.js';
import type { ResolveContext } from './context.js';
import { once, type Resolution } from './resolution.js';

// The items of an array or of a JSON list are the rows of one more to-many relation, which the
// database makes from the list. So "join once, count once" holds for them without further code.

const POSITION: Column = { name: 'position', type: INTEGER, nullable: false, unique: false };

/** An item of `list`, as a column behind a path. A value that is no list has no items. */
export function itemOf(list: Expr, context: ResolveContext, at: string): ColumnRef {
  const holder = holderOf(list, at);
  const { link, item } = itemsLink(relativeTo(holder, list), context.resolution);
  const path = [...holder, { link }];
  if (context.author === 'client') {
    enforce(context.resolution.limits, 'toManyHops', context.row.hops + toManyHops(path), at);
  }
  return column(path, item);
}

export const toManyHops = (path: Path): number => path.filter((step) => step.link.many).length;

const isOfColumns = (expr: Expr): boolean =>
  expr.kind === 'call' ? expr.args.every(isOfColumns) : ['column', 'literal'].includes(expr.kind);

/** The path to the row that holds a list. One that is computed from several rows is the root's. */
function holderOf(list: Expr, at: string): Path {
  const [first = [], ...others] = sharedPaths(list);
  const isSame = (path: Path): boolean =>
    path.length === first.length && path.every((step, i) => step.link === first[i].link);
  if (isOfColumns(list) && others.every(isSame)) return first;
  if (!toManyPaths([list]).length && !contains(list, ({ kind }) => kind === 'outer')) return [];
  throw typeMismatch('This list belongs to no one row, so it has no items.', at);
}

function relativeTo(holder: Path, expr: Expr): Expr {
  if (expr.kind === 'column') return { ...expr, path: expr.path.slice(holder.length) };
  return holder.length ? mapChildren(expr, (part) => relativeTo(holder, part)) : expr;
}

interface Items {
  readonly link: Link;
  readonly item: Column;
}

/** By the list's first column, since a fingerprint does not tell two tables' columns apart. */
type KnownLists = Map<Column | undefined, Map<string, Items>>;

const knownLists = new WeakMap<Resolution, KnownLists>();

/** A request gets the same link for the same list, so that it means the same item everywhere. */
function itemsLink(list: Expr, resolution: Resolution): Items {
  const known = knownLists.get(resolution) ?? (new Map() as KnownLists);
  knownLists.set(resolution, known);
  const first = collect([list], 'column').at(0)?.column;
  const lists = once(known, first, () => new Map<string, Items>());
  return once(lists, fingerprint(list), () => {
    const type = list.type.element ?? JSON_VALUE;
    const item: Column = { name: 'item', type, nullable: true, unique: false };
    const to = { name: 'The list', location: [], key: [POSITION], properties: new Map() };
    return { item, link: newLink({ to, many: true, owned: false, enforced: false, on: [], list }) };
  });
}
