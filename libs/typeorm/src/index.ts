export {
  Database,
  type DatabaseOptions,
  type Explanation,
  type Prepared,
  type RunOptions,
} from './database.js';
export type { DurationUnit, TableOptions } from './schema/options.js';
export type { FilterableBuilder } from './builders/apply.js';
export type { RootSource, SourceInput } from './source.js';
