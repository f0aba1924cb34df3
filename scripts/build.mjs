// Builds dist/: each entry point as an ES module, as CommonJS, and with one file of types for each.
// `--no-types` leaves out the slow half.
import { mkdirSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import '../libs/explorer/build.mjs';

const ENTRY_POINTS = {
  index: { source: 'src/index.ts', platform: 'node', target: 'node20' },
  client: { source: 'libs/client/src/index.ts', platform: 'neutral', target: 'es2022' },
  adapters: { source: 'libs/client/src/adapters/index.ts', platform: 'neutral', target: 'es2022' },
  casl: { source: 'src/casl/index.ts', platform: 'node', target: 'node20' },
  testing: { source: 'src/testing/index.ts', platform: 'node', target: 'node20' },
};
/** The other entry points import the main one, so that its classes exist only once. */
const OWN_NAME = 'nestjs-complex-filter';
/**
 * Likewise, the adapters import the client. With a copy of its types they would refuse its `Client`,
 * and with a copy of `RequestError` their errors would be no instances of it.
 */
const isClient = (path, importer = '') =>
  /client.src.adapters/.test(importer) && /^(\.\.\/)+index\.js$/.test(path);
const clientAt = (file) => ({
  name: 'client',
  setup: (bundler) =>
    bundler.onResolve({ filter: /index\.js$/ }, ({ path, importer }) =>
      isClient(path, importer) ? { path: file, external: true } : undefined,
    ),
});
const TSCONFIG = 'tsconfig.build.json';

async function bundleCode(name, { source, platform, target }) {
  const options = {
    entryPoints: [source],
    tsconfig: TSCONFIG,
    bundle: true,
    packages: 'external',
    external: [OWN_NAME],
    platform,
    target,
    sourcemap: true,
    // No keepNames: it would define a property on every closure that a request makes.
    logOverride: { 'empty-import-meta': 'error' },
  };
  for (const [format, extension] of Object.entries({ esm: 'js', cjs: 'cjs' })) {
    const plugins = [clientAt(`./client.${extension}`)];
    await build({ ...options, format, plugins, outfile: `dist/${name}.${extension}` });
  }
}

async function bundleTypes(name, { source }) {
  const [{ rollup }, { dts }] = await Promise.all([import('rollup'), import('rollup-plugin-dts')]);
  const bundle = await rollup({
    input: source,
    external: [/^node:/, OWN_NAME],
    plugins: [
      {
        resolveId: (path, importer) =>
          isClient(path, importer) ? { id: 'client', external: true } : null,
      },
      dts({ tsconfig: TSCONFIG }),
    ],
  });
  for (const [types, code] of Object.entries({ 'd.ts': 'js', 'd.cts': 'cjs' })) {
    const { output } = await bundle.generate({
      format: 'es',
      paths: { client: `./client.${code}` },
    });
    writeFileSync(`dist/${name}.${types}`, output[0].code);
  }
}

/** The command reads the client's built files from beside itself, so it needs `import.meta`. */
async function bundleCommand() {
  await build({
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/cli.js',
    tsconfig: TSCONFIG,
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    format: 'esm',
  });
}

mkdirSync('dist', { recursive: true });
for (const [name, entryPoint] of Object.entries(ENTRY_POINTS)) {
  await bundleCode(name, entryPoint);
  if (!process.argv.includes('--no-types')) await bundleTypes(name, entryPoint);
}
await bundleCommand();
