import { QueryError } from '../errors.js';
import { FieldReference, type SqlFragment, Template } from '../extend/fragment.js';
import { literal, sizeOf } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { OPAQUE, type ValueType } from '../model/types.js';
import { ExactNumber } from '../values/numbers.js';
import { resolveValue } from './path.js';
import { applicationSite, Operand, type Site } from './site.js';

/** Resolves the application's SQL. Without `.as()` it has the type `implied`, if there is one. */
export async function resolveFragment(
  fragment: SqlFragment,
  site: Site,
  at: string,
  implied?: ValueType,
): Promise<Expr> {
  if (!(fragment instanceof Template)) return resolvePart(fragment, site, at);
  const type = fragment.type ? { kind: fragment.type } : implied;
  if (!type) throw new QueryError('invalid_request', "An sql fragment needs a type here, such as .as('integer').", at);
  const strings = [''];
  const args: Expr[] = [];
  const splice = async (template: Template): Promise<void> => {
    for (const [i, text] of template.strings.entries()) {
      strings[strings.length - 1] += text;
      if (i === template.values.length) break;
      const value = template.values[i];
      if (value instanceof Template) await splice(value);
      else strings[args.push(await resolvePart(value, site, at))] = '';
    }
  };
  await splice(fragment);
  return { kind: 'fragment', type, size: sizeOf(args), strings, args };
}

async function resolvePart(part: unknown, site: Site, at: string): Promise<Expr> {
  if (part instanceof FieldReference) return resolveValue(part.path, applicationSite(site, site.resource), at);
  if (part instanceof Operand) return unwrap(part, site, at);
  if (part === undefined) throw new QueryError('invalid_value', 'A value is missing.', at);
  if (typeof part === 'string' && part.includes('\0'))
    throw new QueryError('invalid_value', 'Text cannot hold NUL.', at);
  return literal(OPAQUE, part instanceof ExactNumber ? part.digits : part);
}

export function unwrap(operand: Operand, site: Site, at: string): Expr {
  if (operand.isAboutRowOf(site)) return operand.expr;
  throw new QueryError('invalid_value', 'This operator cannot compare one field with another.', at);
}
