import { SetupError } from '@lib/core';
import { type RollupProblem, rollupSql as sql } from '@lib/sql';
import type { DataSource, EntityManager } from 'typeorm';
import type { DeclaredRollup } from './declaration.js';
import { type Send, sessionOf } from './session.js';
import { inspect, type Standing } from './upkeep.js';

export const isPostgres = ({ options }: DataSource): boolean => options.type === 'postgres';

export interface RollupSetOptions {
  /** Whether requests read from the primary, where there are replicas. */
  readonly primary?: boolean;
  warn(message: string): void;
}

/**
 * An application's rollups, and how each was on the pool when it was last looked at. That only
 * saves failed attempts: a statement that reads a rollup checks it again, in its own snapshot.
 */
export class RollupSet {
  private readonly standings = new Map<DeclaredRollup, Standing>();
  private readonly warned = new Map<DeclaredRollup, Set<string>>();

  constructor(
    readonly dataSource: DataSource,
    readonly all: readonly DeclaredRollup[],
    private readonly options: RollupSetOptions,
  ) {
    const prefixes = all.map((rollup) => new sql.Layout(rollup).name('cells'));
    const twin = all.find((_, i) => prefixes.indexOf(prefixes[i]) < i);
    if (twin) {
      const problem = `the rollup '${twin.name}' would share its tables with another. Rename it.`;
      throw new SetupError(twin.resource, problem);
    }
  }

  standingOf(rollup: DeclaredRollup): Standing | undefined {
    return this.standings.get(rollup);
  }

  /** The next request that could use the rollup looks at it again. */
  forgetStanding(rollup: DeclaredRollup): void {
    this.standings.delete(rollup);
  }

  /** Looks at a rollup where requests read it, unless `send` is given. */
  async refresh(rollup: DeclaredRollup, send: Send = this.reading()): Promise<Standing> {
    const standing = await inspect(rollup, send);
    this.standings.set(rollup, standing);
    return standing;
  }

  async refreshAll(): Promise<void> {
    if (!isPostgres(this.dataSource)) return;
    for (const rollup of this.all) {
      await this.refresh(rollup).catch((error: unknown) => this.reportFailure(rollup, error));
    }
  }

  /** Whether a manager's statements run on the pool that `standingOf` is about. */
  isOwnPool(manager: EntityManager): boolean {
    return !manager.queryRunner && manager.connection === this.dataSource;
  }

  /** Says once in the log that a rollup is not used. */
  reportProblem(rollup: DeclaredRollup, problem: RollupProblem): void {
    if (problem === 'snapshot') return;
    const remedy = sql.MENDED_BY_INSTALLING.includes(problem)
      ? ' RollupService.install() builds it.'
      : '';
    this.warnOnce(rollup, problem, `is not used: ${sql.PROBLEMS[problem]}.${remedy}`);
  }

  reportFailure(rollup: DeclaredRollup, error: unknown): void {
    this.warnOnce(rollup, 'failure', `failed, so the table is read instead. ${String(error)}`);
  }

  /** After an install, the next problem is news again. */
  forgetWarnings(rollup: DeclaredRollup): void {
    this.warned.delete(rollup);
  }

  private warnOnce(rollup: DeclaredRollup, topic: string, message: string): void {
    const topics = this.warned.get(rollup) ?? new Set();
    if (topics.has(topic)) return;
    this.warned.set(rollup, topics.add(topic));
    this.options.warn(`The rollup '${rollup.name}' of '${rollup.resource}' ${message}`);
  }

  private reading(): Send {
    const { dataSource, options } = this;
    const server = options.primary ? 'master' : dataSource.defaultReplicationModeForReads();
    return sessionOf(dataSource.manager, server);
  }
}
