export type { CacheStore } from './cache-store.js';
export { cancelled, Deadline } from './deadline.js';
export { type CallOptions, type ColumnStoreChoice, Executor, type RunStats } from './executor.js';
export { type Explanation, explanationOf, type RollupChoice } from './explanation.js';
export { Queue } from './queue.js';
export type { CacheDemands } from './result-cache.js';
export { Spool } from './spool.js';
export type * from './target.js';
