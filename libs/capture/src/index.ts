export { ColumnStoreCommands, type TableReport } from './column-store/commands.js';
export type { ColumnStoreSettings } from './column-store/settings.js';
export { ColumnStore } from './column-store/store.js';
export { PROBLEMS } from './rollups/capture.js';
export { RollupCommands } from './rollups/commands.js';
export { readRollups, type RollupOptions } from './rollups/declaration.js';
export type { DeclaredRollup } from './rollups/declaration.js';
export { RollupSet } from './rollups/rollup-set.js';
