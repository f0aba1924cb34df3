// Builds the explorer page. Run `node libs/explorer/build.mjs` before anything that bundles or runs
// src/.
//
// The output is src/explorer/page.generated.js (git-ignored): an ES module with the page as one
// string. The controller imports it lazily by a relative path, so a bundler inlines it and nothing
// has to be copied or found on disk. A build with plain tsc must copy that file beside the compiled
// controller. The page is type-checked on its own, against the DOM: `tsc -p libs/explorer`.
import { createHash } from 'node:crypto';
import { readFile, rename, writeFile } from 'node:fs/promises';
import process from 'node:process';
import { fileURLToPath, URL } from 'node:url';
import { build } from 'esbuild';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const hash = (text) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

async function bundle(entry) {
  const options = {
    entryPoints: [here(entry)],
    bundle: true,
    minify: true,
    target: 'es2022',
    write: false,
  };
  return (await build(options)).outputFiles[0].text;
}

const [script, style] = await Promise.all([bundle('src/main.ts'), bundle('src/styles/index.css')]);

const html = (await readFile(here('src/index.html'), 'utf8'))
  .replace('<!-- style -->', () => `<style>${style}</style>`)
  .replace('<!-- script -->', () => `<script>${script}</script>`);

const contentSecurityPolicy = [
  "default-src 'none'",
  `script-src ${hash(script)}`,
  `style-src ${hash(style)}`,
  "connect-src 'self'",
  'img-src data:',
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

const source = Object.entries({ html, contentSecurityPolicy })
  .map(([name, value]) => `// prettier-ignore\nexport const ${name} = ${JSON.stringify(value)};\n`)
  .join('');

// Renamed into place, so that a test running beside this build never reads half a file.
const output = here('../../src/explorer/page.generated.js');
await writeFile(`${output}.${process.pid}`, source);
await rename(`${output}.${process.pid}`, output);
