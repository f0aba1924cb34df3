import { invalidRequest, invalidValue, quote } from '../errors.js';
import * as shape from './shape.js';
import { type PlacementNode, SLOTS, type TimelineNode } from './syntax.js';
import type { TreeParser } from './tree-parser.js';

const PLACEMENT_SETTINGS = ['at', 'window', 'active'];

export function parseTimeline(input: unknown, trees: TreeParser): TimelineNode | undefined {
  if (input === undefined) return undefined;
  const timeline = shape.expectObject(input, 'timeline', ['unit', 'from', 'to', 'at']);
  const [from, to] = ['from', 'to'].map((end) => {
    const [value, at] = [timeline[end], `timeline.${end}`];
    if (shape.isAbsent(value)) throw shape.wrongShape('a date or an instant', undefined, at);
    return trees.value(value, at);
  });
  const unit = shape.expectString(timeline.unit, 'timeline.unit');
  const path = shape.optionalString(timeline.at, 'timeline.at');
  return { unit, from, to, path, [SLOTS]: ['from', 'to'] };
}

/**
 * Takes `at`, `window` and `active` out of a measure's settings, since they mean the same for every
 * type. An application's own type keeps those of them that it lists in `ownSettings`.
 */
export function splitPlacement(
  spec: shape.JsonObject,
  ownSettings: readonly string[],
  at: string,
): { placement?: PlacementNode; rest: shape.JsonObject } {
  const places = ([name]: [string, unknown]): boolean =>
    PLACEMENT_SETTINGS.includes(name) && !ownSettings.includes(name);
  const entries = Object.entries(spec);
  const given = entries.filter((entry) => places(entry) && !shape.isAbsent(entry[1]));
  return {
    placement: given.length ? parsePlacement(Object.fromEntries(given), at) : undefined,
    rest: Object.fromEntries(entries.filter((entry) => !places(entry))),
  };
}

function parsePlacement(given: shape.JsonObject, at: string): PlacementNode {
  const { at: path, window, active } = given;
  if (active === undefined) {
    const time = shape.optionalString(path, `${at}.at`);
    return { path: time, window: parseWindow(window, `${at}.window`) };
  }
  if (path !== undefined || window !== undefined) {
    throw invalidRequest('active takes neither at nor window.', `${at}.active`);
  }
  const paths = shape.nameList(active, `${at}.active`);
  if (paths.length !== 2)
    throw shape.wrongShape('two paths: start and end', active, `${at}.active`);
  return { active: [paths[0], paths[1]] };
}

function parseWindow(window: unknown, at: string): PlacementNode['window'] {
  if (window === undefined || window === 'all') return window;
  if (typeof window === 'number' && Number.isSafeInteger(window) && window >= 1) return window;
  throw invalidValue(`window is a whole number from 1, or 'all', not ${quote(window)}.`, at);
}
