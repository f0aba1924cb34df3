import { dayOf, parseDay, type Calendar } from './calendar.js';
import {
  compare,
  Day,
  double,
  Duration,
  exact,
  Instant,
  isNumber,
  like,
  present,
  ratio,
  sorted,
  whole,
} from './values.js';
import { textOf } from './wire.js';

/** Letter by letter, so that no letter turns into two or depends on its neighbours. */
const recase = (change: (letter: string) => string) => (text: string) =>
  [...text].map((letter) => ([...change(letter)].length === 1 ? change(letter) : letter)).join('');

// Unicode's one-letter lower case of İ is i. JavaScript gives only the longer form.
export const lower = recase((letter) => (letter === 'İ' ? 'i' : letter.toLowerCase()));
export const upper = recase((letter) => letter.toUpperCase());

const floor = (x: any) => exact(x).round(0, exact(x).lt(0) ? 3 : 0);
const isMoment = (value: unknown) => value instanceof Instant || value instanceof Day;

function add(a: any, b: any) {
  if (a instanceof Instant || b instanceof Instant) return new Instant(a.micros + b.micros);
  return like([a, b], exact(a).plus(exact(b)));
}

function subtract(a: any, b: any) {
  if (isMoment(a)) return new (isMoment(b) ? Duration : Instant)(a.micros - b.micros);
  return like([a, b], exact(a).minus(exact(b)));
}

function divide(a: any, b: any) {
  if (exact(b).eq(0)) return null;
  return a instanceof Duration && isNumber(b) ? like([a], exact(a).div(exact(b))) : ratio(a, b);
}

const CASTS = {
  text: textOf,
  integer: (value: any) => exact(value).round(),
  float: double,
  decimal: exact,
  date: (value: any, { zone }: Calendar) =>
    isMoment(value) ? dayOf(value, zone) : parseDay(value, zone),
};

const TAKING_NULLS = {
  coalesce: (...args: any[]) => present(args)[0] ?? null,
  nullif: (a: any, b: any) => (a !== null && b !== null && compare(a, b) === 0 ? null : a),
  greatest: (...args: any[]) => sorted(present(args)).at(-1) ?? null,
  least: (...args: any[]) => sorted(present(args))[0] ?? null,
  if: (condition: boolean | null, then: any, otherwise = null) => (condition ? then : otherwise),
  concat: (...args: any[]) => present(args).map(textOf).join(''),
  concat_ws: (separator: string | null, ...args: any[]) =>
    separator === null ? null : present(args).map(textOf).join(separator),
};

const STRICT = {
  lower,
  upper,
  length: (text: string) => whole([...text].length),
  substr: (text: string, start: any, length?: any) =>
    [...text].slice(double(start) - 1, length && double(start) - 1 + double(length)).join(''),
  trim: (text: string) => text.replace(/^ +| +$/g, ''),
  replace: (text: string, from: string, to: string) => (from ? text.split(from).join(to) : text),
  add,
  subtract,
  divide,
  multiply: (a: any, b: any) => like([a, b], exact(a).times(exact(b))),
  mod: (a: any, b: any) => (exact(b).eq(0) ? null : like([a, b], exact(a).mod(exact(b)))),
  abs: (x: any) => like([x], exact(x).abs()),
  round: (x: any, digits: any = 0) => like([x], exact(x).round(double(digits))),
  floor: (x: any) => like([x], floor(x)),
  ceil: (x: any) => like([x], floor(exact(x).neg()).neg()),
  bin: (x: any, width: any) =>
    exact(width).eq(0)
      ? null
      : like([x, width], floor(exact(x).div(exact(width))).times(exact(width))),
  seconds: (duration: Duration) => double(exact(duration).div(1e6)),
};

export const isFunction = (name: string) => name in STRICT;

export function call(name: string, args: any[], calendar: Calendar): unknown {
  if (name in TAKING_NULLS) return TAKING_NULLS[name](...args);
  if (args.includes(null)) return null;
  if (name === 'now') return calendar.now;
  return name === 'cast' ? CASTS[args[1]](args[0], calendar) : STRICT[name](...args);
}
