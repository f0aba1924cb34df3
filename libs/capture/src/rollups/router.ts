import { QueryError } from '@lib/core';
import type { Connection, Executable, Router } from '@lib/run';
import type { Backend, Rollup } from '@lib/sql';
import { causeOf, type Health, type Send } from '../commands.js';
import { REFUSALS } from '../problems.js';
import type { DeclaredRollup } from './declaration.js';
import type { RollupSet } from './rollup-set.js';

const UNUSABLE: Health = { problem: 'missing', indexed: false };

/** A scan of the table would meet these too. */
const isFinal = (error: unknown): boolean =>
  error instanceof QueryError && error.code !== 'invalid_value';

/** Takes one request to the rollups that its connection can use, and to the table if they fail. */
export class RollupRouter implements Router {
  private readonly found = new Map<Rollup, Health>();

  /** With `refresh`, a rollup is inspected even where its health is known. */
  constructor(
    private readonly rollups: RollupSet,
    private readonly connection: Connection,
    private readonly refresh: boolean,
  ) {}

  async backendFor(statement: Executable): Promise<Backend> {
    const { backend } = this.connection;
    for (const rollup of this.readBy(statement)) {
      if (!this.found.has(rollup)) this.found.set(rollup, await this.healthOf(rollup));
    }
    return this.rollups.offeredTo(backend, this.found);
  }

  /**
   * A rollup may have been damaged since it was inspected. Or a cast has failed on the key of a row
   * that is gone, which the table will not do.
   */
  recover(statement: Executable, error: unknown): boolean {
    if (!statement.rollups.length || isFinal(error)) return false;
    for (const rollup of this.readBy(statement)) {
      this.found.set(rollup, UNUSABLE);
      if (this.rollups.isOwn(this.connection)) this.rollups.forgetHealth(rollup);
      const isExpected =
        error instanceof QueryError || REFUSALS.includes(causeOf(error).code ?? '');
      if (!isExpected) this.rollups.reportFailure(rollup, error);
    }
    return true;
  }

  private readBy({ rollups }: Executable): DeclaredRollup[] {
    return this.rollups.all.filter((rollup) => rollups.includes(rollup));
  }

  private async healthOf(rollup: DeclaredRollup): Promise<Health> {
    const { rollups, connection } = this;
    const send: Send = (text) => connection.query({ text, values: [] });
    const known = rollups.isOwn(connection) && !this.refresh && rollups.healthOf(rollup);
    try {
      const health = known || (await rollups.inspect(rollup, connection, send));
      if (health.problem) rollups.reportProblem(rollup, health.problem);
      return health;
    } catch (error) {
      if (isFinal(error)) throw error;
      rollups.reportFailure(rollup, error);
      return UNUSABLE;
    }
  }
}
