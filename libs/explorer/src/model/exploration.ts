import type { FilterTree } from '@lib/core';

/** A path to a field or relation, and what is taken of it: a date part, a time bucket or a count. */
export interface FieldRef {
  path: string;
  suffix?: string;
}

export interface Rule extends FieldRef {
  operator: string;
  values: string[];
}

export interface RuleGroup {
  join: 'and' | 'or';
  items: (Rule | RuleGroup)[];
}

/** With an empty path, the number of rows. */
export interface Measure extends FieldRef {
  type: string;
}

export interface DrillStep {
  label: string;
  /** The row's `_filter`. It includes the filter and the steps that led to the row. */
  tree: FilterTree;
  /** What to go back to. */
  before: { filter: RuleGroup; keys: FieldRef[] };
}

/** Everything that the user has chosen. A link holds exactly this. */
export interface Exploration {
  resource: string;
  measures: Measure[];
  keys: FieldRef[];
  filter: RuleGroup;
  /** 0 for no limit. */
  top: number;
  showOther: boolean;
  timezone: string;
  trail: DrillStep[];
}

export const emptyGroup = (): RuleGroup => ({ join: 'and', items: [] });
export const pathOf = ({ path, suffix }: FieldRef) => (suffix ? `${path}__${suffix}` : path);
export const bucketOf = ({ suffix }: FieldRef) => suffix?.match(/^trunc__(\w+)$/)?.[1];

export const rulesOf = (group: RuleGroup): Rule[] =>
  group.items.flatMap((item) => ('items' in item ? rulesOf(item) : [item]));
