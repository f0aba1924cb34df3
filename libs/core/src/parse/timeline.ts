import * as shape from './shape.js';
import { SLOTS, type TimelineNode } from './syntax.js';
import type { TreeParser } from './tree-parser.js';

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
