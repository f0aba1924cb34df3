import type { Dialect } from '../dialect.js';
import { commonDialect, settings } from '../mysql/common.js';
import { wallClocks } from '../mysql/zones.js';
import { limitsWithTies } from './sorting.js';

const SETTINGS = settings('max_recursive_iterations').join(', ');

/**
 * MariaDB damages a call of INTERVAL when it pushes a condition down into a view or a subquery. It
 * pushes down no condition that holds a subquery, so one that adds zero keeps the call in place.
 */
const keptInPlace = (seconds: string): string => `${seconds} + (SELECT 0 FROM (SELECT 1) cf_one)`;

/**
 * When it pushes a condition down into a grouped subquery, MariaDB finds the columns by their bare
 * names, and confuses that subquery's `c1` with the `c1` of the one below. So pushing down is off
 * where a condition follows such a subquery. Elsewhere it stays on, since views need it.
 */
const NO_PUSHDOWN = ", optimizer_switch = 'condition_pushdown_for_derived=off'";

export const mariadb: Dialect = {
  ...commonDialect(wallClocks(keptInPlace)),
  name: 'mariadb',
  limitsWithTies,
  explain: (statement) => statement.replace(/^(SET STATEMENT .*? FOR )?/, '$&EXPLAIN '),
  withSettings: (named, select, filtersGroups) =>
    `SET STATEMENT ${SETTINGS}${filtersGroups ? NO_PUSHDOWN : ''} FOR ${named}${select}`,
};
