import { parseInstant } from './calendar.js';
import { rowsBehind, valueAt, type Reader } from './expressions.js';
import { satisfies } from './operators.js';
import { afresh, join, NEGATIONS, sharedPaths, type Context, type Joined } from './paths.js';
import { RELATIONS } from './tables.js';

/** A tree without conditions counts as not sent. */
export function isDropped(tree: any): boolean {
  if (tree?.type === 'and' || tree?.type === 'or') return tree.data.every(isDropped);
  return tree?.type === 'not' ? isDropped(tree.data) : !tree?.type;
}

/** Writes `Model___field` as a `some`, and a negating operator as a `not`. */
function spelledOut(tree: any, table: string): any {
  if (tree.type !== 'operator') return tree;
  const data = tree.data ?? tree.operator;
  const [, path, model, field] =
    /^(?:(.+)(?:\.|__))?([A-Z][a-z]+)___(.+)$/.exec(data.attribute) ?? [];
  if (model) {
    const attribute =
      path ??
      Object.keys(RELATIONS[table]).find(
        (name) => RELATIONS[table][name].target === model.toLowerCase(),
      );
    return {
      type: 'some',
      data: { attribute, filter: { type: 'operator', data: { ...data, attribute: field } } },
    };
  }
  const operator = NEGATIONS[data.operator];
  return operator
    ? { type: 'not', data: { type: 'operator', data: { ...data, operator } } }
    : { type: 'operator', data };
}

function combine({ type, data }: any, test: (tree: any) => boolean): boolean {
  const sent = data.filter((each) => !isDropped(each));
  return type === 'and' ? sent.every(test) : sent.some(test);
}

/** Whether a row that is joined to all of the tree's shared paths passes. */
export function holds(tree: any, joined: Joined, context: Context): boolean {
  if (isDropped(tree)) return true;
  const { type, data } = spelledOut(tree, context.table);
  if (type === 'and' || type === 'or') return combine(tree, (each) => holds(each, joined, context));
  if (type === 'not') return !selects(data, afresh(joined, context.pinned), context);
  if (type === 'with')
    return holds(data.filter, joined, { ...context, now: parseInstant(data.now, 'UTC') });
  if (type === 'operator')
    return satisfies(data, (path, lookup) => valueAt(path, joined, context, lookup), context);

  const [rows, inner] = rowsBehind(data.attribute, joined, context);
  const passes = (row: Joined) => selects(data.filter, row, inner);
  return type === 'every' ? rows.every(passes) : rows.some(passes) === (type === 'some');
}

/** Whether the row passes with any of the related rows that the tree joins to it. */
export function selects(tree: any, joined: Joined, context: Context): boolean {
  return join([joined], sharedPaths(tree, context)).some((row) => holds(tree, row, context));
}

/** The same for a row of an answer, which has no relations. */
export function holdsForColumns(tree: any, valueOf: Reader, context: Context): boolean {
  if (isDropped(tree)) return true;
  const { type, data } = spelledOut(tree, context.table);
  const test = (each: any) => holdsForColumns(each, valueOf, context);
  if (type === 'operator') return satisfies(data, valueOf, context);
  return type === 'not' ? !test(data) : combine(tree, test);
}
