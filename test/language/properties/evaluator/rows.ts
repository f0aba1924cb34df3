// Requests for rows. A page is cut by its number, since cursors are the product's own.
import { inOrder, isDropped, selects, spelledOut, valueAt } from './expressions.js';
import { Grouping } from './grouping.js';
import { route, type Context } from './paths.js';
import { contains, partsOf } from './search.js';
import { FIELDS, foreignKeysOf, RELATIONS, type Row } from './tables.js';
import { compare, names, nullsLast } from './values.js';
import { show, textOf } from './wire.js';

const columnsOf = (table: string) => [...Object.keys(FIELDS[table]), ...foreignKeysOf(table)];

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

/** The same text for each spelling of a path. */
function meaningOf(path: string, table: string): string {
  const { relations, rest } = route(table, path);
  return [...relations, ...rest.filter((name, i) => i > 0 || !/^(id|pk)$/.test(name))].join('.');
}

function isOnlyAbout(path: string, tree: any, table: string): boolean {
  if (isDropped(tree)) return true;
  const { type, data } = spelledOut(tree, table);
  const isOwn = (each: any) => isOnlyAbout(path, each, table);
  if (type === 'not') return isOwn(data);
  if (type === 'and' || type === 'or') return data.every(isOwn);
  if (type !== 'operator') return false;

  const subject = data.operator.startsWith('has') ? `${data.attribute}.each` : data.attribute;
  const read = [subject, data.value?.field].filter(Boolean);
  return read.every((each) => meaningOf(each, table) === meaningOf(path, table));
}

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
  const isSought = (value: unknown) =>
    partsOf(search).every((part) => value !== null && contains(textOf(value), part));

  return new Grouping(request, roots, context)
    .by(request.group_by)
    .filter((line) => isSought(line[path]))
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
