import { readFileSync } from 'node:fs';
import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ColumnStoreService, ComplexFilterModule, RollupService } from 'nestjs-complex-filter';
import { DataSource } from 'typeorm';
import { connectionOptions, embeddedOptions } from './database/connection.js';
import { startEmbeddedPostgres } from './database/embedded.js';
import { loadMissingTables } from './database/load.js';
import type { HelpdeskData } from './database/rows.js';
import { entities } from './entities.js';
import { filterOptions } from './filter-options.js';
import { HelpdeskModule } from './helpdesk.module.js';

const { COLUMN_STORE, DATABASE_URL, SAMPLE_DATA } = process.env;
// The sample's tables are small, so without this `minRows` the database would answer.
const columnStore = COLUMN_STORE === '1' && { minRows: 0 };

@Module({
  imports: [
    TypeOrmModule.forRootAsync({
      async useFactory() {
        const options = DATABASE_URL
          ? connectionOptions(DATABASE_URL)
          : embeddedOptions(await startEmbeddedPostgres());
        return { ...options, entities, toRetry: () => false };
      },
      async dataSourceFactory(options) {
        const data = JSON.parse(
          readFileSync(SAMPLE_DATA || 'sample/helpdesk.json', 'utf8'),
        ) as HelpdeskData;
        const dataSource = await new DataSource(options!).initialize();
        await loadMissingTables(dataSource, data);
        return dataSource;
      },
    }),
    ComplexFilterModule.forRoot({ ...filterOptions, columnStore, mcp: true }),
    HelpdeskModule,
  ],
})
export class AppModule {
  constructor(
    private readonly rollups: RollupService,
    private readonly store: ColumnStoreService,
  ) {}

  /** On PostgreSQL, sets up the column store or else the tickets' rollup, unless it is there. */
  async onApplicationBootstrap(): Promise<void> {
    await (columnStore ? this.store : this.rollups).install();
    const copied = (await this.store.ready()).filter(({ ok }) => ok).map(({ name }) => name);
    if (copied.length) console.log(`The column store has: ${copied.join(', ')}.`);
  }
}
