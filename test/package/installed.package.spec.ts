import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as adapters from 'nestjs-complex-filter/adapters';
import * as client from 'nestjs-complex-filter/client';
import { createDatabase, type TestDatabase } from '../support/database.js';
import { run, serve, type Served } from './processes.js';

const COMPILER_OPTIONS =
  '--strict --skipLibCheck --module nodenext --target es2023 --types node --experimentalDecorators --emitDecoratorMetadata';
const key = { headers: { 'x-key': 'open' } };
const pagesByAuthor = {
  aggregations: { pages: { type: 'sum', field: 'pages' } },
  group_by: 'author.name',
};

describe.each([
  { nest: '12', typeorm: '1', typescript: '6.0', type: 'module' },
  { nest: '11', typeorm: '0.3', typescript: '5.9', type: 'commonjs' },
])(
  'the packed package on Nest $nest and TypeORM $typeorm, as $type',
  ({ nest, typeorm, typescript, type }) => {
    let folder: string;
    let database: TestDatabase;
    let app: Served;

    beforeAll(async () => {
      folder = mkdtempSync(join(tmpdir(), 'installed-'));
      cpSync('test/package/app', folder, { recursive: true });
      writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type }));

      const tarball = run(
        '.',
        'npm',
        'pack',
        '--silent',
        '--ignore-scripts',
        '--pack-destination',
        folder,
      ).trim();
      const packages = [
        ...['common', 'core', 'platform-express', 'typeorm'].map(
          (name) => `@nestjs/${name}@${nest}`,
        ),
        ...[`typeorm@${typeorm}`, `typescript@${typescript}`, '@types/node@20', 'pg'],
      ];
      run(folder, 'npm', 'install', '--no-audit', '--no-fund', `./${tarball}`, ...packages);
      run(folder, 'npx', 'tsc', 'main.ts', ...COMPILER_OPTIONS.split(' '));

      database = await createDatabase();
      app = await serve(['node', 'main.js'], { cwd: folder, env: { DATABASE_URL: database.url } });
    }, 600_000);

    afterAll(async () => {
      await app?.stop();
      await database?.drop();
      rmSync(folder, { recursive: true, force: true });
    });

    it.each(['@nestjs/swagger', '@modelcontextprotocol'])('does not bring %s with it', (name) => {
      expect(existsSync(join(folder, 'node_modules', name))).toBe(false);
    });

    it('has the command that writes a client', () => {
      const url = /http:\S+/.exec(app.output)![0];
      const words = ['client', url, '--out', 'api', '--header', 'x-key: open'];
      expect(run(folder, 'npx', '--no', 'nestjs-complex-filter', ...words)).toContain('book');
    });

    it('has source maps that lead a stack trace to its source', () => {
      const load = type === 'module' ? 'await import' : 'require';
      const script = `const { ComplexFilterModule } = ${load}('nestjs-complex-filter');
        try { ComplexFilterModule.forRoot({ prefix: false, explorer: true }); }
        catch (error) { console.log(error.stack); }`;
      const options = ['--enable-source-maps', `--input-type=${type}`, '--eval', script];
      expect(run(folder, 'node', ...options)).toMatch(/at mount \(.*src\/module\/mount\.ts:\d+/);
    });

    it('aggregates over a relation', async () => {
      expect((await app.post('/aggregation/book', pagesByAuthor, key)).body).toEqual([
        { 'author.name': 'North', pages: 350 },
        { 'author.name': 'South', pages: 40 },
      ]);
    });

    it("filters the application's own route", async () => {
      const filters = {
        type: 'operator',
        data: { attribute: 'author.name', operator: '=', value: 'South' },
      };
      expect((await app.get('/books', { filters })).body).toEqual([{ id: 3, pages: 40 }]);
    });

    it('injects the service by its type', async () => {
      expect((await app.get('/pages')).body).toEqual({ pages: 390 });
    });

    it('runs the guards', async () => {
      expect((await app.post('/aggregation/book', pagesByAuthor)).status).toBe(403);
    });

    it('hides an excluded field', async () => {
      const { body } = await app.post(
        '/aggregation/book',
        { ...pagesByAuthor, group_by: 'author.email' },
        key,
      );
      expect(body).toMatchObject({ statusCode: 400, code: 'unknown_field' });
    });

    it('carries the explorer page', async () => {
      const { status, text } = await app.get('/explore');
      expect(status).toBe(200);
      expect(text).toContain('<script>');
    });

    it('exports from the client and the adapters what their source does', async () => {
      const expected = {
        client: Object.keys(client).sort(),
        adapters: Object.keys(adapters).sort(),
      };
      expect((await app.get('/exports')).body).toEqual(expected);
    });
  },
);
