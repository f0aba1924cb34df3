import type { Dialect } from '../dialect.js';
import { commonDialect, settings } from './common.js';
import { wallClocks } from './zones.js';

const HINTS = settings('cte_max_recursion_depth').map((setting) => `SET_VAR(${setting})`);

export const mysql: Dialect = {
  ...commonDialect(wallClocks()),
  name: 'mysql',
  explain: (statement) => `EXPLAIN ${statement}`,
  withSettings: (named, select) =>
    `${named}SELECT /*+ ${HINTS.join(' ')} */${select.slice('SELECT'.length)}`,
  // MySQL refuses a subquery on the table that a statement writes. And once one reader has put an
  // index on a named query, another can take its rows for sorted, and split a group in two.
  copiesSharedRows: true,
  // Over a single row, MySQL adds to a window's sum again each time that an expression reads it.
  isolatesWindows: true,
};
