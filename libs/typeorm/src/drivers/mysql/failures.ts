import type { QueryError } from '@lib/core';
import { MYSQL_LIMIT_CHECK } from '@lib/sql';
import type { DriverError, Failure } from '../driver.js';
import { mixedCollations } from '../failures.js';

/** Text that a column's character set cannot hold. */
const OF_ENCODING = [1267, 1270, 1271, 1300, 3854, 3988];

export const isAboutEncoding = ({ errno = 0 }: DriverError): boolean => OF_ENCODING.includes(errno);

/** The error numbers of MySQL and MariaDB. */
const NUMBERS: Record<Failure, readonly number[]> = {
  invalid_value: [
    1139, // a regular expression, on MariaDB
    ...[1264, 1292, 1365, 1366, 1367, 1406, 1411, 1441, 1525, 1690], // out of range, or mistyped
    ...OF_ENCODING,
    ...[3140, 3141, 3143, 3146, 3156], // JSON
  ],
  limit_exceeded: [
    ...[1037, 1038, 1104, 1114], // sort memory, max_join_size, a full temporary table
    ...[1116, 1117, 1118, 4086], // too many tables, columns or windows
    ...[1153, 1260, 1301], // max_allowed_packet, group_concat_max_len
    ...[1436, 1473, 3157, 3170, 3636, 3950], // too deep, or too much to plan
    ...[3684, 3698, 3699, 3700], // a regular expression that is too costly
  ],
  timeout: [1205, 1317, 1969, 3024],
  unavailable: [1040, 1041, 1053, 1152, 1203, 1213, 1226, 1927, 4031],
};

/** A column's collation is IMPLICIT, and a value's COERCIBLE. A mix of two columns' is NONE. */
const OF_TWO_COLUMNS = /,IMPLICIT\).*,IMPLICIT\)|,NONE\)|for operation 'UNION'/;

const REGEXP_SYNTAX = /^ER_REGEXP_/;

const FAILURES = new Map(
  Object.entries(NUMBERS).flatMap(([failure, numbers]) =>
    numbers.map((errno) => [errno, failure as Failure]),
  ),
);

export function failureOf(error: DriverError): Failure | QueryError | undefined {
  if (isAboutEncoding(error) && OF_TWO_COLUMNS.test(error.message)) return mixedCollations(error);
  if (MYSQL_LIMIT_CHECK.test(error.message)) return 'limit_exceeded';
  const known = FAILURES.get(error.errno ?? 0);
  if (known) return known;
  if (REGEXP_SYNTAX.test(error.code ?? '')) return 'invalid_value';
  return 'fatal' in error && error.fatal ? 'unavailable' : undefined;
}
