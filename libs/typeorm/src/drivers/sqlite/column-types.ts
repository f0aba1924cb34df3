import * as types from '../../schema/column-types.js';

export const SQLITE_TYPES: types.ColumnTypes = {
  ...types.PORTABLE_TYPES,
  ...types.each(['tinyint', 'int2'], types.integer(16)),
  ...types.each(['int8', 'unsigned big int'], types.integer(64)),
  ...types.each(['real', 'float', 'double'], types.DOUBLE),
  ...types.each(
    ['character', 'varying character', 'nchar', 'native character', 'nvarchar', 'clob'],
    types.TEXT,
  ),
  mediumint: types.integer(32),
  datetime: types.WALL_CLOCK,
  blob: types.BYTES,
  ...types.each(['boolean', 'bool'], types.NUMERIC_BOOLEAN),
  ...types.each(['json', 'jsonb'], types.JSON_TEXT),
};
