import { QueryError } from '../errors.js';
import { FieldReference, type SqlFragment, Template } from '../extend/fragment.js';
import { literal, sizeOf } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { OPAQUE, type ValueType } from '../model/types.js';
import { ExactNumber } from '../values/numbers.js';
import { resolveValue } from './path.js';
import { applicationContext, Operand, type ResolveContext } from './context.js';

/** Resolves the application's SQL. Without `.as()` it has the type `implied`, if there is one. */
export async function resolveFragment(
  fragment: SqlFragment,
  context: ResolveContext,
  at: string,
  implied?: ValueType,
): Promise<Expr> {
  if (!(fragment instanceof Template)) return resolvePart(fragment, context, at);
  const type = fragment.type ? { kind: fragment.type } : implied;
  if (!type)
    throw new QueryError(
      'invalid_request',
      "An sql fragment needs a type here, such as .as('integer').",
      at,
    );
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
  return { kind: 'fragment', type, size: sizeOf(args), strings, args };
}

async function resolvePart(part: unknown, context: ResolveContext, at: string): Promise<Expr> {
  if (part instanceof FieldReference)
    return resolveValue(part.path, applicationContext(context, context.resource), at);
  if (part instanceof Operand) return unwrap(part, context, at);
  if (part === undefined) throw new QueryError('invalid_value', 'A value is missing.', at);
  if (typeof part === 'string' && part.includes('\0'))
    throw new QueryError('invalid_value', 'Text cannot hold NUL.', at);
  return literal(OPAQUE, part instanceof ExactNumber ? part.digits : part);
}

export function unwrap(operand: Operand, context: ResolveContext, at: string): Expr {
  if (operand.isAboutRowOf(context)) return operand.expr;
  throw new QueryError('invalid_value', 'This operator cannot compare one field with another.', at);
}
