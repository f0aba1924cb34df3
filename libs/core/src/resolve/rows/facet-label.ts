// A label must never split a facet's count, so the schema has to prove that it has one value for
// each of the facet's. There are two proofs: it is computed from that value, as `state__upper` is
// from `state`, or it is read from the row which that value identifies, as `service.name` is.
import { quote, typeMismatch } from '../../errors.js';
import { isPresent, keyRef, when } from '../../model/build.js';
import type { ColumnRef, Expr, Path } from '../../model/expr.js';
import { sharedPaths, startsWith, toManyPaths } from '../../model/paths.js';
import type { FacetLabel } from '../../model/rows.js';
import { childrenOf, collect, fingerprint, mapChildren } from '../../model/walk.js';
import type { ResolveContext } from '../context.js';
import { resolveShown } from './row-set.js';
import { asForeignKey } from './subjects.js';

export async function resolveLabel(
  path: string,
  facet: { readonly path: string; readonly value: Expr },
  context: ResolveContext,
  at: string,
): Promise<FacetLabel> {
  const label = await resolveShown(path, context, at);
  const { value } = facet;
  const own = printOf(value);
  const rows = value.kind === 'column' ? rowsIdentifiedBy(value, label) : [];
  const keys: Expr[] = [];

  function ofKeys(part: Expr): Expr {
    if (part.kind === 'literal') return part;
    if (printOf(part) === own) return keyRef(0, part.type);
    if (rows.some((row) => isOneValueOf(row, part))) {
      return keyRef(
        keys.push(mayRepeatNull(value) ? when(isPresent(value), part) : part),
        part.type,
      );
    }
    if (!readsRows(part)) {
      const mapped = mapChildren(part, ofKeys);
      if (!sharedPaths(mapped).length) return mapped;
    }
    const message =
      `${quote(path)} can have several values for one value of ${quote(facet.path)}. A label is ` +
      'computed from the value, or is read from the row whose key or unique field the value is.';
    throw typeMismatch(message, at);
  }
  return { value: ofKeys(label), keys };
}

/** A negation across a to-many relation has rows of its own: no tag of the ticket is "bug". */
const readsRows = (value: Expr): boolean =>
  value.kind === 'not'
    ? toManyPaths([value.operand]).length > 0
    : ['column', 'some', 'related'].includes(value.kind);

const printOf = (value: Expr): string =>
  fingerprint(value.kind === 'column' ? asForeignKey(value) : value);

/** Any number of rows can have null in a unique column. */
const mayRepeatNull = (value: Expr): boolean =>
  value.kind === 'column' && value.column.unique && value.column.nullable;

/** The row that has this unique value, and those that the label reaches by it as a foreign key. */
function rowsIdentifiedBy(value: ColumnRef, label: Expr): Path[] {
  const key = asForeignKey(value);
  const depth = key.path.length;
  const referred = pathsIn(label)
    .map((path) => path.slice(0, depth + 1))
    .filter((path) => {
      const link = path.at(depth)?.link;
      if (!link?.owned || link.on.length > 1 || !startsWith(path, key.path)) return false;
      // Two relations can share a column, and then one may find a row where the other finds none.
      const { to = link.to } = value.path.at(depth)?.link ?? {};
      return link.on[0][0] === key.column && link.to === to;
    });
  return value.column.unique ? [value.path, ...referred] : referred;
}

function isOneValueOf(row: Path, value: Expr): boolean {
  const isShared = (path: Path): boolean => startsWith(row, path);
  // Inside a negation, a to-many path means other rows than the facet's, unless it is shared.
  const hasOtherRows = collect([value], 'not').some(({ shared }) =>
    row.some(
      ({ link }, i) => link.many && !shared.some((path) => startsWith(path, row.slice(0, i + 1))),
    ),
  );
  return (
    !hasOtherRows &&
    toManyPaths([value]).every(isShared) &&
    pathsIn(value).every((path) => startsWith(path, row))
  );
}

/**
 * How far each thing that a value reads follows the paths of its own row. `depth` counts the
 * subqueries around a part, from which only `outer` leads back.
 */
function pathsIn(value: Expr, depth = 0): Path[] {
  if (value.kind === 'column') return depth ? [] : [value.path];
  if (value.kind === 'outer') return pathsIn(value.operand, depth - 1);
  if (value.kind !== 'some' && value.kind !== 'related') {
    return childrenOf(value).flatMap((part) => pathsIn(part, depth));
  }
  const own = value.path.findIndex(({ link }) => link.many);
  const shared = [...value.from, ...(own < 0 ? value.path : value.path.slice(0, own))];
  return [...(depth ? [] : [shared]), ...pathsIn(value.where, depth + 1)];
}
