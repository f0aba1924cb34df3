export * from './compile.js';
export type { Dialect, DialectName } from './dialects/dialect.js';
export { DIALECTS } from './dialects/index.js';
export { SQLITE_FUNCTIONS } from './dialects/sqlite/functions.js';
export type { Backend } from './backend.js';
export type { CompiledQuery } from './compiler.js';
export { REWRITE_NAMES } from './optimize/index.js';
export { Sql, type Statement } from './sql.js';
export { MYSQL_LIMIT_CHECK } from './dialects/mysql/checks.js';
