import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

it.each([
  ['index', 5],
  ['adapters/index', 11],
])('%s bundles for a browser from its own files, under %d kB gzipped', async (entry, kilobytes) => {
  const { metafile, outputFiles } = await build({
    entryPoints: [`libs/client/src/${entry}.ts`],
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    metafile: true,
    write: false,
  });
  expect(
    Object.keys(metafile.inputs).filter((file) => !file.startsWith('libs/client/src/')),
  ).toEqual([]);
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(kilobytes * 1000);
});
