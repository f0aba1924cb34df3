export { askFold } from './fold.js';
export {
  askObstacle,
  askProblem,
  lookUp,
  MENDED_BY_INSTALLING,
  PROBLEMS,
  REFUSALS,
} from './health.js';
export { dropStatement, installStatements } from './install.js';
export { Layout } from './layout.js';
export { askDifferences, askMayMarkUnusable, markUnusable } from './verify.js';
