// node bench/.build/timelines.js [TICKETS]
import { assertSameAnswers, inTurns, milliseconds, printTable, times } from './measure.js';
import type { Question } from './questions.js';
import { type Stage, withStage } from './stage.js';
import { authors, backlog } from './timeline-questions.js';

/** Most tickets are closed within days, and a few never are. */
async function closeTickets(stage: Stage): Promise<void> {
  await stage.query('SELECT setseed(0.42)');
  await stage.query(`
    UPDATE ticket SET closed_at = created_at + power(random(), 4) * interval '60 days' WHERE random() < 0.97`);
  await stage.query('VACUUM FULL ANALYZE ticket');
  await stage.query('VACUUM ticket');
}

async function time(stage: Stage, { name, request, tuned }: Question): Promise<string[]> {
  const contenders = [
    () => stage.ask({ path: '/aggregation/ticket', body: request }),
    () => stage.query(tuned),
  ];
  assertSameAnswers(name, [await contenders[0](), await contenders[1]()]);
  const [ours, theirs] = await inTurns(contenders.map(milliseconds), 7);
  return [name, ours.toFixed(1), times(ours / theirs)];
}

await withStage(Number(process.argv[2] ?? 1_000_000), async (stage) => {
  await closeTickets(stage);
  const rows: string[][] = [];
  for (const question of [backlog, authors(28), authors(56)])
    rows.push(await time(stage, question));
  printTable('Timelines', ['Request', 'Ours, ms', 'Of tuned SQL'], rows);
});
