import { checkCalendar } from '../functions/codecs.js';
import { withoutCodec } from '../functions/conversions.js';
import { datePartsOf } from '../functions/date-parts.js';
import { applyFunction, oneArgumentFunctions } from '../functions/functions.js';
import { truncate } from '../functions/truncation.js';
import { didYouMean, entryOf, quote, typeMismatch, unknownField } from '../errors.js';
import { enforce } from '../limits.js';
import { call } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { JSON_VALUE, TEXT } from '../model/types.js';
import { unquoted } from '../resources/names.js';
import { readLiteral } from '../values/read.js';
import { isUnevenMultiple, unevenMultiple } from '../values/units.js';
import { functionContext, type ResolveContext } from './context.js';
import { itemOf } from './items.js';

/** Applies a function of the language, whether an expression calls it or a path ends in it. */
export function resolveCall(
  name: string,
  args: readonly Expr[],
  context: ResolveContext,
  at: string,
): Expr {
  // The application knows how its columns are stored, and calculates with them as they are.
  const isAsStored = context.author === 'application' && !context.isLookup;
  const given = isAsStored ? args.map(withoutCodec) : args;
  return context.resolution.bound(applyFunction(name, given, functionContext(context), at), at);
}

/** Applies what follows a field in a path: JSON keys, items, date parts, buckets and functions. */
export function applySuffixes(
  field: Expr,
  suffixes: readonly string[],
  context: ResolveContext,
  at: string,
): Expr {
  if (!suffixes.length) return field;
  enforce(context.resolution.limits, 'nesting', suffixes.length, at);
  if (field.type.kind === 'json') return intoDocument(field, suffixes, context, at);
  let value = field;
  for (let i = 0; i < suffixes.length; i++) {
    value =
      suffixes[i] === 'trunc'
        ? applyTruncation(value, suffixes[++i], context, at)
        : applySuffix(value, suffixes[i], context, at);
    context.resolution.bound(value, at);
  }
  return value;
}

/** A JSON document can have a key of any name, so there every segment but `each` is a key. */
function intoDocument(
  json: Expr,
  segments: readonly string[],
  context: ResolveContext,
  at: string,
): Expr {
  const get = (keys: readonly string[]): Expr => {
    const names = keys.map((key) => readLiteral(unquoted(key), TEXT, context.time.zone, at));
    return keys.length ? call('json_get', JSON_VALUE, json, ...names) : json;
  };
  const each = segments.indexOf('each');
  if (each < 0) return get(segments);
  // In `{"price": {"each": 5}}`, `price.each` is still 5: that value is taken for the only item.
  const ownKey = call('json_list', JSON_VALUE, get(segments.slice(0, each + 1)));
  const list = call('coalesce', JSON_VALUE, ownKey, get(segments.slice(0, each)));
  return intoDocument(itemOf(list, context, at), segments.slice(each + 1), context, at);
}

function applyTruncation(value: Expr, unit: string, context: ResolveContext, at: string): Expr {
  if (isUnevenMultiple(unit)) throw unknownField(unevenMultiple(unit), at);
  return truncate(value, unit, context.time.calendar, at);
}

function applySuffix(value: Expr, suffix: string, context: ResolveContext, at: string): Expr {
  if (suffix === 'each' && value.type.kind === 'array') return itemOf(value, context, at);
  if (entryOf(datePartsOf('instant'), suffix)) checkCalendar(value, at);
  const parts = datePartsOf(value.type.kind);
  const part = entryOf(parts, suffix);
  if (part) return part(value, context.time.calendar);
  if (oneArgumentFunctions.includes(suffix)) return resolveCall(suffix, [value], context, at);
  if (entryOf(datePartsOf('instant'), suffix)) {
    throw typeMismatch(`A value of type ${value.type.kind} has no ${suffix}.`, at);
  }
  const hint = didYouMean(suffix, [...Object.keys(parts), ...oneArgumentFunctions]);
  throw unknownField(`A value of type ${value.type.kind} has no part ${quote(suffix)}.${hint}`, at);
}
