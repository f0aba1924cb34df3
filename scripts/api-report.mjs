// Compares the built types with the reports in api/, so that a change to the public API shows in a
// diff. `--write` accepts the change. It also checks that each export has an example for editors.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';

const ENTRY_POINTS = ['index', 'client', 'adapters', 'casl', 'testing'];

const isPrivate = (node) =>
  ts.isClassElement(node) && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private;

function withoutPrivateMembers(source) {
  const visit = (node) => (isPrivate(node) ? undefined : ts.visitEachChild(node, visit));
  return ts.visitEachChild(source, visit);
}

async function report(name, source) {
  const code = ts.createPrinter({ removeComments: true }).printFile(withoutPrivateMembers(source));
  const style = await resolveConfig(source.fileName);
  const formatted = await format(code, { ...style, parser: 'typescript' });
  return `# ${name}\n\nWritten by \`npm run api:update\`.\n\n\`\`\`ts\n${formatted}\`\`\`\n`;
}

function exportsWithoutExample({ statements }) {
  const exported = statements
    .filter(ts.isExportDeclaration)
    .flatMap(({ exportClause }) => exportClause.elements);
  const nameOf = (node) => (node.declarationList?.declarations[0] ?? node).name?.text;
  const explained = statements
    .filter((node) =>
      node.getFullText().slice(0, node.getLeadingTriviaWidth()).includes('@example'),
    )
    .map(nameOf);
  return exported
    .map((each) => (each.propertyName ?? each.name).text)
    .filter((name) => !explained.includes(name));
}

function fail(message) {
  console.error(message);
  process.exitCode = 1;
}

for (const name of ENTRY_POINTS) {
  const [types, file] = [`dist/${name}.d.ts`, `api/${name}.md`];
  const source = ts.createSourceFile(
    types,
    readFileSync(types, 'utf8'),
    ts.ScriptTarget.Latest,
    true,
  );
  const unexplained = exportsWithoutExample(source);
  if (unexplained.length)
    fail(`These exports of ${name} have no @example: ${unexplained.join(', ')}`);

  const input = await report(name, source);
  if (process.argv.includes('--write')) {
    mkdirSync('api', { recursive: true });
    writeFileSync(file, input);
    continue;
  }
  const { status } = spawnSync('diff', ['-u', file, '-'], {
    input,
    stdio: ['pipe', 'inherit', 'inherit'],
  });
  if (status !== 0)
    fail(`The public API differs from ${file}. If that is meant, run: npm run api:update`);
}
