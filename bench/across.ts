// node bench/.build/across.js [TICKETS]
import assert from 'node:assert';
import { type Explanation, RollupService } from 'nestjs-complex-filter';
import * as questions from './across-questions.js';
import { createApp } from './app.js';
import { assertSameAnswers, inTurns, milliseconds, printTable, times } from './measure.js';
import type { Question } from './questions.js';
import { type App, type Stage, startApp, withStage } from './stage.js';

const SERVED = [questions.twoResources, questions.yearBefore];
const WITH_ROLLUPS = {
  resource: { rollups: { daily: { time: 'created_at' } } },
  comments: { rollups: { hours: { time: 'created_at', values: ['minutes'] } } },
};

/** Our milliseconds, and those of the tuned SQL. */
async function time(stage: Stage, app: App, { name, request, tuned }: Question) {
  const contenders = [
    async () => [await app.ask({ path: '/aggregation/ticket', body: request })].flat(),
    () => stage.query(tuned),
  ];
  assertSameAnswers(name, [await contenders[0](), await contenders[1]()]);
  return inTurns(contenders.map(milliseconds), 9);
}

/** How many times as fast as the tuned SQL each question is, where `isServed` says by what. */
async function speedUps(stage: Stage, app: App, isServed: (explained: Explanation) => boolean) {
  const found = new Map<Question, string>();
  for (const question of SERVED) {
    const call = { path: '/column-store/explain/ticket', body: { request: question.request } };
    assert(isServed((await app.ask(call)) as Explanation), `${question.name}: the table answers.`);
    const [ours, tuned] = await time(stage, app, question);
    found.set(question, `${(tuned / ours).toFixed(1)}×`);
  }
  return found;
}

async function fromRollups(stage: Stage) {
  const { resource, comments } = WITH_ROLLUPS;
  const admin = await (await createApp(stage.databaseUrl, [], resource, {}, comments)).init();
  await admin.get(RollupService).install();
  await admin.close();
  const app = await startApp(stage.databaseUrl, WITH_ROLLUPS);
  const isServed = ({ rollups }: Explanation) =>
    rollups.length > 0 && rollups.every((it) => it.used);
  return speedUps(stage, app, isServed).finally(() => app.stop());
}

async function fromCopy(stage: Stage) {
  const app = await startApp(stage.databaseUrl, { settings: { columnStore: { minRows: 0 } } });
  try {
    for (const step of ['install', 'ready']) await app.ask({ path: `/column-store/${step}` });
    return await speedUps(stage, app, ({ columnStore }) => !!columnStore?.used);
  } finally {
    await app.stop();
  }
}

async function measure(stage: Stage): Promise<void> {
  await stage.query(questions.AS_OF_INDEX);
  const all = [...SERVED, questions.asOf, questions.aboveOwnAverage, questions.search];
  const timings: number[][] = [];
  for (const question of all) timings.push(await time(stage, stage, question));
  const faster = [await fromRollups(stage), await fromCopy(stage)];
  printTable(
    'Across resources and periods',
    ['Request', 'Ours, ms', 'Of tuned SQL', 'Rollups, faster by', 'Column store, faster by'],
    all.map((question, i) => {
      const [ours, tuned] = timings[i];
      const served = faster.map((found) => found.get(question) ?? '');
      return [question.name, ours.toFixed(1), times(ours / tuned), ...served];
    }),
  );
}

await withStage(Number(process.argv[2] ?? 1_000_000), measure, { resource: { search: ['title'] } });
