export { type DeclaredRollup, readRollups, type RollupOptions } from './declaration.js';
export { Folding } from './folding.js';
export { isPostgres, RollupSet } from './rollup-set.js';
export { type Send, sessionOf } from './session.js';
export * as rollupUpkeep from './upkeep.js';
