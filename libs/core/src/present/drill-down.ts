import { unsupported } from '../errors.js';
import { toManyPaths } from '../model/paths.js';
import type { Key, Result } from '../model/query.js';
import type { AggregationNode, ParsedRequest, PathsNode } from '../parse/syntax.js';
import type { Expression, FilterSettings, FilterTree } from '../wire/index.js';

/** The annotation that says whether a related row's value is outside Other. */
const OUTSIDE_OTHER = '_outside_other';

export interface DrillDown extends NonNullable<ParsedRequest['drillDown']> {
  readonly settings: Omit<FilterSettings, 'filter' | 'annotations'>;
}

/** Other's keys, and the combinations of their values that are not in it. */
interface Other {
  readonly keys: readonly Key[];
  readonly except: readonly (readonly unknown[])[];
}

/** What a row's keys are. */
export interface Group {
  readonly values: readonly { key: Key; value: unknown }[];
  readonly other?: Other;
}

/** The measures whose rows are not simply those of their group, and which so have a tree each. */
export function withOwnTrees<Node extends AggregationNode>(
  nodes: readonly Node[],
  results: readonly Result[],
  isOnTimeline: boolean,
): [Node, Result][] {
  return nodes.flatMap((node) => {
    const result = results.find(({ name }) => name === node.name);
    const differs = isOnTimeline || node.settings.filter || node.source;
    return result?.measure && (differs || result.measure === 'named') ? [[node, result]] : [];
  });
}

/** By `in`, since `= ""` would also match null. */
function isIn(key: Key, values: readonly unknown[]): FilterTree {
  if (values.some((value) => typeof value === 'object' && value !== null && !('toJSON' in value))) {
    const message = `No filter can select the list or object that '${key.name}' holds.`;
    throw unsupported(message, 'drill_down');
  }
  // A filter would refuse a member that only another resource's enum has.
  const value = values.filter(
    (one) => one === null || (key.members?.includes(one as string) ?? true),
  );
  return { type: 'operator', data: { attribute: key.name, operator: 'in', value } };
}

function isOutside({ keys, except }: Other): FilterTree {
  if (keys.length === 1) return isIn(keys[0], except.flat());
  const isEach = (values: readonly unknown[]): FilterTree => ({
    type: 'and',
    data: keys.map((key, i) => isIn(key, [values[i]])),
  });
  // An `or` without conditions would be dropped.
  return except.length ? { type: 'or', data: except.map(isEach) } : isIn(keys[0], []);
}

/**
 * The tree that selects a group's root rows. It carries its zone and annotations, so it means the
 * same on any route.
 */
export function drillDownFilter(
  { values, other }: Group,
  { filters, annotations, settings }: DrillDown,
  /** Set for the rows of another resource. */
  paths?: PathsNode,
): FilterTree {
  // All rows share the request's annotations, unless one must add to them.
  let named = (annotations ?? {}) as Readonly<Record<string, Expression>>;
  const conditions = values.map(({ key, value }) => isIn(key, [value]));
  if (other && toManyPaths(other.keys.map((key) => key.group)).length) {
    // A negation would ask that no related row has such a value. Other holds the roots that have
    // some related row without one.
    named = { ...named, [OUTSIDE_OTHER]: isOutside(other) };
    conditions.push({
      type: 'operator',
      data: { attribute: OUTSIDE_OTHER, operator: '=', value: false },
    });
  } else if (other) {
    conditions.push({ type: 'not', data: isOutside(other) });
  }
  const filter: FilterTree = { type: 'and', data: [...filters, ...conditions] };
  return {
    type: 'with',
    data: {
      ...settings,
      ...(paths && { paths: Object.fromEntries(paths) }),
      ...(Object.keys(named).length && { annotations: named }),
      filter,
    },
  };
}
