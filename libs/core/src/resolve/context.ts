import { SqlFragment } from '../extend/fragment.js';
import type { Comparison, QueryContext } from '../extend/providers.js';
import type { FunctionContext, LocalTime } from '../functions/context.js';
import { FALSE, literalFrom, outer, TRUE } from '../model/build.js';
import type { Expr, Literal } from '../model/expr.js';
import { toManyPaths } from '../model/paths.js';
import { type Calendar, INSTANT } from '../model/types.js';
import type { Given } from '../params/param.js';
import type { ExpressionNode, FilterNode, TimeSettings } from '../parse/syntax.js';
import type { AggregationNode, QueryNode } from '../parse/syntax.js';
import type { Field } from '../resources/fields.js';
import type { Resource } from '../resources/resource.js';
import { readLiteral } from '../values/read.js';
import { Zone } from '../values/zone.js';
import type { FieldUse } from '../wire/index.js';
import type { PathMap } from './path-map.js';
import type { Resolution } from './resolution.js';

/** Where a part of a request stands, which decides what its names mean and what it may see. */
export interface ResolveContext {
  readonly resolution: Resolution;
  readonly resolve: Recursion;
  readonly row: RowContext;
  readonly time: TimeContext;
  /** The application's trees fail closed, and may name fields by their property. */
  readonly author: 'client' | 'application';
  /** Whether hidden fields, closed relations and guards are out of the way. */
  readonly trusted: boolean;
  /** What the value is for. It is absent while an annotation is only being checked. */
  readonly use?: FieldUse;
  /** Whether an odd number of negations surround this part. */
  readonly negated: boolean;
  /** Set in a lookup, whose text people search for as answers show it. */
  readonly isLookup?: boolean;
  readonly inside: Definitions;
  /** Set where money is read in its minor units, as the entity holds it. */
  readonly readsStored?: boolean;
  readonly origin?: Origin;
}

/** What the application's SQL in this part is for, so that the log can say where it broke. */
export interface Origin {
  readonly field?: string;
  /** Such as `operator 'has_bits'`. */
  readonly provider?: string;
}

/**
 * The language is recursive: a filter holds paths, and a path leads through scopes and computed
 * fields, which hold filters again. The files of this folder import each other in one direction
 * only, from trees down to paths, and go back up through this interface. `root.ts` implements it.
 */
export interface Recursion {
  /** Gives nothing for a tree without conditions. */
  filter(node: FilterNode | undefined, context: ResolveContext): Promise<Expr | undefined>;
  expression(node: ExpressionNode, context: ResolveContext): Promise<Expr>;
  fragment(fragment: SqlFragment, context: ResolveContext, at: string): Promise<Expr>;
  /** Whether `value` is among the values of a nested query's key. */
  membership(value: Expr, node: QueryNode, context: ResolveContext): Promise<Expr>;
  /** The only result of a nested query. */
  query(node: QueryNode, context: ResolveContext): Promise<Expr>;
  /** Whether a row is among those that a measure is taken over. */
  measured(node: AggregationNode, context: ResolveContext): Promise<Expr>;
}

/** The row that a part is about. Inside a quantifier over `comments`, that is a comment. */
export interface RowContext {
  readonly place: Place;
  /** It is absent in expressions about the rows of an answer, which have only `names`. */
  readonly resource?: Resource;
  readonly names: LocalNames;
  /** How many to-many relations the quantifiers around this part have crossed. */
  readonly hops: number;
  /** Set in a part that was written for another resource, and is now read on this one. */
  readonly paths?: PathMap;
  /** There: those of `names` that hide none of this resource's fields. */
  readonly ownNames?: LocalNames;
  /** Inside a quantifier or a related value: the row where that stands. */
  readonly outer?: RowContext;
  /** In the filters of a nested query that gives one value. */
  readonly correlation?: Correlation;
  /** For a row of no resource: what tells it from the others, as a primary key would. */
  readonly identity?: readonly Expr[];
  /** Inside a quantifier over a JSON list: the item, whose keys the paths name. */
  readonly item?: Expr;
}

/** One of the resources that a request measures. */
export interface SourceContext {
  /** As an aggregate's `source`. The root has none. */
  readonly index: number | undefined;
  /** Where a measure's own settings start. */
  readonly own: ResolveContext;
  /** Reads a part of the request here. No part is left out because a source lacks its field. */
  read<T>(resolve: (context: ResolveContext) => Promise<T>): Promise<T>;
}

/** Where a nested query stands, and the values that it has read from there so far. */
export interface Correlation {
  readonly around: ResolveContext;
  readonly args: Expr[];
}

/** Tells a row, by its identity, from any other of the same resource, such as its manager. */
interface Place {
  /** The row where the quantifier or related value around this one stands. */
  readonly around?: Place;
}

export interface TimeContext extends LocalTime {
  /** The instant from which `now`, `today`, `ago` and `start_of` count under a `with` node. */
  readonly pinnedNow?: Date;
}

/** The definitions being resolved around a part, so that those which refer to each other end. */
export interface Definitions {
  readonly scopes: readonly Resource[];
  readonly computedFields: readonly Field[];
  readonly comparisons: readonly Comparison[];
  /** Named measures, as `resource.name`. */
  readonly measures: readonly string[];
}

/** What a path leads to. */
export interface PathValue {
  readonly value: Expr;
  /** Set when the path ends at a relation: the related row's lookup, or its key if it has none. */
  readonly lookup?: () => Promise<Expr>;
  /** Set when the path ends at an amount of money. */
  readonly money?: Money;
}

export interface Money {
  /** Null exactly when the row has no amount. */
  readonly stored: Expr;
  readonly currency: Expr;
}

/** Names that are not a resource's fields: annotations, or the columns of an answer. */
export interface LocalNames {
  find(name: string): ((context: ResolveContext) => Promise<PathValue>) | undefined;
  all(): string[];
}

export const NO_NAMES: LocalNames = { find: () => undefined, all: () => [] };

const NO_DEFINITIONS: Definitions = {
  scopes: [],
  computedFields: [],
  comparisons: [],
  measures: [],
};

export type { TimeSettings };

/** The zone and the calendar around a part, with what its own settings change. */
export function localTime(settings: TimeSettings, around: Calendar, at: string): LocalTime {
  const zone = Zone.named(settings.timezone ?? around.zone, at);
  const { weekStart = around.weekStart, fiscalYearStart = around.fiscalYearStart } = settings;
  return { zone, calendar: { zone: zone.name, weekStart, fiscalYearStart } };
}

/** The context of a client's filter on the root resource, before anything has changed it. */
export function initialContext(
  resolution: Resolution,
  resolve: Recursion,
  settings: TimeSettings = {},
): ResolveContext {
  const { environment } = resolution;
  const { timezone: zone, weekStart, fiscalYearStart } = environment;
  const time = localTime(settings, { zone, weekStart, fiscalYearStart }, 'timezone');
  return {
    resolution,
    resolve,
    row: { place: {}, resource: resolution.root, names: NO_NAMES, hops: 0 },
    time,
    author: 'client',
    trusted: false,
    use: 'filter',
    negated: false,
    inside: NO_DEFINITIONS,
  };
}

/** The context of something that the application wrote about `resource`. */
export function applicationContext(
  context: ResolveContext,
  resource = context.row.resource,
): ResolveContext {
  const { place, hops, identity, item } = context.row;
  const row = { place, hops, identity, item, resource, names: NO_NAMES };
  return { ...context, row, author: 'application', trusted: true };
}

export function withNames(context: ResolveContext, names: LocalNames): ResolveContext {
  return { ...context, row: { ...context.row, names } };
}

export function negated(context: ResolveContext): ResolveContext {
  return { ...context, negated: !context.negated };
}

/** A condition that lets no row through, however many negations surround it. */
export const closed = (context: ResolveContext): Literal => (context.negated ? TRUE : FALSE);

export const isInScope = (context: ResolveContext): boolean => context.inside.scopes.length > 0;

/** What the application's providers are told: the caller, with the zone of this part. */
export function providerContext({ resolution, time }: ResolveContext): QueryContext {
  return inCalendar(resolution.queryContext, time.calendar);
}

export function inCalendar(context: QueryContext, calendar: Calendar): QueryContext {
  const { zone: timezone, weekStart, fiscalYearStart } = calendar;
  return { ...context, timezone, weekStart, fiscalYearStart };
}

export function functionContext({ resolution, time }: ResolveContext): FunctionContext {
  return {
    zone: time.zone,
    calendar: time.calendar,
    limits: resolution.limits,
    now: () => instantAt(time.pinnedNow ?? resolution.now()),
  };
}

const instantAt = (now: Given<Date>): Literal =>
  literalFrom(now, (date) => readLiteral(date, INSTANT, Zone.named('UTC')));

/** A resolved value, wrapped as a fragment so that it can pass through a provider and back. */
export class Operand extends SqlFragment {
  constructor(
    readonly expr: Expr,
    /** The row that the value is about. A literal has none. */
    private readonly row?: RowContext,
  ) {
    super();
  }

  /**
   * The value as it is read from `row`. A provider may have put it inside a quantifier, where it
   * still means the row where it was written. Gives nothing if it cannot be read from there.
   */
  seenFrom(row: RowContext): Expr | undefined {
    let { expr } = this;
    if (!this.row || expr.kind === 'literal') return expr;
    let place: Place | undefined = row.place;
    for (; place && place !== this.row.place; place = place.around) expr = outer(expr);
    const hasOneValue = expr === this.expr || !toManyPaths([this.expr]).length;
    return place && hasOneValue ? expr : undefined;
  }
}
