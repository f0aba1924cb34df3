// Requests for rows. A page is cut by its number, since cursors are the product's own.
import { inOrder, isDropped, selects, spelledOut, valueAt } from './expressions.js';
import { Grouping } from './grouping.js';
import { route, type Context, type Line } from './paths.js';
import { contains } from './search.js';
import { FIELDS, foreignKeysOf, RELATIONS, SOFT_DELETED, type Row } from './tables.js';
import { compare, names, nullsLast, present } from './values.js';
import { show, textOf } from './wire.js';

const columnsOf = (table: string) => [
  ...Object.keys(FIELDS[table]),
  ...(SOFT_DELETED.includes(table) ? ['deleted_at'] : []),
  ...foreignKeysOf(table),
];

/** The rows that pass, in order, with their selected paths and their includes. */
export function shaped(rows: Row[], shape: any, context: Context): object[] {
  const { select = '*', order_by, filters, include = {}, offset = 0, limit = Infinity } = shape;
  const paths = names(select).flatMap((path) => (path === '*' ? columnsOf(context.table) : path));
  const passing = rows.map((row) => ({ '': row })).filter((row) => selects(filters, row, context));

  return inOrder(passing, [...names(order_by), 'id'], context)
    .slice(offset, offset + limit)
    .map((joined) => {
      const values = paths.map((path) => [
        path,
        show(valueAt(path, joined, context), context.zone),
      ]);
      const included = Object.entries(include).map(([name, inner]) => {
        const { target, many } = RELATIONS[context.table][name];
        const related = shaped(joined['']![name], inner, {
          ...context,
          table: target,
          annotations: {},
        });
        return [name, many ? related : (related[0] ?? null)];
      });
      return Object.fromEntries([...values, ...included]);
    });
}

/** The same text for each spelling of a path, and for a list and its items. */
function meaningOf(path: string, table: string): string {
  const { relations, rest } = route(table, path);
  const steps = [...relations, ...rest.filter((name, i) => i > 0 || !/^(id|pk)$/.test(name))];
  return steps.join('.').replace(/\.each$/, '');
}

/** `way` leads from the root to the rows that the tree is about. */
function isOnlyAbout(path: string, tree: any, root: string, way: string[] = []): boolean {
  if (isDropped(tree)) return true;
  const { type, data } = spelledOut(tree, root);
  const isOwn = (each: any) => isOnlyAbout(path, each, root, way);
  const isPath = (other: string) =>
    meaningOf([...way, other].join('.'), root) === meaningOf(path, root);
  if (type === 'not') return isOwn(data);
  if (type === 'and' || type === 'or') return data.every(isOwn);
  if (type === 'with' || type === 'search') return false;
  if (type === 'operator') {
    const { field = data.attribute, outer, query } = data.value ?? {};
    return isPath(data.attribute) && isPath(field) && !outer && !readsOuter(query);
  }
  return isDropped(data.filter)
    ? isPath(data.attribute)
    : isOnlyAbout(path, data.filter, root, [...way, data.attribute]);
}

const readsOuter = (query = {}) => JSON.stringify(query).includes('"outer":');

const membersOf = (tree: any): any[] =>
  tree?.type === 'and' ? tree.data.flatMap(membersOf) : [tree];

function facet(path: string, settings: any, filters: any, roots: Row[], context: Context) {
  const { label, limit, search = '' } = settings;
  const kept = membersOf(filters).filter((member) => !isOnlyAbout(path, member, context.table));
  const request = {
    filters: { type: 'and', data: kept },
    group_by: label ? [path, label] : [path],
    aggregations: { _count: { type: 'count' } },
  };
  const isSought = (line: Line) =>
    !search.trim() ||
    present(request.group_by.map((key) => line[key])).some((value) =>
      contains(textOf(value), search),
    );

  return new Grouping(request, roots, context)
    .by(request.group_by)
    .filter(isSought)
    .sort((a, b) => compare(b._count, a._count) || nullsLast(a[path], b[path]))
    .slice(0, limit)
    .map((line) => ({
      value: show(line[path], context.zone),
      count: show(line._count, context.zone),
      ...(label && { label: show(line[label], context.zone) }),
    }));
}

export function facetsOf({ facets, filters }: any, roots: Row[], context: Context) {
  const isList = typeof facets === 'string' || Array.isArray(facets);
  const entries = isList ? names(facets).map((path) => [path, {}]) : Object.entries(facets);
  return Object.fromEntries(
    entries.map(([path, settings]: any) => [path, facet(path, settings, filters, roots, context)]),
  );
}
