import { type DeclaredRollup, PROBLEMS, RollupCommands } from '@lib/capture';
import type { Target } from '@lib/run';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { Setup } from '../settings/setup.js';
import { readSelector, type Selector } from './selector.js';

/**
 * Where a method of `RollupService` or of `ColumnStoreService` works.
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
  private made?: RollupCommands;

  /** @internal */
  async onModuleInit(): Promise<void> {
    const { rollups, catalog } = this.setup;
    const tables = catalog.allRegistered().map(({ table }) => table);
    if (rollups.isSupported) await this.commands.start(tables);
  }

  /** @internal */
  async onModuleDestroy(): Promise<void> {
    await this.setup.rollups.upkeep.stop();
  }

  /**
   * Builds the rollups that are missing or out of date, and leaves the others. Writers go on
   * meanwhile, unless the manager is in a transaction. One that cannot be built is reported.
   *
   * @example
   * await rollups.install('ticket');
   */
  async install(...selector: Selector<RollupContext>): Promise<RollupReport[]> {
    return this.report(selector, (rollup, target) => this.commands.install(rollup, target));
  }

  /**
   * What `install` does, as SQL for a migration.
   *
   * @example
   * for (const statement of rollups.statements('ticket')) await queryRunner.query(statement);
   */
  statements(...selector: Selector<RollupContext>): string[] {
    const { rollups, target } = this.select(selector);
    return target ? rollups.flatMap((each) => this.commands.statements(each, target.backend)) : [];
  }

  /**
   * Moves the logged changes into the rollups now, and gives their number.
   *
   * @example
   * await rollups.fold('ticket', { manager: tenant.manager });
   */
  async fold(...selector: Selector<RollupContext>): Promise<number> {
    const { tables, target } = this.select(selector);
    return target ? this.commands.fold(tables, target) : 0;
  }

  /**
   * Compares each rollup with its whole table. One that differs is not used until `install`.
   *
   * @example
   * const [{ ok, problem }] = await rollups.verify('ticket');
   */
  async verify(...selector: Selector<RollupContext>): Promise<RollupReport[]> {
    return this.report(selector, (rollup, target) => this.commands.verify(rollup, target));
  }

  /**
   * Removes the tables, functions and triggers of rollups, also of those no longer declared.
   * With `undeclared`, it removes only those.
   *
   * @example
   * await rollups.drop('ticket');
   */
  async drop(...selector: Selector<RollupContext & { undeclared?: boolean }>): Promise<void> {
    const { tables, target, context } = this.select(selector);
    if (target) await this.commands.drop(tables, target, !!context?.undeclared);
  }

  /** An application's own hook can call a method before ours has run. */
  private get commands(): RollupCommands {
    return (this.made ??= new RollupCommands(this.setup.rollups));
  }

  private async report(
    selector: Selector<RollupContext>,
    work: (rollup: DeclaredRollup, target: Target) => Promise<string | undefined>,
  ): Promise<RollupReport[]> {
    const { rollups, target } = this.select(selector);
    const reports: RollupReport[] = [];
    for (const rollup of rollups) {
      const problem = target ? await work(rollup, target) : PROBLEMS.database;
      const { resource, name } = rollup;
      reports.push({ resource, name, ok: !problem, ...(problem && { problem }) });
    }
    return reports;
  }

  private select<Context extends RollupContext>(selector: Selector<Context>) {
    const { catalog, database, rollups } = this.setup;
    const { resource, context } = readSelector(selector, catalog);
    const resources = resource ? [resource] : catalog.allRegistered();
    const options = { manager: context?.manager, primary: true, rollups };
    return {
      context,
      tables: resources.map(({ table }) => table),
      rollups: rollups.all.filter((rollup) => !resource || rollup.resource === resource.name),
      target: rollups.isSupported ? database.targetOf({}, options) : undefined,
    };
  }
}
