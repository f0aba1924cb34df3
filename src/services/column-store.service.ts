import { ColumnStoreCommands, type TableReport } from '@lib/capture';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { Setup } from '../settings/setup.js';
import type { RollupContext, RollupReport } from './rollup.service.js';
import { readSelector, type Selector } from './selector.js';

/**
 * How the copy of one table is. `name` is the table's.
 *
 * @example
 * const missing = (await store.ready()).filter((report) => !report.ok);
 */
export type ColumnStoreReport = RollupReport;

/**
 * Installs and looks after the column store. A resource's name stands for its table and for those
 * that its relations lead to. On other databases than PostgreSQL its methods do nothing.
 *
 * @example
 * await app.get(ColumnStoreService).install();
 */
@Injectable()
export class ColumnStoreService implements OnModuleInit, OnModuleDestroy {
  @Inject(Setup) private readonly setup!: Setup;

  /** @internal */
  onModuleInit(): Promise<void> {
    return this.setup.columnStore.start();
  }

  /** @internal */
  onModuleDestroy(): Promise<void> {
    return this.setup.columnStore.stop();
  }

  /**
   * Gives each table the triggers and the log that it lacks. That takes a moment, and the tables
   * are then loaded in the background. One that cannot have them is reported.
   *
   * @example
   * await store.install();
   */
  async install(...selector: Selector<RollupContext>): Promise<ColumnStoreReport[]> {
    const { root, target } = this.select(selector);
    return this.reports(await this.commands.install(root, target));
  }

  /**
   * What `install` does, as SQL for a migration.
   *
   * @example
   * for (const statement of store.statements()) await queryRunner.query(statement);
   */
  statements(...selector: Selector<RollupContext>): string[] {
    const { root, target } = this.select(selector);
    return this.commands.statements(root, target.backend);
  }

  /**
   * Resolves when this instance's copy is loaded and has caught up, as far as it can be.
   *
   * @example
   * const isWhole = (await store.ready()).every((report) => report.ok);
   */
  async ready(): Promise<ColumnStoreReport[]> {
    return this.reports(await this.commands.ready());
  }

  /**
   * Compares this instance's copy with the whole tables. One that differs is not used by any
   * instance until `install`.
   *
   * @example
   * const [{ ok, problem }] = await store.verify();
   */
  async verify(resource?: string): Promise<ColumnStoreReport[]> {
    return this.reports(await this.commands.verify(this.select([resource]).root));
  }

  /**
   * Removes the triggers and the logs, also after the option is gone. With a resource's name, it
   * removes those of that table alone.
   *
   * @example
   * await store.drop();
   */
  async drop(...selector: Selector<RollupContext>): Promise<void> {
    const { root, target } = this.select(selector);
    await this.commands.drop(root ? [root] : this.setup.database.schema.tables, target);
  }

  private get commands(): ColumnStoreCommands {
    return new ColumnStoreCommands(this.setup.columnStore);
  }

  private reports(tables: readonly TableReport[]): ColumnStoreReport[] {
    return tables.map(({ table, problem }) => ({
      resource: this.setup.catalog.resourceOf(table).name,
      name: table.location.join('.'),
      ok: !problem,
      ...(problem && { problem }),
    }));
  }

  private select(selector: Selector<RollupContext>) {
    const { catalog, database, rollups } = this.setup;
    const { resource, context } = readSelector(selector, catalog);
    const options = { manager: context?.manager, primary: true, rollups };
    return { root: resource?.table, target: database.targetOf({}, options) };
  }
}
