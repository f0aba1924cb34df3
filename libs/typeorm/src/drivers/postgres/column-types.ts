import * as types from '../../schema/column-types.js';

export const POSTGRES_TYPES: types.ColumnTypes = {
  ...types.PORTABLE_TYPES,
  ...types.each(['character varying', 'character', 'citext'], types.TEXT),
  ...types.each(
    ['point', 'line', 'lseg', 'box', 'path', 'polygon', 'circle', 'geometry', 'geography'],
    types.SHAPE,
  ),
  boolean: types.BOOLEAN,
  money: { ...types.DECIMAL, storedAs: 'cast', driverGives: 'money' },
  bytea: types.BYTES,
  real: types.SINGLE,
  enum: types.ENUM,
  'timestamp with time zone': types.INSTANT,
  'timestamp without time zone': types.WALL_CLOCK,
  'time without time zone': types.PORTABLE_TYPES.time,
  interval: types.INTERVAL,
  jsonb: types.NATIVE_JSON,
  json: types.JSON_TEXT,
};
