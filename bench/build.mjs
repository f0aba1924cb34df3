// Bundles the benchmark with the package's source. The output stays in this folder, where its
// dependencies are.
import { build } from 'esbuild';
import '../libs/explorer/build.mjs';

const PROGRAMS = [
  'main',
  'overhead',
  'rows-alone',
  'stages',
  'timelines',
  'across',
  'crowd',
  'rollups',
  'column-store',
  'cluster',
  'citus',
  'soak',
  'server',
  'assistant',
];

await build({
  entryPoints: PROGRAMS.map((name) => `bench/${name}.ts`),
  outdir: 'bench/.build',
  tsconfig: 'tsconfig.json',
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
});
