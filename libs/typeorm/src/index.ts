export {
  Database,
  type DatabaseOptions,
  type Explanation,
  type Prepared,
  type RunOptions,
} from './database.js';
export type { DurationUnit, StoredForm, TableOptions } from './schema/options.js';
export type { AppliedFilter } from './builders/filtering.js';
export { loadedAs } from './builders/loaded.js';
export type { Scopes } from './builders/related-scopes.js';
export { type FilterableBuilder, prepareReading } from './builders/watch.js';
export { NOT_SELECTED } from './schema/secrets.js';
export type { RootSource, SourceInput } from './source.js';
export type { Connection } from './run/connection.js';
export { cancelled, Deadline } from './run/deadline.js';
export { Queue } from './run/queue.js';
export { Spool } from './run/spool.js';
export type { RunStats } from './run/reader.js';
export { type CacheStore, ResultCache } from './run/result-cache.js';
export * from './rollups/index.js';
export { RowStatements } from './row-statements.js';
