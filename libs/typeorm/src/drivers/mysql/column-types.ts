import * as types from '../../schema/column-types.js';

const SHAPES = ['point', 'linestring', 'polygon'].flatMap((shape) => [shape, `multi${shape}`]);

export const MYSQL_TYPES: types.ColumnTypes = {
  ...types.PORTABLE_TYPES,
  ...types.each(['char', 'tinytext', 'mediumtext', 'longtext'], types.TEXT),
  ...types.each([...SHAPES, 'geometry', 'geometrycollection'], types.SHAPE),
  ...types.each(['boolean', 'bool'], types.NUMERIC_BOOLEAN),
  ...types.each(['binary', 'varbinary'], types.BYTES),
  bit: { ...types.NUMERIC_BOOLEAN, driverGives: 'bit' },
  // Without the cast, the server would read a comparison with 24 as one with 2024.
  year: { ...types.integer(16), storedAs: 'cast' },
  time: { type: { kind: 'time', elapsed: true } },
  tinyint: types.integer(16),
  mediumint: types.integer(32),
  int: types.integer(32),
  float: types.SINGLE,
  double: types.DOUBLE,
  enum: types.ENUM,
  set: types.COMMA_LIST,
  timestamp: types.INSTANT,
  datetime: types.WALL_CLOCK,
  // MariaDB keeps it as text, but checks that its functions can read it.
  json: types.NATIVE_JSON,
};
