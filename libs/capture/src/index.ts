export { PROBLEMS } from './problems.js';
export { RollupCommands } from './rollups/commands.js';
export { readRollups, type RollupOptions } from './rollups/declaration.js';
export type { DeclaredRollup } from './rollups/declaration.js';
export { RollupSet } from './rollups/rollup-set.js';
