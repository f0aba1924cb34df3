export { rowChanges, setChanges } from './changes.js';
export { build, createTables, fold, hasOddAmounts, hasTimeIndex } from './fold.js';
export { Layout, prefixOf } from './layout.js';
export { piecesFunction } from './pieces.js';
export { askDifferences } from './verify.js';
