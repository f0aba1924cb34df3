import { QueryError } from '@lib/core';
import type { Executable, Router } from '@lib/run';
import { type Backend, type Rollup, rollupSql as sql } from '@lib/sql';
import type { Connection } from '../connection.js';
import { driverErrorOf } from '../drivers/failures.js';
import type { DeclaredRollup } from './declaration.js';
import type { RollupSet } from './rollup-set.js';
import type { Send } from './session.js';
import { type Health, inspect } from './upkeep.js';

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
    for (const rollup of backend.locationOf ? [] : this.readBy(statement)) {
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
      if (error instanceof QueryError) continue;
      if (this.isOnOwnPool) this.rollups.forgetHealth(rollup);
      const isExpected = sql.REFUSALS.includes(driverErrorOf(error)?.code ?? '');
      if (!isExpected) this.rollups.reportFailure(rollup, error);
    }
    return true;
  }

  private readBy({ rollups }: Executable): DeclaredRollup[] {
    return this.rollups.all.filter((rollup) => rollups.includes(rollup));
  }

  /** Another connection may have another database, schema, role or snapshot. So it is asked. */
  private async healthOf(rollup: DeclaredRollup): Promise<Health> {
    const { rollups } = this;
    const send: Send = (text) => this.connection.query({ text, values: [] });
    try {
      const health = this.isOnOwnPool
        ? (!this.refresh && rollups.healthOf(rollup)) || (await rollups.refresh(rollup, send))
        : await inspect(rollup, send);
      if (health.problem) rollups.reportProblem(rollup, health.problem);
      return health;
    } catch (error) {
      if (isFinal(error)) throw error;
      rollups.reportFailure(rollup, error);
      return UNUSABLE;
    }
  }

  private get isOnOwnPool(): boolean {
    const { isBorrowed, queryRunner } = this.connection;
    return !isBorrowed && queryRunner.connection === this.rollups.dataSource;
  }
}
