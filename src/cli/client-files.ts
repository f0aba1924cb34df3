import { readFile } from 'node:fs/promises';
import type { ResourceDescription } from '@lib/core';
import * as client from '../../libs/client/src/index.js';
import { declarationsOf } from './declarations.js';
import { type Files, NOTICE } from './folder.js';
import { Names } from './names.js';

/** These are copied from the package. As JavaScript with types, they suit any compiler options. */
const BUILT = ['client.js', 'client.d.ts', 'adapters.js', 'adapters.d.ts'];
const HEAD = `// ${NOTICE}\n/* eslint-disable */\n`;

/** The whole folder. It depends on the descriptions alone, so that `--check` can compare it. */
export async function clientFiles(resources: readonly ResourceDescription[]): Promise<Files> {
  const names = new Names(Object.keys(client));
  const builders = resources.map(({ name }) => {
    const made = `/* @__PURE__ */ resource(${JSON.stringify(name)})`;
    return `export const ${names.constantOf(name)} = ${made};\n`;
  });
  const all = "export * from './client.js';\n";
  const manifest = { description: NOTICE, private: true, type: 'module', sideEffects: false };
  const files: Record<string, string> = {
    'package.json': `${JSON.stringify(manifest, null, 2)}\n`,
    'index.js': `${HEAD}import { resource } from './client.js';\n\n${all}\n${builders.join('')}`,
    'index.d.ts': HEAD + declarationsOf(resources, names),
  };
  for (const name of BUILT) {
    const code = await readFile(new URL(name, import.meta.url), 'utf8');
    files[name] = HEAD + code.replace(/^\/\/# sourceMappingURL=.*\n/m, '');
  }
  return files;
}
