import type { Dialect } from '../dialect.js';
import { commonDialect, settings } from '../mysql/common.js';
import { wallClocks } from '../mysql/zones.js';

const SETTINGS = settings('max_recursive_iterations').join(', ');

/**
 * MariaDB damages a call of INTERVAL when it pushes a condition down into a view or a subquery. It
 * pushes down no condition that holds a subquery, so one that adds zero keeps the call in place.
 */
const keptInPlace = (seconds: string): string => `${seconds} + (SELECT 0 FROM (SELECT 1) cf_one)`;

export const mariadb: Dialect = {
  ...commonDialect(wallClocks(keptInPlace)),
  name: 'mariadb',
  explain: (statement) => statement.replace(/^(SET STATEMENT .*? FOR )?/, '$&EXPLAIN '),
  withSettings: (named, select) => `SET STATEMENT ${SETTINGS} FOR ${named}${select}`,
};
