import { once, SetupError, type Table } from '@lib/core';
import type { Connection, Pool, Router, Routing } from '@lib/run';
import { type Backend, locationIn, type Rollup, rollupSql as sql } from '@lib/sql';
import { causeOf, type Health, inspect, type Send } from '../commands.js';
import { FLEETING, type Problem } from '../problems.js';
import type { Installed } from '../remove.js';
import { type Chores, Upkeep } from '../upkeep.js';
import { captureOf, PROBLEMS, STEM } from './capture.js';
import type { DeclaredRollup } from './declaration.js';
import { RollupRouter } from './router.js';

/** Milliseconds for which a look at the rollups may hold up the start or a round of folds. */
const REFRESH_TIMEOUT = 10_000;

/** Gives nothing for a table whose entity a tenant's data source lacks. */
export function locate(table: Table, backend: Backend): readonly string[] | undefined {
  try {
    return locationIn(backend, table);
  } catch {
    return undefined;
  }
}

export interface RollupSetOptions {
  /** Whether requests read from the primary, where there are replicas. */
  readonly primary?: boolean;
  readonly foldInterval: number | false;
  warn(message: string): void;
}

/**
 * An application's rollups, and how each was on its own pool when it was last looked at. That only
 * saves failed attempts: a statement that reads a rollup checks it again, in its own snapshot.
 */
export class RollupSet implements Routing {
  readonly upkeep: Upkeep;
  private readonly healths = new Map<DeclaredRollup, Health>();
  /** Statements are kept by the identity of their backend, so equal ones are one object. */
  private readonly backends = new WeakMap<Backend, Map<string, Backend>>();
  private readonly warned = new Map<unknown, Set<string>>();

  constructor(
    readonly pool: Pool,
    readonly all: readonly DeclaredRollup[],
    private readonly options: RollupSetOptions,
  ) {
    const chores: Chores = {
      stem: STEM,
      beforeRound: () => this.refreshAll(true),
      found: (capture, { backend }) => this.reportIfUndeclared(capture, backend),
      failed: (name, error) => this.reportFailedFold(name, error),
    };
    const { foldInterval } = options;
    this.upkeep = new Upkeep(chores, foldInterval === false ? undefined : foldInterval);
    const names = all.map((rollup) => new sql.Layout(rollup, rollup.table.location).name('cells'));
    const twin = all.find((_, i) => names.indexOf(names[i]) < i);
    if (twin) {
      const problem = `the rollup '${twin.name}' would share its tables with another. Rename it.`;
      throw new SetupError(twin.resource, problem);
    }
  }

  /** Whether the database can have rollups at all. */
  get isSupported(): boolean {
    return !!this.pool.backend.dialect.readRollup;
  }

  /** The backend with the rollups as candidates. Those not in `found` are taken to be sound. */
  offeredTo(backend: Backend, found?: ReadonlyMap<Rollup, Health>): Backend {
    if (!this.all.length) return backend;
    const problem = this.isSupported ? undefined : 'database';
    const healths = this.all.map((each): Health => found?.get(each) ?? { indexed: true, problem });
    const key = healths.map((health) => `${health.problem} ${health.indexed}`).join();
    const offers = once(this.backends, backend, () => new Map<string, Backend>());
    return once(offers, key, () => ({
      ...backend,
      rollups: healths.map(({ problem, indexed }, i) => {
        return { rollup: this.all[i], indexed, problem: problem && PROBLEMS[problem] };
      }),
    }));
  }

  routerOn(connection: Connection, refresh: boolean): Router {
    return new RollupRouter(this, connection, refresh);
  }

  /** Another connection may have another database, schema, role or snapshot. */
  isOwn({ pool, isBorrowed }: Connection): boolean {
    return pool === this.pool && !isBorrowed;
  }

  healthOf(rollup: DeclaredRollup): Health | undefined {
    return this.healths.get(rollup);
  }

  /** The next request that could use the rollup looks at it again. */
  forgetHealth(rollup: DeclaredRollup): void {
    this.healths.delete(rollup);
  }

  async inspect(rollup: DeclaredRollup, connection: Connection, send: Send): Promise<Health> {
    const capture = captureOf(rollup, connection.backend);
    return this.note(rollup, connection, await inspect(capture, send));
  }

  /** Takes in how a rollup was found, and has its log folded there from now on. */
  note(rollup: DeclaredRollup, connection: Connection, health: Health): Health {
    const { place, problem } = health;
    const table = locationIn(connection.backend, rollup.table).at(-1) as string;
    if (place) this.upkeep.watch(connection.pool, place, table);
    if (problem && FLEETING.includes(problem)) this.forgetHealth(rollup);
    else if (this.isOwn(connection)) this.healths.set(rollup, health);
    return health;
  }

  /** Looks at each rollup where requests read it. It never fails. */
  async refreshAll(reportsProblems: boolean): Promise<void> {
    const { pool, options, upkeep } = this;
    if (!this.all.length || !pool.isOpen) return;
    const refresh = async (send: Send, connection: Connection): Promise<void> => {
      for (const rollup of this.all) {
        const { problem } = await this.inspect(rollup, connection, send);
        if (problem && reportsProblems) this.reportProblem(rollup, problem);
      }
    };
    const source = options.primary ? pool : pool.forReading;
    await upkeep.on(source, refresh, REFRESH_TIMEOUT).catch((error: unknown) => {
      if (causeOf(error).code === 'cancelled') return;
      this.warnOnce(this, 'failure', `Looking at the rollups failed. ${causeOf(error).message}`);
    });
  }

  /** Says once in the log that a rollup is not used. */
  reportProblem(rollup: DeclaredRollup, problem: Problem): void {
    if (!FLEETING.includes(problem)) this.report(rollup, `is not used: ${PROBLEMS[problem]}.`);
  }

  reportFailure(rollup: DeclaredRollup, error: unknown): void {
    this.report(rollup, `failed, so the table is read instead. ${String(error)}`, 'failure');
  }

  report(rollup: DeclaredRollup, message: string, topic = message): void {
    this.warnOnce(rollup, topic, `The rollup '${rollup.name}' of '${rollup.resource}' ${message}`);
  }

  /** After an install, the next problem is news again. */
  forgetWarnings(rollup: DeclaredRollup): void {
    this.warned.delete(rollup);
  }

  reportFailedFold(name: string, error: unknown): void {
    this.warnOnce(name, 'failure', `Folding ${name} failed. ${causeOf(error).message}`);
  }

  declarationOf({ table, prefix }: Installed, backend: Backend): DeclaredRollup | undefined {
    return this.all.find(
      (rollup) =>
        sql.prefixOf(table, rollup.name) === prefix &&
        locate(rollup.table, backend)?.at(-1) === table,
    );
  }

  reportIfUndeclared(capture: Installed, backend: Backend): void {
    if (this.declarationOf(capture, backend)) return;
    const { schema, table, prefix } = capture;
    this.warnOnce(
      `${schema}.${prefix}`,
      'undeclared',
      `The table ${schema}.${table} has the rollup ${prefix}, which no resource declares, and ` +
        'which slows its writes. Unless another application uses it, remove it with ' +
        'RollupService.drop({ undeclared: true }).',
    );
  }

  warnOnce(subject: unknown, topic: string, message: string): void {
    const topics = once(this.warned, subject, () => new Set<string>());
    if (!topics.has(topic)) this.options.warn(message);
    topics.add(topic);
  }
}
