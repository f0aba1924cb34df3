import { withoutCodec } from '../functions/conversions.js';
import { datePartsOf } from '../functions/date-parts.js';
import { applyFunction, oneArgumentFunctions } from '../functions/functions.js';
import { truncate } from '../functions/truncation.js';
import { didYouMean, entryOf, QueryError, quote } from '../errors.js';
import { enforce } from '../limits.js';
import { call } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { JSON_VALUE, TEXT } from '../model/types.js';
import { readLiteral } from '../values/read.js';
import { isUnevenMultiple, unevenMultiple } from '../values/units.js';
import { functionContext, type ResolveContext } from './context.js';

/** Applies a function of the language, whether an expression calls it or a path ends in it. */
export function resolveCall(
  name: string,
  args: readonly Expr[],
  context: ResolveContext,
  at: string,
): Expr {
  // The application knows how its columns are stored, and calculates with them as they are.
  const given = context.author === 'application' ? args.map(withoutCodec) : args;
  return context.resolution.bound(applyFunction(name, given, functionContext(context), at), at);
}

/** Applies what follows a field in a path: JSON keys, date parts, truncations and functions. */
export function applySuffixes(
  field: Expr,
  suffixes: readonly string[],
  context: ResolveContext,
  at: string,
): Expr {
  if (!suffixes.length) return field;
  enforce(context.resolution.limits, 'nesting', suffixes.length, at);
  // A JSON document can have a key of any name, so after a JSON field everything is a key.
  if (field.type.kind === 'json') {
    return call(
      'json_get',
      JSON_VALUE,
      field,
      ...suffixes.map((key) => readLiteral(key, TEXT, context.time.zone, at)),
    );
  }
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

function applyTruncation(value: Expr, unit: string, context: ResolveContext, at: string): Expr {
  if (isUnevenMultiple(unit)) throw new QueryError('unknown_field', unevenMultiple(unit), at);
  return truncate(value, unit, context.time.calendar, at);
}

function applySuffix(value: Expr, suffix: string, context: ResolveContext, at: string): Expr {
  const parts = datePartsOf(value.type.kind);
  const part = entryOf(parts, suffix);
  if (part) return part(value, context.time.calendar);
  if (oneArgumentFunctions.includes(suffix)) return resolveCall(suffix, [value], context, at);
  if (entryOf(datePartsOf('instant'), suffix)) {
    throw new QueryError(
      'type_mismatch',
      `A value of type ${value.type.kind} has no ${suffix}.`,
      at,
    );
  }
  const hint = didYouMean(suffix, [...Object.keys(parts), ...oneArgumentFunctions]);
  throw new QueryError(
    'unknown_field',
    `A value of type ${value.type.kind} has no part ${quote(suffix)}.${hint}`,
    at,
  );
}
