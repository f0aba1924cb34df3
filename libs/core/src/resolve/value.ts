import { didYouMean, locate, QueryError, quote } from '../errors.js';
import { SqlFragment } from '../extend/fragment.js';
import { isPlainObject, type JsonObject } from '../parse/shape.js';
import { resolveFragment, unwrap } from './fragment.js';
import { resolveValue } from './path.js';
import { Operand, type ResolveContext } from './context.js';

const isComposite = (value: unknown): boolean => typeof value === 'object' && value !== null;

/**
 * Computes the functions and resolves the fields in a value, at any depth. No `{field}` may be left in it: a provider
 * could pass one on into its own tree, where hidden fields are open.
 */
export async function computeValue(
  value: unknown,
  context: ResolveContext,
  at: string,
): Promise<unknown> {
  if (value instanceof Operand) return new Operand(unwrap(value, context, at), context);
  if (value instanceof SqlFragment)
    return new Operand(await resolveFragment(value, context, at), context);
  if (Array.isArray(value)) return computeList(value, context, at);
  if (!isPlainObject(value)) return value;
  const keys = Object.keys(value);
  if (keys.length === 1 && keys[0] === 'field') {
    return new Operand(
      await resolveValue(expectText(value.field, `${at}.field`), context, `${at}.field`),
      context,
    );
  }
  if (keys.includes('func')) return callFunction(value, context, at);
  return computeValues(value, context, at);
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
  if (items.includes(undefined))
    throw new QueryError('invalid_value', 'A value in the list is undefined.', at);
  if (!items.some(isComposite)) return items;
  const computed: unknown[] = [];
  for (const item of items)
    computed.push(isComposite(item) ? await computeValue(item, context, at) : item);
  return computed;
}

function expectText(value: unknown, at: string): string {
  if (typeof value === 'string') return value;
  throw new QueryError('invalid_value', `Expected a name, not ${quote(value)}.`, at);
}

async function callFunction(
  { func, kwargs, ...others }: JsonObject,
  context: ResolveContext,
  at: string,
): Promise<unknown> {
  const [unknownKey] = Object.keys(others);
  if (unknownKey !== undefined)
    throw new QueryError('invalid_value', `A function takes kwargs, not ${quote(unknownKey)}.`, at);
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
  if (!isPlainObject(kwargs ?? {}))
    throw new QueryError('invalid_value', 'kwargs is an object.', `${at}.kwargs`);
  context.resolution.countFunctionCall(at);
  const settings = await computeValues((kwargs ?? {}) as JsonObject, context, `${at}.kwargs`);
  let result: unknown;
  try {
    result = await provider.compute(settings, { ...context.queryContext, now: context.now });
  } catch (error) {
    throw locate(error, `${at}.kwargs`);
  }
  if (result === undefined)
    throw new QueryError('invalid_value', `The function ${quote(name)} has no value.`, at);
  return result instanceof SqlFragment ? computeValue(result, context, at) : result;
}
