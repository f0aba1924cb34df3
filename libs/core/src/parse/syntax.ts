import type { CalendarShift, Page } from '../model/types.js';
import type { FilterTree, WeekStart } from '../wire/index.js';

/**
 * Lists the keys of a node whose values may differ between the requests that share a plan, such as
 * a condition's `value` and a page's `number`. The plan cache puts parameters in their place. It is
 * a symbol, so no JSON that a client sends can pass for such a node.
 */
export const SLOTS = Symbol('slots');

export interface WithSlots {
  readonly [SLOTS]?: readonly string[];
}

/** What a request or a `with` node says about time. What it leaves out stays as it is around it. */
export interface TimeSettings {
  readonly timezone?: string;
  readonly weekStart?: WeekStart;
  readonly fiscalYearStart?: number;
}

/** `at` is the node's place in the request, for errors. */
export interface ConditionNode extends WithSlots {
  readonly kind: 'condition';
  readonly at: string;
  readonly attribute: string;
  readonly operator: string;
  readonly value: unknown;
  /** Tells `value: undefined` from no value at all. */
  readonly hasValue: boolean;
}

export interface QuantifierNode {
  readonly kind: 'some' | 'every' | 'none';
  readonly at: string;
  readonly attribute: string;
  readonly filter?: FilterNode;
}

/** Each pair is a path, or the beginning of some, and what is read in its place. */
export type PathsNode = readonly (readonly [from: string, to: string])[];

/** Selects the rows that a measure is taken over. */
export interface MeasuredNode {
  readonly kind: 'measure';
  readonly measure: AggregationNode;
}

export interface SettingsNode extends TimeSettings {
  readonly kind: 'with';
  readonly at: string;
  readonly paths?: PathsNode;
  readonly filter?: FilterNode;
  readonly annotations: readonly Annotation[];
  readonly now?: string;
  readonly unscoped?: boolean;
  readonly stored?: boolean;
}

export interface SearchNode extends WithSlots {
  readonly kind: 'search';
  readonly at: string;
  /** The words and phrases, folded. A blank text has none. */
  readonly value: readonly string[];
}

export type FilterNode =
  | SearchNode
  | ConditionNode
  | QuantifierNode
  | SettingsNode
  | MeasuredNode
  | { readonly kind: 'and' | 'or'; readonly operands: readonly FilterNode[] }
  | { readonly kind: 'not'; readonly operand: FilterNode };

export interface RelatedNode {
  readonly kind: 'related';
  readonly at: string;
  readonly from: string;
  readonly field?: string;
  readonly filter?: FilterNode;
  readonly aggregate?: string;
  readonly ordering: readonly string[];
}

/** A `{query}`. See `NestedRequest`. */
export interface QueryNode {
  readonly kind: 'query';
  readonly at: string;
  readonly resource: string;
}

export interface FieldNode {
  readonly kind: 'field';
  readonly at: string;
  readonly path: string;
  readonly shift?: CalendarShift;
  readonly unit?: string;
}

export type ExpressionNode =
  | { readonly kind: 'literal'; readonly at: string; readonly value: unknown }
  | FieldNode
  | {
      readonly kind: 'call';
      readonly at: string;
      readonly name: string;
      readonly args: readonly ExpressionNode[];
    }
  | { readonly kind: 'filter'; readonly filter: FilterNode }
  | { readonly kind: 'outer'; readonly at: string; readonly path: string }
  | QueryNode
  | RelatedNode;

export interface Annotation {
  readonly name: string;
  readonly at: string;
  readonly expression: ExpressionNode;
}

/** The settings of measures that hold names, trees or flags. Each is read in `measures.ts`. */
export interface MeasureSettings {
  readonly field?: string;
  readonly x?: string;
  readonly y?: string;
  readonly of?: string;
  readonly index_by_group?: string;
  readonly fields?: readonly string[];
  readonly ordering?: readonly string[];
  readonly within?: readonly string[];
  readonly distinct?: boolean;
  readonly sample?: boolean;
  readonly continuous?: boolean;
  readonly filter?: FilterNode;
  readonly additional_filter?: FilterNode;
  readonly condition?: FilterNode;
  readonly expression?: ExpressionNode;
}

/** A measure's `at`, which is called `path` here, its `window`, `active` and `shift`. */
export interface PlacementNode {
  readonly path?: string;
  readonly window?: number | 'all';
  readonly active?: readonly [start: string, end: string];
  readonly shift?: CalendarShift;
}

/** A measure's `resource` and its `paths`. */
export interface SourceNode {
  readonly resource: string;
  readonly paths: PathsNode;
}

export interface TimelineNode extends WithSlots {
  readonly unit: string;
  readonly from: unknown;
  readonly to: unknown;
  /** Its `at`. */
  readonly path?: string;
}

export interface AggregationNode {
  readonly name: string;
  readonly at: string;
  readonly type: string;
  readonly settings: MeasureSettings;
  readonly placement?: PlacementNode;
  readonly source?: SourceNode;
  /** Every setting that is not null, as it was sent. A built-in type's filters are only `true`. */
  readonly given: Readonly<Record<string, unknown>>;
}

/** A measure, with what a drill-down repeats of it as it was sent. */
export interface DrilledMeasure extends AggregationNode {
  /** Its type and its own settings, without those that say where its rows are. */
  readonly spec: Readonly<Record<string, unknown>>;
  readonly filterTree?: FilterTree;
}

export interface TopNode {
  readonly limit?: number;
  readonly offset: number;
  readonly byGroup: readonly string[];
  readonly within: readonly string[];
  readonly byAggregation?: string;
  readonly showOther: boolean;
  readonly otherLabel?: string;
}

export interface PageNode extends Page, WithSlots {
  /** Only rows have cursors. With one, `number` is 1. */
  readonly cursor?: WithSlots & { readonly side: 'after' | 'before'; readonly value: string };
}

/** An aggregation request of the right shape and within the limits, with names still unchecked. */
export interface ParsedRequest extends TimeSettings {
  readonly aggregations: readonly AggregationNode[];
  readonly annotations: readonly Annotation[];
  readonly groupBy: readonly string[];
  readonly orderBy: readonly string[];
  readonly filter?: FilterNode;
  readonly having?: FilterNode;
  readonly truncateRules: readonly (readonly [path: string, unit: string])[];
  readonly top?: TopNode;
  readonly timeline?: TimelineNode;
  readonly fill?: WithSlots & { readonly from?: unknown; readonly to?: unknown };
  readonly totals: boolean | 'rollup' | readonly (readonly string[])[];
  readonly page?: PageNode;
  /** The stage in `then`. */
  readonly next?: ParsedRequest;
  /** Set when drill-down is asked for: the parts of the request that each row's filter repeats. */
  readonly drillDown?: {
    readonly filters: readonly FilterTree[];
    readonly annotations: object;
    readonly measures: readonly DrilledMeasure[];
    /** The timeline's `at`. */
    readonly timePath?: string;
  };
}
