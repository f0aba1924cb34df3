// npm run bench [-- TICKETS]
import { cpus } from 'node:os';
import { printAgainstSql, timeAgainstSql, type Timing, warmUp } from './against-sql.js';
import { printCompiling } from './compiling.js';
import { geometricMean, printTable, times } from './measure.js';
import { printRows } from './rows.js';
import { type Memory, type Stage, withStage } from './stage.js';
import { printThroughput } from './throughput.js';

interface Run {
  readonly timings: readonly Timing[];
  readonly memory: Memory;
}

const tickets = Number(process.argv[2] ?? 1_000_000);
/** A small run is there to check the answers, so it repeats less. */
const repeats = Math.min(1_000, Math.max(16, tickets / 1_000));

async function run(stage: Stage): Promise<Run> {
  await warmUp(stage, repeats * 3);
  return { timings: await timeAgainstSql(stage, repeats * 3), memory: await stage.memory() };
}

const large = await withStage(tickets, async (stage) => {
  const [[version]] = await stage.query('SHOW server_version');
  console.log(
    `${tickets} tickets; PostgreSQL ${String(version)}; Node ${process.version}; ${cpus().length} × ${cpus()[0].model}`,
  );
  const measured = await run(stage);
  printAgainstSql(measured.timings);
  await printThroughput(stage, Math.max(0.05, repeats / 2_000));
  await printRows(stage, tickets, repeats);
  await printCompiling(stage, repeats);
  return measured;
});
const small = await withStage(tickets / 10, run);

const growth = (of: 'ours' | 'tuned'): number =>
  geometricMean(large.timings.map((timing, i) => timing[of] / small.timings[i][of]));
printTable(
  'Ten times the rows',
  ['Our time', "Tuned SQL's time", "Node's heap, MB", "Node's peak, MB"],
  [
    [
      times(growth('ours')),
      times(growth('tuned')),
      ...(['heap', 'peak'] as const).map(
        (of) => `${small.memory[of].toFixed(0)} → ${large.memory[of].toFixed(0)}`,
      ),
    ],
  ],
);
