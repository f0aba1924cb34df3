import * as core from '@lib/core';
import Big from 'big.js';
import { fold, lower, upper } from '../standard/search.js';
import { withoutStandIns, withStandIns } from './escapes.js';

// What SQLite lacks: case beyond ASCII, zones, exact arithmetic, and conversions that fail. Not
// every driver passes integers past 2^53, so exact numbers travel as text, both ways.

type Value = string | number | null;
type SqliteFunction = (...args: Value[]) => Value;

const { QueryError, SECOND, Zone } = core;

function refuse(what: string): never {
  throw new QueryError('invalid_value', `A value is not ${what}.`);
}

const finite = (number: number): number =>
  Number.isFinite(number) ? number : refuse('a finite number');
const integer = (digits: string): string =>
  core.isInt64(digits) ? digits : refuse('an integer of 64 bits');
const digitsOf = (value: Value): string => core.doubleDigits(value) ?? refuse('a number');

/** Reads what QUOTE gives. A float stands for its shortest decimal. */
function exact(quoted: Value): Big {
  const spelled = String(quoted).replaceAll("'", '');
  return new Big(/^-?\d+$/.test(spelled) ? spelled : finite(Number(spelled)));
}

const Precise = Big();
Precise.DP = 40;

function binStart(number: Big, width: Big, kind: Value): Big {
  // Such a bin is narrower than the gap between two floats, and a long division would find that.
  if (kind === 'float' && number.e - width.e > 18) return number;
  const start = number.minus(number.mod(width).plus(width).mod(width));
  return kind === 'float' && Number(start.plus(width)) === Number(number) ? number : start;
}

const OPERATIONS: Record<string, (a: Big, b: Big, kind: Value) => Big> = {
  add: (a, b) => a.plus(b),
  subtract: (a, b) => a.minus(b),
  multiply: (a, b) => a.times(b),
  divide: (a, b) => new Precise(a).div(b),
  mod: (a, b) => a.mod(b),
  bin: binStart,
  round: (a, digits) => a.round(digits.toNumber(), Big.roundHalfUp),
  floor: (a) => a.round(0, a.s < 0 ? Big.roundUp : Big.roundDown),
  ceil: (a) => a.round(0, a.s < 0 ? Big.roundDown : Big.roundUp),
};

/** As a column of NUMERIC affinity holds it: an integer whole, a fraction as the nearest float. */
function held(digits: string, kind: Value): Value {
  if (kind === 'integer') return integer(digits);
  return kind !== 'float' && core.isInt64(digits) ? digits : finite(Number(digits));
}

const PLACES: Record<core.SearchPlace, (text: string, part: string) => boolean> = {
  anywhere: (text, part) => text.includes(part),
  start: (text, part) => text.startsWith(part),
  end: (text, part) => text.endsWith(part),
  whole: (text, part) => text === part,
};

const JULIAN_DAYS = { first: 1_721_425.5, epoch: 2_440_587.5, last: 5_373_484.5 };

/**
 * A number says what it counts by its size: as seconds, 1e11 is in the year 5138, and as
 * milliseconds in 1973. SQLite's own Julian days would be the early weeks of 1970.
 */
function fromEpochNumber(number: number): bigint {
  if (number >= JULIAN_DAYS.first && number < JULIAN_DAYS.last) {
    return BigInt(Math.round((number - JULIAN_DAYS.epoch) * 86_400_000)) * 1000n;
  }
  const size = Math.abs(finite(number));
  const microsPerUnit = size < 1e11 ? 1e6 : size < 3e14 ? 1e3 : size < 3e17 ? 1 : 1e-3;
  return BigInt(new Big(number).times(microsPerUnit).toFixed(0));
}

function readInstant(text: Value, name: Value): string {
  if (typeof text === 'number') return String(fromEpochNumber(text));
  const instant = core.parseInstant(String(text), Zone.named('UTC')) ?? refuse('a time');
  if (/:.*(Z|[+-]\d\d(:?\d\d)?)$/i.test(String(text))) return String(instant);
  const wall = core.wholeSeconds(instant);
  const west = BigInt(Zone.named(name).instantAt(wall) - wall) * SECOND;
  return String(core.intoCalendar(instant + west));
}

const FUNCTIONS: Record<string, SqliteFunction> = {
  lower: (text) => lower(String(text)),
  upper: (text) => upper(String(text)),
  fold: (text) => fold(String(text)),
  search: (text, part, place) =>
    Number(PLACES[place as core.SearchPlace](String(text), String(part))),
  contains_folded: (text, part) => Number(core.foldText(String(text)).includes(String(part))),
  regex: (text, regex, flags) => Number(new RegExp(String(regex), `u${flags}`).test(String(text))),
  with_stand_ins: (json) => withStandIns(String(json)),
  without_stand_ins: (json) => withoutStandIns(String(json)),

  exact: (name, a, b, kind) =>
    a === 'NULL' || b === 'NULL'
      ? null
      : held(OPERATIONS[String(name)](exact(a), exact(b), kind).toFixed(), kind),
  digits: (quoted) => (quoted === 'NULL' ? null : exact(quoted).toFixed()),
  finite: (number) => finite(Number(number)),
  sqrt: (number) => finite(Math.sqrt(Number(number))),
  number: (text, kind) =>
    kind !== 'integer' || /^\s*[+-]?\d+\s*$/.test(String(text))
      ? held(digitsOf(text), kind)
      : refuse('an integer'),

  date: (text) => (core.parseDate(String(text)) === undefined ? refuse('a date') : text),
  instant: readInstant,
  in_calendar: (micros) =>
    core.isInCalendar(BigInt(micros as string)) ? micros : refuse('within the years 1 to 9999'),
  wall_seconds: (seconds, zone) => Number(seconds) + Zone.named(zone).offsetAt(Number(seconds)),
  utc_seconds: (wall, zone) => Zone.named(zone).instantAt(Number(wall)),
};

/** Keeps the function's `length`, which the drivers take for its number of arguments. */
function nullOnNull(compute: SqliteFunction): SqliteFunction {
  const strict: SqliteFunction = (...args) => (args.includes(null) ? null : compute(...args));
  return Object.defineProperty(strict, 'length', { value: compute.length });
}

/** Scalar functions that must be on the connection before any of this dialect's SQL runs. */
export const SQLITE_FUNCTIONS: Record<string, SqliteFunction> = Object.fromEntries(
  Object.entries(FUNCTIONS).map(([name, compute]) => [`cf_${name}`, nullOnNull(compute)]),
);
