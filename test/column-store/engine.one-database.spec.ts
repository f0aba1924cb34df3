// The limits of the embedded DuckDB.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadDriver } from '../../libs/capture/src/column-store/driver.js';
import { Engine } from '../../libs/capture/src/column-store/engine.js';

const SILENT = { inform() {}, warn() {} };

let directory: string;
beforeAll(async () => {
  directory = await mkdtemp(join(tmpdir(), 'column-store-'));
  await writeFile(join(directory, 'secret.csv'), 'a,b\n1,2');
});
afterAll(() => rm(directory, { recursive: true }));

describe.each(['in memory', 'in a directory'])('%s', (place) => {
  let engine: Engine;
  const select = (text: string) => engine.inSession((session) => session.select(text));

  beforeAll(async () => {
    const settings = place === 'in memory' ? SILENT : { ...SILENT, directory };
    engine = await Engine.open(await loadDriver(), settings, []);
  });
  afterAll(() => engine.close());

  it.each([
    `FROM read_csv('DIRECTORY/secret.csv')`,
    `FROM glob('DIRECTORY/*')`,
    `COPY (SELECT 1) TO 'DIRECTORY/out.csv'`,
    `ATTACH 'DIRECTORY/other.duckdb'`,
    `FROM read_csv('http://127.0.0.1:1/a.csv')`,
    `INSTALL 'DIRECTORY/none.duckdb_extension'`,
    `LOAD 'DIRECTORY/none.duckdb_extension'`,
    'SET enable_external_access = true',
    `SET memory_limit = '100GB'`,
  ])('it refuses %s', async (statement) => {
    await expect(select(statement.replace('DIRECTORY', directory))).rejects.toThrow(
      /Permission Error|configuration has been locked|disabled/,
    );
  });

  it('a failure late in a long result is no end of it', async () => {
    const late = `SELECT CAST(CASE i WHEN 3000000 THEN 'x' ELSE '1' END AS INT) FROM range(4000000) t(i)`;
    await expect(select(late)).rejects.toThrow(/Conversion Error/);
  });

  it('nor is an interruption', async () => {
    const reading = engine.inSession((session) =>
      session.stream('FROM range(1e12::int8)', undefined, () => void session.close()),
    );
    await expect(reading).rejects.toThrow(/interrupt/i);
  });

  it('a statement stops when its session is closed', async () => {
    const outcome = await engine.inSession(async (session) => {
      const endless = session.select('SELECT sum(hash(i)) FROM range(1e15::int8) t(i)');
      const [outcome] = await Promise.all([endless.catch(String), session.close()]);
      return outcome;
    });
    expect(outcome).toMatch(/interrupt/i);
  });
});
