// Compares the built types with the reports in api/, so that a change to the public API shows in a diff.
// `--write` accepts the change.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';

async function report(name) {
  const file = `dist/${name}.d.ts`;
  const source = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest);
  const code = ts.createPrinter({ removeComments: true }).printFile(source);
  const formatted = await format(code, { ...(await resolveConfig(file)), parser: 'typescript' });
  return `# ${name}\n\nWritten by \`npm run api:update\`.\n\n\`\`\`ts\n${formatted}\`\`\`\n`;
}

for (const name of ['index', 'client', 'adapters']) {
  const file = `api/${name}.md`;
  const input = await report(name);
  if (process.argv.includes('--write')) {
    mkdirSync('api', { recursive: true });
    writeFileSync(file, input);
  } else if (
    spawnSync('diff', ['-u', file, '-'], { input, stdio: ['pipe', 'inherit', 'inherit'] })
      .status !== 0
  ) {
    console.error(`The public API differs from ${file}. If that is meant, run: npm run api:update`);
    process.exitCode = 1;
  }
}
