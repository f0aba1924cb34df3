import { readFileSync } from 'node:fs';
import ts from 'typescript';

/**
 * The members of an interface, an object, a list or a union, read from a file that need not export
 * it.
 */
function membersOf(file: string, name: string): any[] {
  const { statements } = ts.createSourceFile(
    file,
    readFileSync(file, 'utf8'),
    ts.ScriptTarget.Latest,
  );
  const found = statements
    .flatMap((node): readonly any[] =>
      ts.isVariableStatement(node) ? node.declarationList.declarations : [node],
    )
    .find((node) => node.name?.text === name);
  if (!found) throw new Error(`${file} does not declare ${name}.`);
  return (
    found.members ??
    found.initializer?.properties ??
    found.initializer?.elements ??
    found.type.types
  );
}

/** A provider in a list goes by its first property, which is its name. */
const nameOf = (member: any) =>
  (member.name ?? member.literal ?? member.properties?.[0].initializer)?.text;

export const declaredIn = (file: string, ...names: string[]): string[] =>
  names.flatMap((name) => membersOf(file, name).flatMap((member) => nameOf(member) ?? []));

export const numbersIn = (file: string, name: string): Record<string, number> =>
  Object.fromEntries(
    membersOf(file, name).map((member) => [nameOf(member), Number(member.initializer.text)]),
  );
