import * as types from '../../schema/column-types.js';

const SHAPES = ['point', 'linestring', 'polygon'].flatMap((shape) => [shape, `multi${shape}`]);

export const MYSQL_TYPES: types.ColumnTypes = {
  ...types.PORTABLE_TYPES,
  ...types.each(['char', 'tinytext', 'mediumtext', 'longtext'], types.TEXT),
  ...types.each([...SHAPES, 'geometry', 'geometrycollection'], types.SHAPE),
  tinyint: types.integer(16),
  mediumint: types.integer(32),
  int: types.integer(32),
  float: types.SINGLE,
  double: types.DOUBLE,
  enum: types.ENUM,
  set: types.COMMA_LIST,
  timestamp: types.INSTANT,
  datetime: types.WALL_CLOCK,
  json: types.NATIVE_JSON,
};

export const MARIADB_TYPES: types.ColumnTypes = { ...MYSQL_TYPES, json: types.JSON_TEXT };
