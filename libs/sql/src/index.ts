export * from './compile.js';
export type { Dialect, DialectName } from './dialects/dialect.js';
export { DIALECTS } from './dialects/index.js';
export { SQLITE_FUNCTIONS } from './dialects/sqlite/functions.js';
export type { Target } from './plan/planner.js';
export type { OuterRow } from './plan/rows/outer-row.js';
export { REWRITE_NAMES } from './plan/rewrites/names.js';
export { Sql, type Statement } from './sql.js';
export { MYSQL_LIMIT_CHECK } from './dialects/mysql/checks.js';
