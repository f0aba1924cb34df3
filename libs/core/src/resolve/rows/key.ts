import { invalidValue, QueryError, unknownField } from '../../errors.js';
import { and, FALSE, isPresent } from '../../model/build.js';
import type { Expr } from '../../model/expr.js';
import { ask, derive, type Given, itemsOf } from '../../params/param.js';
import { isPlainObject } from '../../parse/shape.js';
import { canonical } from '../../resources/names.js';
import { resolveCondition } from '../condition.js';
import type { ResolveContext } from '../context.js';
import { FieldView } from '../fields.js';
import { resolveValue } from '../path.js';

const AT = 'key';

/** The condition for the row that has this primary key. */
export async function resolveRowKey(key: Given<unknown>, context: ResolveContext): Promise<Expr> {
  const names = await keyNames(context);
  const parts = itemsOf(derive(key, names.length > 1 ? partsOfComposite : listOf));
  if (parts.length !== names.length) {
    const wanted = names.length > 1 ? `${names.length} parts (${names.join(',')})` : 'one part';
    throw invalidValue(`This key has ${wanted}, not ${parts.length}.`, AT);
  }
  const conditions: Expr[] = [];
  for (const [index, name] of names.entries()) {
    const path = names.length > 1 ? canonical(name) : 'pk';
    conditions.push(await equals(path, parts[index], context));
  }
  return and(conditions);
}

/** To ask by key is to filter by it. Otherwise 200 and 404 would tell which hidden keys exist. */
async function keyNames(context: ResolveContext): Promise<string[]> {
  const { root } = context.resolution;
  const view = await FieldView.of(root, context);
  const names = root.table.key.flatMap((part) => view.keyField(part)?.name ?? []);
  if (names.length && names.length === root.table.key.length) return names;
  throw unknownField(`${root.table.name} has no key to find a row by.`, AT);
}

const listOf = (key: unknown): unknown[] => (Array.isArray(key) ? key : [key]);

/** A part and the comma after it. Inside double quotes, a quote is written twice. */
const PART = /(?:"([^"]*(?:""[^"]*)*)"|([^,]*)),/gy;

/** In a URL the parts are a line of CSV, as in `2024,"Smith, Jo"`. */
function partsOfComposite(key: unknown): unknown[] {
  if (typeof key !== 'string') return listOf(key);
  return [...`${key},`.matchAll(PART)].map(
    ([, quoted, bare]) => bare ?? quoted.replaceAll('""', '"'),
  );
}

async function equals(path: string, part: Given<unknown>, context: ResolveContext): Promise<Expr> {
  const column = await resolveValue(path, context, AT);
  // In a condition, an object could name a field or a function.
  if (ask(part, isPlainObject)) return FALSE;
  const node = { kind: 'condition', at: AT, attribute: path, operator: '=' } as const;
  try {
    const condition = await resolveCondition({ ...node, value: part, hasValue: true }, context);
    // In a filter the empty text matches null too.
    return ask(part, isEmpty) ? and([isPresent(column), condition]) : condition;
  } catch (error) {
    // No row has a key that its column cannot hold.
    if (error instanceof QueryError && error.code === 'invalid_value') return FALSE;
    throw error;
  }
}

const isEmpty = (part: unknown): boolean => part === '';
