import { once, SetupError } from '@lib/core';
import { type Backend, type Rollup, type RollupProblem, rollupSql as sql } from '@lib/sql';
import type { DataSource, EntityManager } from 'typeorm';
import type { DeclaredRollup } from './declaration.js';
import { type Send, sessionOf } from './session.js';
import { inspect, type Health } from './upkeep.js';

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
  private readonly healths = new Map<DeclaredRollup, Health>();
  /** Statements are kept by the identity of their backend, so equal ones are one object. */
  private readonly backends = new Map<string, Backend>();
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

  /**
   * The module's backend with the rollups as candidates. Those that are not in `found` are taken to
   * be sound. A tenant that keeps its tables under other names has none of them.
   */
  offeredTo(backend: Backend, found?: ReadonlyMap<Rollup, Health>): Backend {
    if (!this.all.length || backend.locationOf) return backend;
    const problem = isPostgres(this.dataSource) ? undefined : 'database';
    const healths = this.all.map((each): Health => found?.get(each) ?? { indexed: true, problem });
    const key = healths.map((health) => `${health.problem} ${health.indexed}`).join();
    return once(this.backends, key, () => ({
      ...backend,
      rollups: healths.map(({ problem, indexed }, i) => {
        return { rollup: this.all[i], indexed, problem: problem && sql.PROBLEMS[problem] };
      }),
    }));
  }

  healthOf(rollup: DeclaredRollup): Health | undefined {
    return this.healths.get(rollup);
  }

  /** The next request that could use the rollup looks at it again. */
  forgetHealth(rollup: DeclaredRollup): void {
    this.healths.delete(rollup);
  }

  /** Looks at a rollup where requests read it, unless `send` is given. */
  async refresh(rollup: DeclaredRollup, send: Send = this.reading()): Promise<Health> {
    const health = await inspect(rollup, send);
    this.healths.set(rollup, health);
    return health;
  }

  async refreshAll(): Promise<void> {
    if (!isPostgres(this.dataSource)) return;
    for (const rollup of this.all) {
      await this.refresh(rollup).catch((error: unknown) => this.reportFailure(rollup, error));
    }
  }

  /** Whether a manager's statements run on the pool that `healthOf` is about. */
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
