// Fastify's plug-ins `require` packages that are ES modules. Node 20 can do that, and Jest on Node
// 20 cannot, so it is given a CommonJS copy of each.
const { createHash } = require('node:crypto');
const { existsSync, readFileSync, renameSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { buildSync } = require('esbuild');

const CACHE = join(__dirname, '../../node_modules/.cache/commonjs');

function manifestOf(folder) {
  const file = join(folder, 'package.json');
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : manifestOf(dirname(folder));
}

function commonJsCopy(file, version) {
  const copy = join(
    CACHE,
    `${createHash('sha256').update(`${file}@${version}`).digest('hex')}.cjs`,
  );
  if (!existsSync(copy)) {
    const outfile = `${copy}.${process.pid}`;
    buildSync({ entryPoints: [file], outfile, bundle: true, platform: 'node', format: 'cjs' });
    renameSync(outfile, copy);
  }
  return copy;
}

module.exports = (request, options) => {
  const file = options.defaultResolver(request, options);
  // A second copy of Nest would have injection tokens of its own.
  const mayCopy =
    options.conditions?.includes('require') && /node_modules\/(?!@nestjs\/).*\.m?js$/.test(file);
  if (!mayCopy || request.startsWith('.') || !options.basedir.includes('node_modules')) return file;
  const { type, version } = manifestOf(dirname(file));
  return type === 'module' || file.endsWith('.mjs') ? commonJsCopy(file, version) : file;
};
