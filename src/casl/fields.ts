import { isDeepStrictEqual } from 'node:util';
import type { EntityMetadata } from 'typeorm';
import type { Test } from './trees.js';

/**
 * The fields that the rules do not allow on every row that they allow. A field is open or closed
 * for a whole request, so one that may be read on only some of the rows is closed. The primary key
 * stays, since a row is nothing without it.
 */
export function deniedFields<Rule>(
  { columns, relations }: EntityMetadata,
  rulesFor: (field?: string) => readonly Rule[],
  rowsOf: (rules: readonly Rule[]) => Test,
): string[] {
  const ofRows = rulesFor();
  let allowed: Test | undefined;
  function isDenied(field: string): boolean {
    const rules = rulesFor(field);
    // Most abilities say nothing about fields.
    if (rules.length === ofRows.length && rules.every((rule, i) => rule === ofRows[i]))
      return false;
    const rows = rowsOf(rules);
    return rows !== true && !isDeepStrictEqual(rows, (allowed ??= rowsOf(ofRows)));
  }
  const properties = [
    ...columns.filter(({ isPrimary, isVirtual }) => !isPrimary && !isVirtual),
    ...relations.filter((relation) => !relation.isPrimary),
  ];
  return properties.map(({ propertyPath }) => propertyPath).filter(isDenied);
}
