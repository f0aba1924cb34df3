import { sortsOf } from '../functions/conversions.js';
import { QueryError, quote } from '../errors.js';
import type { Path, Sort } from '../model/expr.js';
import { toManyPaths } from '../model/paths.js';
import { pathId } from '../model/walk.js';
import { splitDirection } from '../parse/shape.js';
import { resolveValue } from './path.js';
import type { ResolveContext } from './context.js';

/** Resolves an ordering of rows. A term may cross only the to-many relations in `grain`, or a row would have many places. */
export async function resolveOrdering(
  terms: readonly string[],
  grain: readonly Path[],
  context: ResolveContext,
  at: string,
): Promise<Sort[]> {
  const own = new Set(grain.map(pathId));
  const sorts: Sort[] = [];
  for (const { name, descending } of terms.map(splitDirection)) {
    const value = context.resolution.spend(await resolveValue(name, context, at), at);
    if (toManyPaths([value]).some((path) => !own.has(pathId(path)))) {
      throw new QueryError(
        'invalid_request',
        `${quote(name)} has many values for one row, so it cannot order them.`,
        at,
      );
    }
    sorts.push(...sortsOf(value, descending, at));
  }
  return sorts;
}
