import { SqlFragment } from '../extend/fragment.js';
import type { Comparison, QueryContext } from '../extend/providers.js';
import type { Calendar, Expr } from '../model/expr.js';
import type { Field, Resource } from '../resources/resource.js';
import { Zone } from '../values/zone.js';
import type { FieldUse, WeekStart } from '../wire/index.js';
import type { Resolution } from './resolution.js';

/** What a path leads to. */
export interface PathValue {
  readonly value: Expr;
  /** Set when the path ends at a relation: the related row's lookup, or its key if it has none. */
  readonly lookup?: () => Promise<Expr>;
}

/** Names that are not a resource's fields: annotations, or the columns of an answer. */
export interface LocalNames {
  find(name: string): ((context: ResolveContext) => Promise<PathValue>) | undefined;
  all(): string[];
}

export const NO_NAMES: LocalNames = { find: () => undefined, all: () => [] };

/** Where a part of a request stands, which decides what its names mean and what it may see. */
export interface ResolveContext {
  readonly resolution: Resolution;
  /** Absent in expressions about the answer's rows. */
  readonly resource?: Resource;
  readonly names: LocalNames;
  readonly queryContext: QueryContext;
  readonly zone: Zone;
  readonly calendar: Calendar;
  /** The instant that value functions count from. */
  readonly now: Date;
  /** The application's trees fail closed, and may name fields by property. */
  readonly author: 'client' | 'application';
  /** Whether hidden fields, closed relations and guards are out of the way. */
  readonly trusted: boolean;
  /** What the value is for. Absent while an annotation is only being checked. */
  readonly use?: FieldUse;
  /** Whether an odd number of negations surround this part. */
  readonly negated: boolean;
  /** The to-many hops of the quantifiers around this part. */
  readonly hops: number;
  // What this part is being resolved for, so that definitions that refer to each other end.
  readonly scoping: readonly Resource[];
  readonly computing: readonly Field[];
  readonly comparing: readonly Comparison[];
}

export interface TimeSettings {
  readonly timezone?: string;
  readonly weekStart?: WeekStart;
}

export function rootContext(
  resolution: Resolution,
  { timezone, weekStart }: TimeSettings = {},
): ResolveContext {
  const { environment, caller } = resolution;
  const zone = Zone.named(timezone ?? environment.timezone, 'timezone');
  const calendar = { zone: zone.name, weekStart: weekStart ?? environment.weekStart };

  return {
    resolution,
    zone,
    calendar,
    now: caller.now,
    resource: resolution.root,
    names: NO_NAMES,
    queryContext: {
      ...resolution.queryContext,
      timezone: zone.name,
      weekStart: calendar.weekStart,
    },
    author: 'client',
    trusted: false,
    use: 'filter',
    negated: false,
    hops: 0,
    scoping: [],
    computing: [],
    comparing: [],
  };
}

/** The context of something that the application wrote about `resource`. */
export function applicationContext(
  context: ResolveContext,
  resource: Resource | undefined,
): ResolveContext {
  return { ...context, resource, names: NO_NAMES, author: 'application', trusted: true };
}

/** A part of the typed tree on its way through a provider. `hops` and `resource` say which row it is about. */
export class Operand extends SqlFragment {
  constructor(
    readonly expr: Expr,
    private readonly origin?: ResolveContext,
  ) {
    super();
  }

  isAboutRowOf(context: ResolveContext): boolean {
    return (
      !this.origin ||
      (this.origin.resource === context.resource && this.origin.hops === context.hops)
    );
  }
}
