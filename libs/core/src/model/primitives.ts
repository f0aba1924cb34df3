interface Traits {
  /** A null argument need not give null. */
  readonly takesNull?: true;
  /** It can fail on some data, so it must never be evaluated on a row that the user may not see. */
  readonly fallible?: true;
}

const STRICT: Traits = {};
const TAKES_NULL: Traits = { takesNull: true };
const FALLIBLE: Traits = { fallible: true };

/**
 * The operations that every dialect provides. The language's operators and functions are built from
 * these.
 */
export const PRIMITIVES = {
  and: TAKES_NULL,
  or: TAKES_NULL,
  not: STRICT,
  is_true: TAKES_NULL,
  is_not_true: TAKES_NULL,
  is_null: TAKES_NULL,
  /** Equal, or both null. */
  same: TAKES_NULL,
  /** The same, in a form that a join can hash. */
  same_key: TAKES_NULL,
  '=': STRICT,
  '<': STRICT,
  '<=': STRICT,
  '>': STRICT,
  '>=': STRICT,
  /** (value, literal array) */
  in: STRICT,

  if: TAKES_NULL,
  /** (value, case, result, case, result, …) */
  switch: TAKES_NULL,
  coalesce: TAKES_NULL,
  nullif: TAKES_NULL,
  greatest: TAKES_NULL,
  least: TAKES_NULL,

  /** (text, part, literal `SearchPlace`, literal boolean: whether to ignore case) */
  search: STRICT,
  /** (text, literal part): whether `foldText` of the text holds the part, which is folded. */
  contains_folded: STRICT,
  regex: FALLIBLE,
  iregex: FALLIBLE,
  concat_ws: TAKES_NULL,
  lower: STRICT,
  upper: STRICT,
  length: STRICT,
  /** A text that is equal only for the very same characters, whatever their collation. */
  spelling: STRICT,
  substr: FALLIBLE,
  trim: STRICT,
  replace: FALLIBLE,
  /** (condition, text). If the condition is true, the statement fails as past a limit. */
  unless_too_long: { ...FALLIBLE, ...TAKES_NULL },

  add: FALLIBLE,
  subtract: FALLIBLE,
  multiply: FALLIBLE,
  /** Gives the nearest float. The divisor is never zero, and nor is that of `mod`. */
  divide: FALLIBLE,
  mod: FALLIBLE,
  /**
   * (number, width): the multiple of the width at which the number's bin starts. Not of two
   * integers. A float counts as its shortest decimal, and starts a bin whose edge rounds to it.
   */
  bin: FALLIBLE,
  abs: FALLIBLE,
  /** (exact number, digits), half away from zero. */
  round: FALLIBLE,
  floor: STRICT,
  ceil: STRICT,
  sqrt: FALLIBLE,

  // The calendar's own arithmetic, on integers that stay far inside 64 bits. `quotient` drops the
  // fraction.
  plus: STRICT,
  minus: STRICT,
  times: STRICT,
  quotient: STRICT,
  remainder: STRICT,

  /** Of a number, a date, an enum or a uuid. */
  to_text: STRICT,
  /** Of a number without a fraction, or of text. */
  to_integer: FALLIBLE,
  to_decimal: FALLIBLE,
  to_float: FALLIBLE,
  /** Of `YYYY-MM-DD`. */
  to_date: FALLIBLE,

  /** An instant as microseconds since 1970, and back. */
  micros: STRICT,
  from_micros: FALLIBLE,
  /** (instant, zone): whole seconds since 1970 on that zone's wall clock. */
  local_seconds: STRICT,
  /** (seconds, zone): the way back. Of a time that occurs twice it gives the first. */
  from_local_seconds: STRICT,
  /** (instant, zone, literal true to go by a list of the zone's changes rather than by its name) */
  local_date: STRICT,
  /** (date, zone): its first instant. */
  start_of_day: STRICT,
  /** A date as days since 1970, and back. */
  days: STRICT,
  from_days: STRICT,
  /** A date's month as `year * 12 + month - 1`, and back to the month's first day. */
  months: STRICT,
  from_months: STRICT,
  /** (date, literal months, literal days), as a `CalendarShift` moves it. */
  move_date: FALLIBLE,
  // PostgreSQL's infinite dates have no day or month. These two carry them through a bucket.
  /** (index, date or instant): the bucket's index, or one far beyond all if it is infinite. */
  bucket_index: TAKES_NULL,
  /** (start, index): the bucket's start, or the infinity that the index stands for. */
  bucket_start: TAKES_NULL,
  /** (literal text, as `export` gives it): a value that not every database holds, such as NaN. */
  extreme: STRICT,
  year: STRICT,
  month: STRICT,
  day: STRICT,
  day_of_year: STRICT,

  /** (json, key, key, …). JSON's null is null. */
  json_get: STRICT,
  // The value if it has that JSON type, else null.
  json_number: STRICT,
  json_string: STRICT,
  json_boolean: STRICT,
  /** The text form of any JSON value. */
  json_text: STRICT,
  /** Of a number, a text or a boolean. */
  to_json: STRICT,
  /** A JSON list of this one JSON value. */
  json_list: STRICT,
  /** (array or json, value) */
  has: STRICT,
  // (array or json, literal array)
  has_any: STRICT,
  has_all: STRICT,
  /** What puts arrays in order, item by item. */
  array_order: STRICT,
  /** A value as the text that `present` reads. */
  export: STRICT,
  /** Texts as the text of a JSON array. */
  pack: TAKES_NULL,
} satisfies Record<string, Traits>;

export type PrimitiveName = keyof typeof PRIMITIVES;

export type SearchPlace = 'anywhere' | 'start' | 'end' | 'whole';

export const traitsOf = (name: PrimitiveName): Traits => PRIMITIVES[name];

export type AggregateName =
  | 'count'
  | 'sum'
  /** Like `sum`, but 0 over no rows. It adds up counts. */
  | 'sum_or_zero'
  | 'min'
  | 'max'
  /** Of rows that hold only one value that is not null. */
  | 'any'
  /** The value of the first row in the aggregate's order, even if it is null. */
  | 'first'
  /** (value, fraction) */
  | 'percentile_cont'
  | 'percentile_disc'
  /** (y, x): the sum of the products of their distances from their means. */
  | 'co_moment'
  /** (text, delimiter, the values that `distinct` tells apart…) */
  | 'join'
  | 'bit_and'
  | 'bit_or'
  | 'bit_xor';

/** `rank` is 1 for the highest; `only` is the value of the one row in the range. */
export type WindowName = 'sum' | 'count' | 'rank' | 'only';
