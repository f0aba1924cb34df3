// What an application can have done to its rollups, on its own database or on a tenant's.
import type { Table } from '@lib/core';
import type { Connection, ConnectionSource } from '@lib/run';
import { type Backend, rollupSql as sql } from '@lib/sql';
import type { Capture } from '../capture.js';
import {
  causeOf,
  fold,
  install,
  isLockTimeout,
  listInstalled,
  markAsDifferent,
  type Send,
} from '../commands.js';
import { installStatements } from '../install.js';
import type { Problem } from '../problems.js';
import { askLeftovers, dropStatement, type Installed } from '../remove.js';
import { captureOf, PROBLEMS, STEM } from './capture.js';
import type { DeclaredRollup } from './declaration.js';
import { locate, type RollupSet } from './rollup-set.js';

export class RollupCommands {
  constructor(private readonly rollups: RollupSet) {}

  /** Folds in the background where rollups are declared, or where these tables still have some. */
  async start(tables: readonly Table[]): Promise<void> {
    const { rollups } = this;
    const { upkeep, pool } = rollups;
    await rollups.refreshAll(false);
    const survey = (send: Send, connection: Connection) => this.survey(tables, connection, send);
    await upkeep.on(pool, survey, pool.backend.limits.timeout).catch((error: unknown) => {
      rollups.warnOnce(this, 'failure', `Looking for rollups failed. ${causeOf(error).message}`);
    });
    if (rollups.all.length || upkeep.isWatching) upkeep.start();
  }

  statements(rollup: DeclaredRollup, backend: Backend): string[] {
    return installStatements(captureOf(rollup, backend));
  }

  /** Never fails. Gives what keeps the rollup from being used afterwards, if anything does. */
  install(rollup: DeclaredRollup, source: ConnectionSource): Promise<string | undefined> {
    const { rollups } = this;
    rollups.forgetWarnings(rollup);
    const work = async (send: Send, connection: Connection) => {
      const capture = captureOf(rollup, connection.backend);
      const { problem } = rollups.note(rollup, connection, await install(capture, send));
      if (!problem) await this.dropFormerNames(capture, connection, send);
      return this.conclude(rollup, connection, problem);
    };
    return rollups.upkeep.insist(rollup, source, work, (problem) => {
      rollups.forgetHealth(rollup);
      rollups.report(rollup, `could not be installed: ${problem}.`);
    });
  }

  /** Compares the rollup with its table. One that differs is not used again. */
  verify(rollup: DeclaredRollup, source: ConnectionSource): Promise<string | undefined> {
    const { rollups } = this;
    return rollups.upkeep.on(source, async (send, connection) => {
      const health = await rollups.inspect(rollup, connection, send);
      if (health.problem) return this.conclude(rollup, connection, health.problem);
      const capture = captureOf(rollup, connection.backend);
      const layout = new sql.Layout(rollup, capture.location);
      const [{ differences }] = await send(sql.askDifferences(layout));
      if (!Number(differences)) return undefined;
      await markAsDifferent(capture, send);
      rollups.note(rollup, connection, { ...health, problem: 'differs' });
      return this.conclude(rollup, connection, 'differs');
    });
  }

  /** Folds every rollup of these tables, and gives the number of log rows. */
  fold(tables: readonly Table[], source: ConnectionSource): Promise<number> {
    const { rollups } = this;
    return rollups.upkeep.on(source, async (send, connection) => {
      const { backend } = connection;
      let folded = 0;
      for (const found of await this.survey(tables, connection, send)) {
        const rollup = rollups.declarationOf(found, backend);
        try {
          if (found.fold) folded += await fold(found.fold, send, true);
        } catch (error) {
          // One that another release has made must not keep ours from being folded.
          if (rollup && captureOf(rollup, backend).label === found.label) throw error;
          rollups.reportFailedFold(found.prefix, error);
        }
      }
      return folded;
    });
  }

  async drop(
    tables: readonly Table[],
    source: ConnectionSource,
    onlyUndeclared: boolean,
  ): Promise<void> {
    const { rollups } = this;
    const dropFrom = async (table: Table, send: Send, connection: Connection): Promise<void> => {
      const { backend, pool } = connection;
      const location = locate(table, backend);
      if (!location) return;
      const found = (await listInstalled([location], STEM, send)).filter(
        (each) => !onlyUndeclared || !rollups.declarationOf(each, backend),
      );
      // These are named even without their triggers, which go with a dropped table.
      const declared = rollups.all.filter((each) => !onlyUndeclared && each.table === table);
      const doomed = [...found, ...declared.map((each) => captureOf(each, backend))];
      for (const rollup of declared) rollups.upkeep.desist(rollup, pool);
      if (doomed.length) await send(dropStatement(location, doomed));
      for (const each of found) await this.reportLeftovers(each, send);
      for (const rollup of declared) {
        await rollups.inspect(rollup, connection, send);
        this.conclude(rollup, connection);
      }
    };
    try {
      await rollups.upkeep.on(source, async (send, connection) => {
        for (const table of tables) await dropFrom(table, send, connection);
      });
    } catch (cause) {
      if (!isLockTimeout(cause)) throw cause;
      throw new Error(`A rollup could not be dropped: ${PROBLEMS.busy}.`, { cause });
    }
  }

  /**
   * An undeclared rollup with this very definition is this one under an earlier name. Any other
   * may be another application's, so it is only reported.
   */
  private async dropFormerNames(
    { location, label }: Capture,
    { backend }: Connection,
    send: Send,
  ): Promise<void> {
    const { rollups } = this;
    for (const other of await listInstalled([location], STEM, send)) {
      const isFormer = other.label === label && !rollups.declarationOf(other, backend);
      const report = (): void => rollups.reportIfUndeclared(other, backend);
      if (isFormer) await send(dropStatement(location, [other])).catch(report);
      else report();
    }
  }

  /** Finds the rollups that these tables have, and has them folded from now on. */
  private async survey(
    tables: readonly Table[],
    { backend, pool, isBorrowed }: Connection,
    send: Send,
  ): Promise<Installed[]> {
    const locations = tables.map((table) => locate(table, backend)).filter((each) => !!each);
    const found = await listInstalled(locations, STEM, send);
    for (const capture of found) {
      if (!isBorrowed) this.rollups.upkeep.watch(pool, { schema: capture.schema }, capture.table);
      this.rollups.reportIfUndeclared(capture, backend);
    }
    return found;
  }

  private async reportLeftovers({ schema, prefix }: Installed, send: Send): Promise<void> {
    const names = (await send(askLeftovers(schema, prefix))).map(({ name }) => name as string);
    const message = `The rollup ${prefix} is off, but this role may not drop ${names.join(', ')}.`;
    if (names.length) this.rollups.warnOnce(this, message, message);
  }

  /**
   * A caller's connection to the module's own pool may not have committed yet, so the next request
   * is left to look at the rollup.
   */
  private conclude(
    rollup: DeclaredRollup,
    connection: Connection,
    problem?: Problem,
  ): string | undefined {
    if (!this.rollups.isOwn(connection)) this.rollups.forgetHealth(rollup);
    if (problem) this.rollups.reportProblem(rollup, problem);
    return problem && PROBLEMS[problem];
  }
}
