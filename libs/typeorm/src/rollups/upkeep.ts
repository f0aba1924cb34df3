// What can be done to a rollup in a PostgreSQL database.
import { type Rollup, rollupSql as sql, type RollupProblem } from '@lib/sql';
import type { Send } from './session.js';

/** How a rollup is in one database, for one role. */
export interface Health {
  readonly problem?: RollupProblem;
  /** Whether the table has an index on the rollup's time. */
  readonly indexed: boolean;
}

const problemIn = ([{ problem }]: Awaited<ReturnType<Send>>): RollupProblem | undefined =>
  (problem as RollupProblem | null) ?? undefined;

/** No statement of it fails on a rollup that is not there, so it is safe in any transaction. */
export async function inspect(rollup: Rollup, send: Send): Promise<Health> {
  const layout = new sql.Layout(rollup);
  const found = await send(sql.lookUp(layout));
  const problem = problemIn(found) ?? problemIn(await send(sql.askProblem(layout)));
  return { problem, indexed: !!found[0].indexed };
}

/** Gives what keeps the rollup from being used afterwards, if anything does. */
export async function install(rollup: Rollup, send: Send): Promise<RollupProblem | undefined> {
  // Asked first, so that an application can call this at each start without taking a lock.
  const { problem } = await inspect(rollup, send);
  if (!problem || problem === 'odd') return problem;
  const obstacle = problemIn(await send(sql.askObstacle(new sql.Layout(rollup))));
  if (obstacle) return obstacle;
  for (const statement of sql.installStatements(rollup)) await send(statement);
  return (await inspect(rollup, send)).problem;
}

/** Gives the number of log rows that were folded. */
export async function fold(rollup: Rollup, send: Send, waits: boolean): Promise<number> {
  const layout = new sql.Layout(rollup);
  if (problemIn(await send(sql.lookUp(layout))) === 'missing') return 0;
  const rows = await send(sql.askFold(layout, waits));
  return Number(rows.at(0)?.folded ?? 0);
}

/** Compares the rollup with its table. One that differs is not used again. */
export async function verify(rollup: Rollup, send: Send): Promise<RollupProblem | undefined> {
  const layout = new sql.Layout(rollup);
  const { problem } = await inspect(rollup, send);
  if (problem) return problem;
  const [{ differences }] = await send(sql.askDifferences(layout));
  if (!Number(differences)) return undefined;
  const [{ may }] = await send(sql.askMayMarkUnusable(layout));
  if (may) await send(sql.markUnusable(layout));
  return 'differs';
}
