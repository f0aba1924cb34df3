import type { QueryContext } from '../extend/providers.js';
import type { Registry } from '../extend/registry.js';
import { enforce, limitExceeded, type Limits } from '../limits.js';
import type { Expr } from '../model/expr.js';
import type { Table } from '../model/schema.js';
import type { ResourceCatalog } from '../resources/catalog.js';
import type { Access, Resource } from '../resources/resource.js';
import { Zone } from '../values/zone.js';
import type { FilterTree, WeekStart } from '../wire/index.js';

/** What the application set up. */
export interface Environment {
  readonly catalog: ResourceCatalog;
  readonly registry: Registry;
  readonly limits: Limits;
  readonly timezone: string;
  readonly weekStart: WeekStart;
  readonly fiscalYearStart?: number;
  readonly otherLabel: string;
  readonly defaultLookup?: string;
}

export interface Caller extends Omit<QueryContext, 'timezone' | 'weekStart' | 'fiscalYearStart'> {
  /** Throws unless the caller may reach this resource through a relation. */
  authorize(resource: Resource): Promise<void>;
  /** Whether `authorize` would let the caller in. */
  mayReach(resource: Resource): Promise<boolean>;
  /** Throws unless the caller could send a request to this resource's own endpoint. */
  authorizeEndpoint(resource: Resource): Promise<void>;
  /** Leaves scopes out, to check the application's set-up before there is a user. */
  readonly unscoped?: boolean;
}

/** Something that resolving asked about the caller, in a form that can be asked about another. */
export type Dependency = (resolution: Resolution) => unknown;

/** A larger request is not worth the memory that keeping it takes. */
const LARGEST_KEPT = 500;
/** A whole request may hold this many expressions of the largest size. */
const LARGEST_EXPRESSIONS = 20;

/**
 * One request's state while it is resolved. Whatever depends on the user is remembered here, and
 * dies with it.
 */
export class Resolution {
  /** Whether the request's meaning depends on when it was asked. */
  usesNow = false;
  /**
   * Cleared when its meaning depends on anything but `dependencies`, such as the application's own
   * provider.
   */
  isPredictable = true;
  /** By name, in the order that each was first asked. */
  readonly dependencies = new Map<string, Dependency>();
  private readonly access = new Map<Resource, Promise<Access>>();
  private readonly scopes = new Map<Resource, Promise<FilterTree | false | undefined>>();
  /** The operations of all the expressions that go into the statement, so far. */
  spent = 0;
  /** How many nested queries have been resolved. It numbers them. */
  queries = 0;
  private functionCalls = 0;

  constructor(
    readonly environment: Environment,
    readonly caller: Caller,
    readonly root: Resource,
  ) {}

  get limits(): Limits {
    return this.environment.limits;
  }

  /**
   * Whether the same request resolves alike for every caller for whom `dependencies` give the same.
   */
  get isRepeatable(): boolean {
    return this.isPredictable && !this.usesNow && this.spent <= LARGEST_KEPT;
  }

  /** Whether a client's path may go on through a relation to this table. */
  leadsOn(table: Table): boolean {
    return table === this.root.table || this.environment.catalog.isRegistered(table);
  }

  accessTo(resource: Resource): Promise<Access> {
    return once(this.access, resource, () => resource.accessFor(this.queryContext));
  }

  authorize(resource: Resource): Promise<void> {
    return this.ask(`guards ${resource.id}`, ({ caller }) => caller.authorize(resource));
  }

  mayReach(resource: Resource): Promise<boolean> {
    return this.ask(`reach ${resource.id}`, ({ caller }) => caller.mayReach(resource));
  }

  authorizeEndpoint(resource: Resource): Promise<void> {
    return this.ask(`endpoint ${resource.id}`, ({ caller }) => caller.authorizeEndpoint(resource));
  }

  scopeOf(resource: Resource): Promise<FilterTree | false | undefined> {
    return this.ask(`scope ${resource.id}`, (resolution) =>
      once(resolution.scopes, resource, async () =>
        resource.rules.scope?.(resolution.queryContext),
      ),
    );
  }

  userId(): Caller['userId'] {
    return this.ask('user', ({ caller }) => caller.userId);
  }

  /** With the application's zone, so that a client's cannot move a scope's `today`. */
  get queryContext(): QueryContext {
    const { user, userId, request, now } = this.caller;
    const { weekStart, fiscalYearStart } = this.environment;
    const timezone = Zone.named(this.environment.timezone).name;
    return { user, userId, request, now, timezone, weekStart, fiscalYearStart };
  }

  private ask<T>(name: string, dependency: (resolution: Resolution) => T): T {
    this.dependencies.set(name, dependency);
    return dependency(this);
  }

  /**
   * A function can ask a database or another service, so there may be two for each condition, as in
   * `between`.
   */
  countFunctionCall(at: string): void {
    this.usesNow = true;
    enforce(this.limits, 'conditions', ++this.functionCalls / 2, at);
  }

  /** Refuses an expression that is too large written out, before anything walks it. */
  bound(expr: Expr, at: string): Expr {
    enforce(this.limits, 'expressionSize', expr.size, at);
    return expr;
  }

  /** Counts an expression that goes into the statement. */
  spend(expr: Expr, at: string): Expr {
    this.spent += this.bound(expr, at).size;
    if (this.spent > this.limits.expressionSize * LARGEST_EXPRESSIONS)
      throw limitExceeded(this.limits, 'expressionSize', at);
    return expr;
  }
}

export function once<Key, Value>(cache: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as Value;
}
