import { invalidRequest, quote, typeMismatch } from '../../errors.js';
import { mismatch } from '../../functions/conversions.js';
import {
  column,
  FALSE,
  int,
  isPresent,
  isTrue,
  presenceOf,
  some,
  TRUE,
  when,
} from '../../model/build.js';
import type { Expr, Path } from '../../model/expr.js';
import { rebase, toManyPaths } from '../../model/paths.js';
import type { IncludedRows, RowField, RowSet } from '../../model/rows.js';
import { isOneOf, SHOWN } from '../../model/types.js';
import { fingerprint } from '../../model/walk.js';
import { DEFAULT_COLUMNS, type IncludeNode, type RowsNode } from '../../parse/rows.js';
import { child } from '../../parse/shape.js';
import { canonical } from '../../resources/names.js';
import type { Field } from '../../resources/fields.js';
import type { Resource } from '../../resources/resource.js';
import type { ResolveContext } from '../context.js';
import { FieldView } from '../fields.js';
import { resolveValue } from '../path.js';
import { once } from '../resolution.js';
import { contextBehind, resolveRelation } from '../traversal.js';
import { resolveFilter } from '../tree.js';
import { resolveRowOrder } from './order.js';

const isListable = (value: Expr): boolean => isOneOf(value.type, SHOWN);

/**
 * Resolves `select` and `include` for the rows of one table. A to-one include needs no rows of its
 * own: its values are more values of the same row, behind a path. A to-many include starts a new
 * row set.
 */
export class RowSetBuilder {
  readonly values: Expr[] = [];
  readonly lists: IncludedRows[] = [];
  private readonly positions = new Map<string, number>();

  /** Gives the value's position. The statement gives a value once, however often it is needed. */
  add(value: Expr, role: 'key' | '' = ''): number {
    return once(this.positions, role + fingerprint(value), () => this.values.push(value) - 1);
  }

  /** `context` is about the row that is behind `prefix`. */
  async fields(node: RowsNode, context: ResolveContext, prefix: Path = []): Promise<RowField[]> {
    const listing: ResolveContext = { ...context, use: 'list' };
    const selected = await selectedValues(node.select, listing, child(node.at, 'select'));
    const fields = new Map<string, RowField>();
    const replaced = new Set(node.includes.map(({ name }) => name));
    for (const [name, value] of selected) {
      // An include takes the place of a selected key, which then needs no value.
      const position = replaced.has(name) ? -1 : this.add(rebase(value, prefix));
      fields.set(name, { kind: 'value', name, value: position, type: value.type });
    }
    for (const include of node.includes) {
      fields.set(include.name, await this.include(include, listing, prefix));
    }
    return [...fields.values()];
  }

  private async include(node: IncludeNode, outer: ResolveContext, prefix: Path): Promise<RowField> {
    const { name, at, limit, offset } = node;
    const traversal = await resolveRelation(name, outer, at);
    if (traversal.relations > 1) {
      const message = `${quote(name)} crosses several relations. Put one include inside the other.`;
      throw invalidRequest(message, at);
    }
    const context = await contextBehind(traversal, { ...outer, use: 'filter' }, at);
    const filter = (await resolveFilter(node.filter, context)) ?? TRUE;
    const { order } = await resolveRowOrder(node, context);
    const { path } = traversal;

    if (!path[0].link.many) {
      const isThere = isTrue(filter) ? isPresent(presenceOf(path)) : some(path, filter);
      // Any offset skips the only row.
      const exists = this.add(when(offset ? FALSE : rebase(isThere, prefix), int(1)));
      const fields = await this.fields(node, context, [...prefix, ...path]);
      return { kind: 'object', name, exists, fields };
    }
    const own = new RowSetBuilder();
    const fields = await own.fields(node, context);
    const parentKey = path[0].link.on.map(([from]) => column(alwaysJoined(prefix), from));
    const list: IncludedRows = {
      ...own.rowSet(fields, order),
      parentKey,
      path,
      filter,
      limit,
      offset,
    };
    this.lists.push(list);
    return { kind: 'list', name, list, key: parentKey.map((value) => this.add(value, 'key')) };
  }

  rowSet(fields: RowSet['fields'], order: RowSet['order']): RowSet {
    return { values: this.values, lists: this.lists, fields, order };
  }
}

/**
 * Keeps the planner from reading a row's key from the foreign key to it. Under a collation that
 * ignores case, two foreign keys may spell it differently, and lists are found by their spelling.
 */
const alwaysJoined = (path: Path): Path =>
  path.map((step) => ({ ...step, visible: step.visible ?? TRUE }));

async function selectedValues(
  paths: readonly string[],
  context: ResolveContext,
  at: string,
): Promise<[name: string, value: Expr][]> {
  const selected: [string, Expr][] = [];
  for (const [index, path] of paths.entries()) {
    if (path === DEFAULT_COLUMNS) {
      selected.push(...(await defaultValues(context)));
      continue;
    }
    const place = `${at}[${index}]`;
    const value = await resolveShown(path, context, place);
    if (toManyPaths([value]).length) {
      const message =
        `${quote(path)} has many values for one row. Ask for them with include, ` +
        'as in "include": {"<relation>": {"select": "<field>"}}.';
      throw typeMismatch(message, place);
    }
    selected.push([path, value]);
  }
  return selected;
}

/** Resolves a path whose value the answer shows. */
export async function resolveShown(
  path: string,
  context: ResolveContext,
  at: string,
): Promise<Expr> {
  const value = await resolveValue(path, { ...context, use: 'list' }, at);
  if (isListable(context.resolution.spend(value, at))) return value;
  throw mismatch(value, 'a value that can be listed', at);
}

async function defaultValues(context: ResolveContext): Promise<[name: string, value: Expr][]> {
  const view = await FieldView.of(context.row.resource as Resource, context);
  const values: [string, Expr][] = [];
  for (const field of view.fields) {
    const value = await defaultValue(field, view, context);
    if (value) values.push([field.name, value]);
  }
  return values;
}

/**
 * A field's value in a row without `select`. Such a row has every column that the user may list,
 * and the key of each row that it refers to.
 */
export async function defaultValue(
  field: Field,
  view: FieldView,
  context: ResolveContext,
): Promise<Expr | undefined> {
  const { property } = field;
  const isOwn =
    property.kind === 'column' || (property.kind === 'relation' && property.links[0].owned);
  if (!isOwn || !view.usesOf(field)?.includes('list') || !(await isOwnKey(field, context))) return;
  const value = await resolveValue(canonical(field.name), context, 'select');
  return isListable(value) ? value : undefined;
}

/**
 * A foreign key may refer to another column than the primary key. That key is then a field of the
 * related row, which the user may be refused, and a request without `select` must not fail for it.
 */
async function isOwnKey({ property }: Field, context: ResolveContext): Promise<boolean> {
  if (property.kind !== 'relation') return true;
  const { target, links } = property;
  if (target.key.length !== 1) return false;
  const { resolution } = context;
  if (links[0].on[0][1] === target.key[0] || !resolution.leadsOn(target)) return true;
  const resource = resolution.environment.catalog.resourceOf(target);
  if (resource !== resolution.root && !(await resolution.mayReach(resource))) return false;
  const view = await FieldView.of(resource, context);
  const key = view.keyField();
  return !!key && !!view.usesOf(key)?.includes('list');
}
