// What can be done to a capture over a connection.
import type { Capture } from './capture.js';
import { askFold, askMayMark, askObstacle, askProblem, lookUp, markDifferent } from './health.js';
import { installStatements } from './install.js';
import type { Problem } from './problems.js';
import { askInstalled, type Installed } from './remove.js';

export type Row = Record<string, unknown>;

/** Runs a statement that has no parameters. */
export type Send = (text: string) => Promise<Row[]>;

/** Where a table was found, so that it can be found again on another connection of that pool. */
export interface Place {
  readonly schema: string;
  /** Set if the role that logs in may not use the schema. */
  readonly role?: string | null;
}

/** How a capture is in one database, for one role. */
export interface Health {
  readonly problem?: Problem;
  /** Whether the table has the index that readers would use. */
  readonly indexed: boolean;
  /** Absent if the table is not there. */
  readonly place?: Place;
}

const problemIn = ([{ problem }]: Row[]): Problem | undefined =>
  (problem as Problem | null) ?? undefined;

/** No statement of it fails on a capture that is not there, so it is safe in any transaction. */
export async function inspect(capture: Capture, send: Send): Promise<Health> {
  const found = await send(lookUp(capture));
  const problem = problemIn(found) ?? problemIn(await send(askProblem(capture)));
  const [{ indexed, schema, role }] = found;
  const place = schema ? ({ schema, role } as Place) : undefined;
  return { problem, indexed: !!indexed, place };
}

/** Gives the capture's health afterwards. */
export async function install(capture: Capture, send: Send): Promise<Health> {
  // Asked first, so that an application can call this at each start without taking a lock.
  const health = await inspect(capture, send);
  if (!health.problem || health.problem === 'odd') return health;
  const obstacle = problemIn(await send(askObstacle(capture)));
  if (obstacle) return { ...health, problem: obstacle };
  for (const statement of installStatements(capture)) await send(statement);
  return inspect(capture, send);
}

/** Keeps every reader from a capture until it is installed again, if this session may. */
export async function markAsDifferent(capture: Capture, send: Send): Promise<void> {
  const [{ may }] = await send(askMayMark(capture));
  if (may) await send(markDifferent(capture));
}

/** Gives the number of rows that left the log. `name` is that of a capture's function `fold`. */
export async function fold(name: string, send: Send, waits: boolean): Promise<number> {
  const rows = await send(askFold(name, waits));
  return Number(rows.at(0)?.folded ?? 0);
}

export const listInstalled = async (
  locations: readonly (readonly string[])[],
  stem: string,
  send: Send,
): Promise<Installed[]> => (await send(askInstalled(locations, stem))) as unknown as Installed[];

/** The database's own error, which ours may have as their cause. */
export function causeOf(error: unknown): { code?: string; message: string } {
  const { driverError, cause } = error as { driverError?: Error; cause?: Error };
  return driverError ?? cause ?? (error as Error);
}

export const isLockTimeout = (error: unknown): boolean => causeOf(error).code === '55P03';
