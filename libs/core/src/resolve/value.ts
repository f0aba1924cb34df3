import {
  didYouMean,
  entryOf,
  invalidRequest,
  invalidValue,
  locate,
  QueryError,
  quote,
} from '../errors.js';
import { FieldReference, SqlFragment, Template } from '../extend/fragment.js';
import type { QueryContext, ValueFunction } from '../extend/providers.js';
import { literal, sizeOf } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { OPAQUE, type ValueType } from '../model/types.js';
import { asParameter, reveal } from '../params/param.js';
import { cacheKey, copyOf } from '../params/shape.js';
import { isPlainObject, type JsonObject } from '../parse/shape.js';
import { isQueryValue, NestedRequest } from '../parse/tree-parser.js';
import { ExactNumber } from '../values/numbers.js';
import {
  applicationContext,
  inCalendar,
  Operand,
  type ResolveContext,
  type TimeContext,
} from './context.js';
import { resolveOuter, resolveValue } from './path.js';

/** The values that name another value by its path. */
const REFERENCES = { field: resolveValue, outer: resolveOuter };

const isComposite = (value: unknown): boolean => typeof value === 'object' && value !== null;

/**
 * Computes the functions and resolves the fields and queries in a value, at any depth. None may be
 * left in it: a provider could pass one on into its own tree, where hidden fields are open.
 */
export async function computeValue(
  value: unknown,
  context: ResolveContext,
  at: string,
): Promise<unknown> {
  return revealAll(await computeGiven(value, context, at));
}

/** Reveals what `computeGiven` gave. */
export function revealAll(given: unknown): unknown {
  if (!Array.isArray(given)) return reveal(given);
  return given.some(isComposite) ? given.map(revealAll) : given;
}

/** The same as `computeValue`, but the value or the items of its list may be parameters. */
export async function computeGiven(
  value: unknown,
  context: ResolveContext,
  at: string,
): Promise<unknown> {
  if (value instanceof Operand) return new Operand(unwrap(value, context, at), context.row);
  if (value instanceof SqlFragment) {
    return new Operand(await resolveFragment(value, context, at), context.row);
  }
  if (value instanceof NestedRequest) {
    return new Operand(await context.resolve.query(value, context));
  }
  if (Array.isArray(value)) return computeList(value, context, at);
  if (!isPlainObject(value)) return value;
  const keys = Object.keys(value);
  const resolve = keys.length === 1 && entryOf(REFERENCES, keys[0]);
  if (resolve) {
    const place = `${at}.${keys[0]}`;
    return new Operand(
      await resolve(expectText(value[keys[0]], place), context, place),
      context.row,
    );
  }
  if (keys.includes('func')) return callFunction(value, context, at);
  const computed = await computeValues(value, context, at);
  if (!isQueryValue(computed)) return computed;
  throw invalidValue('A query cannot be the result of a function.', at);
}

async function computeValues(
  object: JsonObject,
  context: ResolveContext,
  at: string,
): Promise<JsonObject> {
  const entries: [string, unknown][] = [];
  for (const [key, value] of Object.entries(object))
    entries.push([key, await computeValue(value, context, at)]);
  return Object.fromEntries(entries);
}

async function computeList(
  items: readonly unknown[],
  context: ResolveContext,
  at: string,
): Promise<readonly unknown[]> {
  if (items.includes(undefined)) throw invalidValue('A value in the list is undefined.', at);
  if (!items.some(isComposite)) return items;
  const computed: unknown[] = [];
  for (const item of items)
    computed.push(isComposite(item) ? await computeGiven(item, context, at) : item);
  return computed;
}

function expectText(value: unknown, at: string): string {
  if (typeof value === 'string') return value;
  throw invalidValue(`Expected a name, not ${quote(value)}.`, at);
}

async function callFunction(
  { func, kwargs, ...others }: JsonObject,
  context: ResolveContext,
  at: string,
): Promise<unknown> {
  const [unknownKey] = Object.keys(others);
  if (unknownKey !== undefined)
    throw invalidValue(`A function takes kwargs, not ${quote(unknownKey)}.`, at);
  const name = expectText(func, `${at}.func`);
  const { functions } = context.resolution.environment.registry;
  const provider = functions.get(name);
  if (!provider) {
    throw new QueryError(
      'unknown_function',
      `There is no function ${quote(name)}.${didYouMean(name, functions.names())}`,
      `${at}.func`,
    );
  }
  if (!isPlainObject(kwargs ?? {})) throw invalidValue('kwargs is an object.', `${at}.kwargs`);
  context.resolution.countFunctionCall(at);
  const settings = await computeValues((kwargs ?? {}) as JsonObject, context, `${at}.kwargs`);
  let result: unknown;
  try {
    result = await compute(provider, settings, context, at);
  } catch (error) {
    throw locate(error, `${at}.kwargs`);
  }
  if (result === undefined) {
    throw invalidValue(`The function ${quote(name)} has no value.`, at);
  }
  if (!(result instanceof SqlFragment)) return result;
  const origin = { ...context.origin, provider: `function '${provider.name}'` };
  return computeValue(result, { ...context, origin }, at);
}

/** A function is called for each request, and its result is a parameter like a client's value. */
async function compute(
  provider: ValueFunction,
  kwargs: JsonObject,
  { resolution, time }: ResolveContext,
  at: string,
): Promise<unknown> {
  // The function may read the time, so the request is taken to depend on it.
  resolution.now();
  const loader = functionLoader(provider, kwargs, time);
  const call = cacheKey([at, provider.name, kwargs, time.calendar, time.pinnedNow]);
  if (call === undefined) return loader(undefined, resolution.queryContext);
  return asParameter(await resolution.readLater(`function ${call}`, loader));
}

function functionLoader(provider: ValueFunction, kwargs: JsonObject, time: TimeContext) {
  return async (_: unknown, context: QueryContext): Promise<unknown> => {
    const now = time.pinnedNow ?? context.now;
    return await provider.compute(copyOf(kwargs), { ...inCalendar(context, time.calendar), now });
  };
}

/** Resolves the application's SQL. Without `.as()` it has the type `implied`, if there is one. */
export async function resolveFragment(
  fragment: SqlFragment,
  context: ResolveContext,
  at: string,
  implied?: ValueType,
): Promise<Expr> {
  if (!(fragment instanceof Template)) return resolvePart(fragment, context, at);
  const type = fragment.traits.type ? { kind: fragment.traits.type } : implied;
  if (!type) throw invalidRequest("An sql fragment needs a type here, such as .as('integer').", at);
  const strings = [''];
  const args: Expr[] = [];
  const splice = async (template: Template): Promise<void> => {
    for (const [i, text] of template.strings.entries()) {
      strings[strings.length - 1] += text;
      if (i === template.values.length) break;
      const value = template.values[i];
      if (value instanceof Template) await splice(value);
      else strings[args.push(await resolvePart(value, context, at))] = '';
    }
  };
  await splice(fragment);
  const { infallible } = fragment.traits;
  const origin = originOf(context);
  return { kind: 'fragment', type, size: sizeOf(args), strings, args, infallible, origin };
}

function originOf({ row, resolution, inside, origin = {} }: ResolveContext): string {
  const scope = inside.scopes.at(-1);
  const parts = [
    `resource '${(row.resource ?? resolution.root).name}'`,
    // A client can have named it, and must not write lines of its own into the log.
    origin.field && `field ${quote(origin.field).replace(/\p{Cc}/gu, ' ')}`,
    origin.provider,
    scope && `in the scope of '${scope.name}'`,
  ];
  return parts.filter(Boolean).join(', ');
}

async function resolvePart(part: unknown, context: ResolveContext, at: string): Promise<Expr> {
  if (part instanceof FieldReference)
    return resolveValue(part.path, applicationContext(context), at);
  if (part instanceof Operand) return unwrap(part, context, at);
  if (part === undefined) throw invalidValue('A value is missing.', at);
  if (typeof part === 'string' && part.includes('\0'))
    throw invalidValue('Text cannot hold NUL.', at);
  return literal(OPAQUE, part instanceof ExactNumber ? part.digits : part);
}

function unwrap(operand: Operand, context: ResolveContext, at: string): Expr {
  const value = operand.seenFrom(context.row);
  if (value) return value;
  throw invalidValue('This operator cannot compare with that field.', at);
}
