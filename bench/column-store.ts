// node bench/.build/column-store.js [TICKETS]
import assert from 'node:assert';
import { mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import type { ColumnStoreOptions, ColumnStoreReport, Explanation } from 'nestjs-complex-filter';
import { FOR_DUCKDB, INDEXED, SCANNING } from './column-store-questions.js';
import * as measure from './measure.js';
import type { Question } from './questions.js';
import { type App, type Stage, startApp, withStage } from './stage.js';
import { lengthFor, prepareWrites, whileWriting, writes, writesPerSecond } from './writes.js';

const { assertSameAnswers, geometricMean, inTurns, medianOf, milliseconds, printTable, times } =
  measure;

type Asked = Pick<Question, 'name' | 'request' | 'resource' | 'user'>;

const TICKETS = Number(process.argv[2] ?? 10_000_000);
const WRITE_RATE = 100;
/** The default of `foldInterval`, which the benchmark's application would else switch off. */
const FOLD_INTERVAL = 5_000;

const ask = (app: App, { resource = 'ticket', request: body, user }: Asked) =>
  app.ask({ path: `/aggregation/${resource}`, body, user });

async function choiceFor(app: App, { resource = 'ticket', request, user }: Asked) {
  const call = { path: `/column-store/explain/${resource}`, body: { request, user } };
  return ((await app.ask(call)) as Explanation).columnStore;
}

async function assertFromCopy(app: App, question: Asked): Promise<void> {
  assert.deepStrictEqual(
    [question.name, await choiceFor(app, question)],
    [question.name, { used: true }],
  );
}

/** Runs `use` beside another instance of the application, which has the column store. */
async function withCopy<T>(
  stage: Stage,
  options: ColumnStoreOptions,
  use: (app: App) => Promise<T>,
) {
  const columnStore = { ...options, ...(TICKETS < 1_000_000 && { minRows: 0 }) };
  const settings = { columnStore, foldInterval: FOLD_INTERVAL };
  const app = await startApp(stage.databaseUrl, { settings });
  try {
    return await use(app);
  } finally {
    await app.stop();
  }
}

/** Gives the seconds that it takes, and the process's memory before and after. */
async function load(app: App) {
  const before = await app.memory();
  const time = await milliseconds(async () => {
    await app.ask({ path: '/column-store/install' });
    const reports = (await app.ask({ path: '/column-store/ready' })) as ColumnStoreReport[];
    assert.deepStrictEqual(
      reports.filter(({ ok }) => !ok),
      [],
    );
  })();
  return { seconds: time / 1000, before, after: await app.memory() };
}

/** Milliseconds: the tuned SQL's, ours, and ours under writes. */
async function timeScan(stage: Stage, app: App, tickets: number, question: Question) {
  const ours = medianOf(3, () => ask(app, question));
  const tuned = () => stage.query(question.tuned);
  assertSameAnswers(question.name, [await ask(app, question), await tuned()]);
  await assertFromCopy(app, question);
  const underWrites = async (): Promise<number> => {
    const time = await whileWriting(stage.databaseUrl, tickets, WRITE_RATE, async () => {
      await ask(app, question);
      return ours();
    });
    await assertFromCopy(app, question);
    return time;
  };
  return inTurns([milliseconds(tuned), ours, underWrites], 3);
}

async function timeIndexed(stage: Stage, app: App, question: Asked): Promise<string[]> {
  const contenders = [stage, app].map((each) => () => ask(each, question));
  assertSameAnswers(question.name, [await contenders[0](), await contenders[1]()]);
  const count = Math.min(101, Math.ceil(200 / (await milliseconds(contenders[0])())));
  const [without, ours] = await inTurns(
    contenders.map((work) => medianOf(count, work)),
    15,
  );
  const answerer = (await choiceFor(app, question))?.used ? 'The copy' : 'PostgreSQL';
  return [question.name, without.toFixed(1), times(ours / without), answerer];
}

/** The same statements on the table with the triggers, and on a copy of the database without. */
function timeWrites(tickets: number, fsync: string): Promise<string[][]> {
  const { seconds, rounds } = lengthFor(tickets);
  async function time(stage: Stage): Promise<string[][]> {
    await withCopy(stage, {}, load);
    const urls = [new URL('plain', stage.databaseUrl).href, stage.databaseUrl];
    const rows: string[][] = [];
    for (const [name, statement] of Object.entries(writes(tickets))) {
      const contenders = urls.map((url) => () => writesPerSecond(url, statement, seconds));
      const [plain, ours] = await inTurns(contenders, rounds);
      rows.push([name, fsync, plain.toFixed(0), times(ours / plain)]);
    }
    return rows;
  }
  const prepare = async (url: string) => prepareWrites(url, tickets, true);
  return withStage(tickets, time, {
    prepare,
    ticketsOnly: true,
    server: { fsync, full_page_writes: fsync },
  });
}

/** Milliseconds for each question in hand-written SQL, on the file that an instance has left. */
async function timeByHand(stage: Stage, file: string): Promise<number[]> {
  const instance = await DuckDBInstance.create(file, { access_mode: 'READ_ONLY' });
  const connection = await instance.connect();
  const select = async (sql: string) => (await connection.runAndReadAll(sql)).getRowsJS();
  const tables = `SELECT name, saved ->> '$.location[0]' FROM cf_copies`;
  for (const [name, original] of (await select(tables)) as string[][]) {
    await select(`CREATE TEMPORARY VIEW "${original}" AS FROM "${name}"`);
  }
  const timings: number[] = [];
  for (const { name, tuned } of SCANNING) {
    const byHand = () => select(FOR_DUCKDB[name] ?? tuned);
    assertSameAnswers(name, [await byHand(), await stage.query(tuned)]);
    timings.push(await medianOf(7, byHand)());
  }
  instance.closeSync();
  return timings;
}

/** One instance fills a directory and is ended without warning. Writes come in, and the next starts. */
async function timeRestart(stage: Stage, tickets: number) {
  const directory = await mkdtemp(join(tmpdir(), 'column-store-'));
  try {
    await withCopy(stage, { directory }, load);
    await stage.query(`UPDATE ticket SET cost = cost + 1 WHERE id % ${tickets / 1_000} = 0`);
    const started = performance.now();
    const seconds = await withCopy(stage, { directory }, async (app) => {
      await assertFromCopy(app, SCANNING[0]);
      return (performance.now() - started) / 1000;
    });
    const files = (await readdir(directory)).sort().map((name) => join(directory, name));
    const sizes = await Promise.all(files.map(async (file) => (await stat(file)).size / 2 ** 20));
    const byHand = tickets === TICKETS ? await timeByHand(stage, files[0]) : [];
    return { seconds, onDisk: sizes.reduce((sum, size) => sum + size), byHand };
  } finally {
    await rm(directory, { recursive: true });
  }
}

/** Only the large run times the reads. */
function run(tickets: number) {
  const isLarge = tickets === TICKETS;
  async function measureAll(stage: Stage) {
    const [scans, indexed]: [number[][], string[][]] = [[], []];
    const loading = await withCopy(stage, {}, async (app) => {
      const loaded = await load(app);
      for (const each of isLarge ? INDEXED : []) indexed.push(await timeIndexed(stage, app, each));
      for (const each of isLarge ? SCANNING : [])
        scans.push(await timeScan(stage, app, tickets, each));
      return loaded;
    });
    return { tickets, loading, scans, indexed, restart: await timeRestart(stage, tickets) };
  }
  const prepare = async (url: string) => prepareWrites(url, tickets, false);
  return withStage(tickets, measureAll, { prepare });
}

const written = [await timeWrites(TICKETS / 10, 'on'), await timeWrites(TICKETS / 10, 'off')];
const small = await run(TICKETS / 10);
const large = await run(TICKETS);

const speedUps = large.scans.map(([tuned, ...ours], i) =>
  [...ours, large.restart.byHand[i]].map((time) => tuned / time),
);
const short = (ratio: number): string => `${ratio.toFixed(1)}×`;
const means = speedUps[0].map((_, i) => geometricMean(speedUps.map((each) => each[i])));
printTable(
  `The column store on ${TICKETS} tickets`,
  [
    'Request',
    'Tuned SQL, ms',
    'Ours, ms',
    'Faster by',
    `Under ${WRITE_RATE} writes a second`,
    'DuckDB by hand',
  ],
  [
    ...SCANNING.map(({ name }, i) => [
      name,
      ...large.scans[i].slice(0, 2).map((time) => time.toFixed(0)),
      ...speedUps[i].map(short),
    ]),
    ['Geometric mean', '', '', ...means.map(short)],
  ],
);
printTable(
  'Indexed requests',
  ['Request', 'Without the copy, ms', 'With it', 'Answered by'],
  large.indexed,
);
printTable(
  `Single writes to ${small.tickets} tickets`,
  ['Statement', 'fsync', 'A second, without the triggers', 'With them'],
  written.flat(),
);
printTable(
  'Loading',
  [
    'Tickets',
    'Load, s',
    'Memory, MB',
    "Node's heap, MB",
    'Longest pause, ms',
    'On disk, MB',
    'Restart, s',
  ],
  [small, large].map(({ tickets, loading: { seconds, before, after }, restart }) => [
    String(tickets),
    seconds.toFixed(0),
    `${before.resident.toFixed(0)} → ${after.resident.toFixed(0)}, at most ${after.peak.toFixed(0)}`,
    `${before.heap.toFixed(0)} → ${after.heap.toFixed(0)}`,
    after.pause.toFixed(0),
    restart.onDisk.toFixed(0),
    restart.seconds.toFixed(1),
  ]),
);
