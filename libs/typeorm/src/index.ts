export {
  Database,
  type DatabaseOptions,
  type Explanation,
  type Prepared,
  type RunOptions,
} from './database.js';
export type { DurationUnit, StoredForm, TableOptions } from './schema/options.js';
export type { FilterableBuilder } from './builders/apply.js';
export type { RootSource, SourceInput } from './source.js';
export type { Connection } from './run/connection.js';
export { cancelled, Deadline } from './run/deadline.js';
export { Queue } from './run/queue.js';
export { Spool } from './run/spool.js';
export type { RunStats } from './run/reader.js';
export { type CacheStore, ResultCache } from './run/result-cache.js';
export * from './rollups/index.js';
export { RowStatements } from './row-statements.js';
