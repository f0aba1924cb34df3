import { didYouMean } from '@lib/core';
import { type RollupProblem, rollupSql } from '@lib/sql';
import {
  type DeclaredRollup,
  Folding,
  isPostgres,
  rollupUpkeep as upkeep,
  type Send,
  sessionOf,
} from '@lib/typeorm';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { Setup } from '../settings/setup.js';

/**
 * Where a method of `RollupService` works.
 *
 * @example
 * await rollups.install('ticket', { manager: tenant.manager });
 */
export interface RollupContext {
  /** Another connection or data source, such as a tenant's. Default: the module's data source. */
  manager?: EntityManager;
}

/**
 * How a rollup is after `install` or `verify`.
 *
 * @example
 * const broken = (await rollups.verify()).filter((report) => !report.ok);
 */
export interface RollupReport {
  resource: string;
  name: string;
  /** Whether requests can use it. */
  ok: boolean;
  /** Why they cannot. */
  problem?: string;
}

/** A resource's name, a context, or both. Without a name, a method takes every resource. */
type Selector = [resource?: string, context?: RollupContext] | [context: RollupContext];

const FOLD_INTERVAL = 5_000;

/**
 * Installs and looks after the rollups that resources declare. On other databases than PostgreSQL
 * its methods do nothing, and requests read the tables.
 *
 * @example
 * await app.get(RollupService).install();
 */
@Injectable()
export class RollupService implements OnModuleInit, OnModuleDestroy {
  @Inject(Setup) private readonly setup!: Setup;
  private folding?: Folding;

  /** @internal */
  async onModuleInit(): Promise<void> {
    const { rollups, settings } = this.setup;
    await rollups.refreshAll();
    if (settings.foldInterval === false) return;
    this.folding = new Folding(rollups, settings.foldInterval ?? FOLD_INTERVAL);
    this.folding.start();
  }

  /** @internal */
  async onModuleDestroy(): Promise<void> {
    await this.folding?.stop();
  }

  /**
   * Builds the rollups that are missing or out of date, and leaves the others. Writers go on
   * meanwhile, unless the manager is in a transaction.
   *
   * @example
   * await rollups.install('ticket');
   */
  async install(...selector: Selector): Promise<RollupReport[]> {
    return this.report(selector, (rollup, send) => {
      this.setup.rollups.forgetWarnings(rollup);
      return upkeep.install(rollup, send);
    });
  }

  /**
   * What `install` does, as SQL for a migration.
   *
   * @example
   * for (const statement of rollups.statements('ticket')) await queryRunner.query(statement);
   */
  statements(...selector: Selector): string[] {
    const { rollups, send } = this.select(selector);
    return send ? rollups.flatMap(rollupSql.installStatements) : [];
  }

  /**
   * Moves the logged changes into the rollups now, and gives their number.
   *
   * @example
   * await rollups.fold('ticket', { manager: tenant.manager });
   */
  async fold(...selector: Selector): Promise<number> {
    const { rollups, send } = this.select(selector);
    let folded = 0;
    for (const rollup of rollups) folded += send ? await upkeep.fold(rollup, send, true) : 0;
    return folded;
  }

  /**
   * Compares each rollup with its whole table. One that differs is not used until `install`.
   *
   * @example
   * const [{ ok, problem }] = await rollups.verify('ticket');
   */
  async verify(...selector: Selector): Promise<RollupReport[]> {
    return this.report(selector, upkeep.verify);
  }

  /**
   * Removes the tables, functions and triggers of rollups, also of those no longer declared.
   *
   * @example
   * await rollups.drop('ticket');
   */
  async drop(...selector: Selector): Promise<void> {
    const { resources, rollups, send } = this.select(selector);
    if (!send) return;
    for (const { table } of resources) {
      const own = rollups.filter((rollup) => rollup.table === table);
      await send(rollupSql.dropStatement(table, own));
    }
    await this.refresh(selector);
  }

  private async report(
    selector: Selector,
    work: (rollup: DeclaredRollup, send: Send) => Promise<RollupProblem | undefined>,
  ): Promise<RollupReport[]> {
    const { rollups, send } = this.select(selector);
    const reports: RollupReport[] = [];
    for (const rollup of rollups) {
      const problem = send ? await work(rollup, send) : 'database';
      if (problem && send) this.setup.rollups.reportProblem(rollup, problem);
      const { resource, name } = rollup;
      const outcome = problem ? { ok: false, problem: rollupSql.PROBLEMS[problem] } : { ok: true };
      reports.push({ resource, name, ...outcome });
    }
    await this.refresh(selector);
    return reports;
  }

  /**
   * Lets requests know at once. A caller's connection to the module's own data source may be its
   * only one, and may not have committed yet. So the next request is left to look.
   */
  private async refresh(selector: Selector): Promise<void> {
    const { rollups, send, manager } = this.select(selector);
    for (const rollup of send ? rollups : []) {
      if (this.setup.rollups.isOwnPool(manager)) await this.setup.rollups.refresh(rollup, send);
      else this.setup.rollups.forgetHealth(rollup);
    }
  }

  private select([first, second]: Selector) {
    const [name, context] = typeof first === 'object' ? [undefined, first] : [first, second];
    const { catalog, rollups: declared } = this.setup;
    const all = catalog.allRegistered();
    const resources = all.filter((resource) => name === undefined || resource.name === name);
    if (name !== undefined && !resources.length) {
      const names = all.map((resource) => resource.name);
      throw new Error(`There is no resource '${name}'.${didYouMean(name, names)}`);
    }
    const manager = context?.manager ?? declared.dataSource.manager;
    return {
      resources,
      manager,
      rollups: declared.all.filter((rollup) => name === undefined || rollup.resource === name),
      send: isPostgres(manager.connection) ? sessionOf(manager) : undefined,
    };
  }
}
