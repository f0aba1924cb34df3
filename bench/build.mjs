// Bundles the benchmark with the package's source. The output stays in this folder, where its
// dependencies are.
import { build } from 'esbuild';
import '../libs/explorer/build.mjs';

await build({
  entryPoints: [
    'bench/main.ts',
    'bench/overhead.ts',
    'bench/server.ts',
    'bench/soak.ts',
    'bench/timelines.ts',
  ],
  outdir: 'bench/.build',
  tsconfig: 'tsconfig.json',
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
});
