import type { BucketUnit, FilterTree } from '@lib/core';

/** A path to a field or relation, and what is taken of it: a date part, a bucket or a count. */
export interface FieldRef {
  path: string;
  suffix?: string;
}

export type Quantifier = 'some' | 'every' | 'none';

/** What a value must be like, such as "between 1 and 5" or "in the last 30 days". */
export interface Comparison {
  operator: string;
  /** One value, the two ends of a range, or a list. Only a list can hold null. */
  values: (string | null)[];
}

export interface Rule extends FieldRef, Comparison {
  /**
   * Which of the related rows must pass, where the path crosses a to-many relation. Without a
   * quantifier the rule is about the same related row as the keys and the other rules without one.
   */
  quantifier?: Quantifier;
}

/** A condition made by a click on a group. It can be removed, but not edited. */
export interface Selection {
  label: string;
  tree: FilterTree;
  /** The field that it narrows, which is then no longer suggested as a key. */
  path?: string;
  /** It holds the rows of some periods of a timeline, whose date is `path`. */
  isOfTimeline?: boolean;
}

export interface RuleGroup {
  join: 'and' | 'or';
  items: FilterItem[];
}

export type FilterItem = Rule | Selection | RuleGroup;

export type Derivation = 'share' | 'change' | 'running_total' | 'last_year';

/** With an empty path, the number of rows or one of the resource's named measures. */
export interface Measure extends FieldRef {
  type: string;
  /** Each adds columns that are computed from this one. */
  derived?: Derivation[];
  /** Whose rows are measured. Default: the explored resource. */
  resource?: string;
  /** For the paths that the question uses, those that stand for them in `resource`. */
  paths?: Record<string, string>;
  /** On a timeline, the date that places a row. Default: the timeline's. */
  at?: string;
  /** On a timeline, a row counts in every period from `at` until this date. */
  until?: string;
  /** On a timeline, how many periods a row counts in. */
  window?: number | 'all';
}

export interface Timeline {
  unit: BucketUnit;
  at: string;
  /** Two days, or a period such as the last 30 days. Default, also for an empty end: all rows. */
  range?: Comparison;
  /** The range is widened to whole periods, as it is in a link of the second version. */
  isWidened?: boolean;
}

/** Which of a facet's values are listed. */
export interface FacetView {
  limit?: number;
  search?: string;
}

/** How the rows themselves are shown. */
export interface Listing {
  /** Default: all that the user may list, except the to-many relations. */
  columns?: string[];
  /** A column, with `-` before it for descending. */
  order?: string;
  page: number;
  facets?: Record<string, FacetView>;
  /** The row whose detail is open: its key or, where rows have none, its position from 1. */
  opened?: string | number;
}

export type ChartKind = 'bar' | 'line' | 'area' | 'number';

/** How a table of groups is sorted. */
export interface Sort {
  column: string;
  descending: boolean;
}

export type View = 'chart' | 'pivot' | 'rows';

/** Everything that the user has chosen. A link holds exactly this. */
export interface Exploration {
  version: 3;
  resource: string;
  view: View;
  measures: Measure[];
  keys: FieldRef[];
  filter: RuleGroup;
  search?: string;
  /** 0 for no limit. */
  top: number;
  showOther: boolean;
  totals?: boolean;
  timeline?: Timeline;
  timezone: string;
  listing: Listing;
  title?: string;
  /** Default: what suits the measure. */
  chart?: ChartKind;
  /** Writes each number on its bar or point. */
  labels?: boolean;
  sort?: Sort;
}

export const emptyGroup = (): RuleGroup => ({ join: 'and', items: [] });
export const pathOf = ({ path, suffix }: FieldRef) => (suffix ? `${path}__${suffix}` : path);
export const bucketOf = ({ suffix }: FieldRef) => suffix?.match(/^trunc__(\w+)$/)?.[1];

export const isGroup = (item: FilterItem): item is RuleGroup => 'items' in item;
export const isRule = (item: FilterItem): item is Rule => 'operator' in item;
export const isSelection = (item: FilterItem): item is Selection => 'tree' in item;

export const rulesOf = (group: RuleGroup): Rule[] =>
  group.items.flatMap((item) => (isGroup(item) ? rulesOf(item) : isRule(item) ? [item] : []));

/** The filter as a flat list of things that must all hold, to which more can be added. */
export const conjunction = (filter: RuleGroup): RuleGroup => ({
  join: 'and',
  items: partsOf(filter),
});

function partsOf(item: FilterItem): FilterItem[] {
  const isAnd = isGroup(item) && (item.join === 'and' || item.items.length < 2);
  return isAnd ? item.items.flatMap(partsOf) : [item];
}

/** The key whose values a top N counts. Time buckets are never ranked. */
export const rankedKey = (keys: FieldRef[]) => keys.find((key) => !bucketOf(key));

/** A top N was chosen for one key. It is dropped when another would be ranked in its place. */
export function withKeys(exploration: Exploration, keys: FieldRef[]): Exploration {
  const [before, after] = [exploration.keys, keys].map(rankedKey);
  const isSame = before && after && pathOf(before) === pathOf(after);
  return { ...exploration, keys, top: isSame ? exploration.top : 0 };
}
