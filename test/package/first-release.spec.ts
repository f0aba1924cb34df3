import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { CASES, check } from '../conformance/cases.js';
import { run, serve, type Served } from './processes.js';

// A program that was written against this commit must keep working. Its sample stands for such a
// program, and its conformance cases for the requests that users have saved.
const FIRST_RELEASE = '1e0c238534490a6c461047941a9484d7f718de3a';

// Inside the project, so that the sample finds Nest and TypeORM in the project's node_modules.
const folder = resolve('.build/first-release');
const installed = join(folder, 'node_modules/nestjs-complex-filter');
const caseFiles = run(
  '.',
  'git',
  'ls-tree',
  '--name-only',
  `${FIRST_RELEASE}:test/conformance/cases`,
)
  .trim()
  .split('\n');

let sample: Served;

beforeAll(async () => {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(installed, { recursive: true });
  run(
    '.',
    'git',
    'archive',
    '--output',
    join(folder, 'source.tar'),
    FIRST_RELEASE,
    'sample',
    'tsconfig.json',
  );
  run(folder, 'tar', '-xf', 'source.tar');

  // The changelog's step for routes that are meant to be open.
  const options = join(folder, 'sample/filter-options.ts');
  writeFileSync(options, readFileSync(options, 'utf8').replace('naming:', 'guards: [], naming:'));

  run('.', 'npm', 'pack', '--silent', '--ignore-scripts', '--pack-destination', folder);
  const tarball = readdirSync(folder).find((name) => name.endsWith('.tgz'))!;
  run(folder, 'tar', '-xf', tarball, '-C', installed, '--strip-components=1');

  const compilerOptions = { paths: {}, types: ['node'], outDir: 'built' };
  const project = { extends: './tsconfig.json', compilerOptions, include: ['sample'] };
  writeFileSync(join(folder, 'tsconfig.sample.json'), JSON.stringify(project));
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  run('.', 'npx', 'tsc', '-p', join(folder, 'tsconfig.sample.json'));

  sample = await serve(['node', 'built/sample/main.js'], { cwd: folder, env: { PORT: '0' } });
}, 300_000);

afterAll(async () => {
  await sample?.stop();
  rmSync(folder, { recursive: true, force: true });
});

describe("the first release's sample, compiled against the packed package", () => {
  it.each(caseFiles)('answers the cases in %s', async (file) => {
    for (const each of CASES[basename(file, '.json')]) await check(sample, each);
  });

  it('serves the explorer and the OpenAPI document', async () => {
    expect((await sample.get('/')).headers.get('content-type')).toContain('text/html');
    expect((await sample.get('/docs-json')).body.paths).toHaveProperty(['/aggregation/ticket']);
  });
});
