import type { Dialect, DialectName } from './dialect.js';
import { mariadb } from './mariadb/index.js';
import { mysql } from './mysql/index.js';
import { postgres } from './postgres/index.js';
import { sqlite } from './sqlite/index.js';

export const DIALECTS: Record<DialectName, Dialect> = { postgres, mysql, mariadb, sqlite };
