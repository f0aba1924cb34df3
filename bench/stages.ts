// node bench/.build/stages.js [TICKETS]
import { assertSameAnswers, inTurns, milliseconds, printTable, times } from './measure.js';
import type { Question } from './questions.js';
import { STAGED } from './stage-questions.js';
import { type Stage, withStage } from './stage.js';

async function time(stage: Stage, { name, request, tuned }: Question): Promise<string[]> {
  const contenders = [
    async () => [await stage.ask({ path: '/aggregation/ticket', body: request })].flat(),
    () => stage.query(tuned),
  ];
  assertSameAnswers(name, [await contenders[0](), await contenders[1]()]);
  const [ours, theirs] = await inTurns(contenders.map(milliseconds), 9);
  return [name, ours.toFixed(1), times(ours / theirs)];
}

await withStage(Number(process.argv[2] ?? 1_000_000), async (stage) => {
  const rows: string[][] = [];
  for (const question of STAGED) rows.push(await time(stage, question));
  printTable('Stages and subqueries', ['Request', 'Ours, ms', 'Of tuned SQL'], rows);
});
