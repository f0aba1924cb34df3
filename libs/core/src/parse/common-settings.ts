// The settings that mean the same for every type of measure: whose rows it is taken over, and where
// on a timeline they fall.
import { invalidRequest, invalidValue, quote } from '../errors.js';
import { enforce, type Limits } from '../limits.js';
import type { CalendarShift } from '../model/types.js';
import * as shape from './shape.js';
import type { AggregationNode, PathsNode, PlacementNode, SourceNode } from './syntax.js';

const PLACEMENT = ['at', 'window', 'active', 'shift'];
const COMMON = [...PLACEMENT, 'resource', 'paths'];

/** An application's own type of measure keeps those of them that it lists in `ownSettings`. */
export function splitCommonSettings(
  spec: shape.JsonObject,
  ownSettings: readonly string[] = [],
): { common: shape.JsonObject; rest: shape.JsonObject } {
  const isCommon = ([name]: [string, unknown]): boolean =>
    COMMON.includes(name) && !ownSettings.includes(name);
  const entries = Object.entries(spec);
  return {
    common: Object.fromEntries(entries.filter((one) => isCommon(one) && !shape.isAbsent(one[1]))),
    rest: Object.fromEntries(entries.filter((one) => !isCommon(one))),
  };
}

export function parseCommonSettings(
  given: shape.JsonObject,
  at: string,
  limits: Limits,
): Pick<AggregationNode, 'placement' | 'source'> {
  const isPlaced = PLACEMENT.some((name) => name in given);
  return {
    placement: isPlaced ? parsePlacement(given, at) : undefined,
    source: parseSource(given, at, limits),
  };
}

function parseSource(given: shape.JsonObject, at: string, limits: Limits): SourceNode | undefined {
  const paths = parsePaths(given.paths, `${at}.paths`, limits) ?? [];
  const resource = shape.optionalString(given.resource, `${at}.resource`);
  if (resource !== undefined) return { resource, paths };
  if (!paths.length) return undefined;
  throw invalidRequest('paths needs a resource, whose paths it names.', `${at}.paths`);
}

export function parsePaths(input: unknown, at: string, limits: Limits): PathsNode | undefined {
  if (shape.isAbsent(input)) return undefined;
  const entries = Object.entries(shape.expectObject(input, at));
  enforce(limits, 'conditions', entries.length, at);
  return entries.map(([from, to]) => [from, shape.expectString(to, shape.child(at, from))]);
}

function parsePlacement(given: shape.JsonObject, at: string): PlacementNode {
  const { at: path, window, active } = given;
  const shift = parseShift(given.shift, `${at}.shift`);
  if (active === undefined) {
    const time = shape.optionalString(path, `${at}.at`);
    return { path: time, window: parseWindow(window, `${at}.window`), shift };
  }
  if (path !== undefined || window !== undefined) {
    throw invalidRequest('active takes neither at nor window.', `${at}.active`);
  }
  const paths = shape.nameList(active, `${at}.active`);
  if (paths.length !== 2)
    throw shape.wrongShape('two paths: start and end', active, `${at}.active`);
  return { active: [paths[0], paths[1]], shift };
}

function parseWindow(window: unknown, at: string): PlacementNode['window'] {
  if (window === undefined || window === 'all') return window;
  if (typeof window === 'number' && Number.isSafeInteger(window) && window >= 1) return window;
  throw invalidValue(`window is a whole number from 1, or 'all', not ${quote(window)}.`, at);
}

/** How far each unit may move a time: a thousand years, which every database can count with. */
const FURTHEST = { years: 1_000, months: 12_000, weeks: 52_000, days: 365_000 };

/** Gives nothing for a shift that moves nothing. */
export function parseShift(input: unknown, at: string): CalendarShift | undefined {
  if (shape.isAbsent(input)) return undefined;
  const given = shape.expectObject(input, at, Object.keys(FURTHEST));
  const [years, months, weeks, days] = Object.entries(FURTHEST).map(([unit, most]) => {
    const count = given[unit] ?? 0;
    if (typeof count === 'number' && Number.isInteger(count) && Math.abs(count) <= most) {
      return count;
    }
    const message = `${unit} is a whole number from -${most} to ${most}, not ${quote(count)}.`;
    throw invalidValue(message, `${at}.${unit}`);
  });
  const shift = { months: years * 12 + months, days: weeks * 7 + days };
  if (Math.abs(shift.months) > FURTHEST.months || Math.abs(shift.days) > FURTHEST.days) {
    throw invalidValue('A shift moves a time by at most a thousand years.', at);
  }
  return shift.months || shift.days ? shift : undefined;
}
