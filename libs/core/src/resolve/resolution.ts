import type { QueryContext } from '../extend/providers.js';
import type { Registry } from '../extend/registry.js';
import { enforce, limitExceeded, type Limits } from '../limits.js';
import type { Expr } from '../model/expr.js';
import type { Table } from '../model/schema.js';
import { ask, asParameter, type Given, type Recorder, reveal } from '../params/param.js';
import type { ResourceCatalog } from '../resources/catalog.js';
import type { Access } from '../resources/access.js';
import type { Resource } from '../resources/resource.js';
import { Zone } from '../values/zone.js';
import type { WeekStart } from '../wire/index.js';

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
  /** Writes to the application's log, which may be told what a client may not. */
  warn(message: string): void;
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

/** Reads something about a request's caller. The plan cache calls it again for later requests. */
type Loader<T> = (caller: Caller, context: QueryContext) => T;

/** A larger request is not worth the memory that keeping it takes. */
const LARGEST_KEPT = 500;
/** A whole request may hold this many expressions of the largest size. */
const LARGEST_EXPRESSIONS = 20;

/**
 * One request's state while it is resolved. Everything about the caller is read through here, so
 * that the plan cache knows what a resolved query depends on.
 */
export class Resolution {
  /** The operations of all the expressions that go into the statement, so far. */
  spent = 0;
  /** How many nested queries have been resolved. It numbers them. */
  queries = 0;
  readonly #caller: Caller;
  /** What each loader gave, by name. A loader is called once for a request. */
  private readonly loaded = new Map<string, unknown>();
  private readonly given = new Map<string, unknown>();
  private recorder?: Recorder;
  private functionCalls = 0;

  constructor(
    readonly environment: Environment,
    caller: Caller,
    readonly root: Resource,
  ) {
    this.#caller = caller;
  }

  get limits(): Limits {
    return this.environment.limits;
  }

  /** The whole caller. A query that was resolved with it is for this request alone. */
  get caller(): Caller {
    this.dependOnUnknown();
    return this.#caller;
  }

  /** What the application's providers are told. It holds the whole caller, as `caller` does. */
  get queryContext(): QueryContext {
    this.dependOnUnknown();
    return this.contextOfCaller();
  }

  /** Whether scopes are left out, to check the application's set-up before there is a user. */
  get isUnscoped(): boolean {
    return !!this.#caller.unscoped;
  }

  /** Whether the request's meaning depends on when it was asked. */
  get usesNow(): boolean {
    return this.loaded.has('now');
  }

  get isSmall(): boolean {
    return this.spent <= LARGEST_KEPT;
  }

  /** What a resolved query depends on without reading it through a loader. */
  get cacheKey(): string {
    const { timezone, weekStart, fiscalYearStart } = this.environment;
    return `${this.root.id} ${timezone} ${weekStart} ${fiscalYearStart} `;
  }

  /** Whether a client's path may go on through a relation to this table. */
  leadsOn(table: Table): boolean {
    return table === this.root.table || this.environment.catalog.isRegistered(table);
  }

  /** The fields of a resource that the caller may name. */
  async accessTo(resource: Resource): Promise<Access> {
    if (resource.fixedAccess) return resource.fixedAccess;
    const name = `fields ${resource.id}`;
    const access = await this.readLater(name, accessLoader(resource));
    this.remember(name, () => ask(access, spellAccess));
    return this.load(name, accessLoader(resource));
  }

  /** Throws unless the resource's guards let the caller in. */
  async authorize(resource: Resource): Promise<void> {
    await this.readLater(`guards ${resource.id}`, guardsLoader(resource));
  }

  async mayReach(resource: Resource): Promise<boolean> {
    return reveal(await this.readLater(`reach ${resource.id}`, reachLoader(resource)));
  }

  async authorizeEndpoint(resource: Resource): Promise<void> {
    await this.readLater(`endpoint ${resource.id}`, endpointLoader(resource));
  }

  /** What the resource's scope gives for the caller, before it is parsed. */
  scopeOf(resource: Resource): Promise<Given<unknown>> {
    return this.readLater(`scope ${resource.id}`, scopeLoader(resource));
  }

  userId(): unknown {
    return asParameter(this.read('user', userIdLoader));
  }

  now(): Given<Date> {
    return this.read('now', nowLoader);
  }

  /** Reads a loader once. Under the plan cache it gives a parameter. `name` stands for `loader`. */
  read<T>(name: string, loader: Loader<T>): Given<T> {
    return this.give(name, loader, this.load(name, loader));
  }

  /** The same for a loader that has to wait. */
  async readLater<T>(name: string, loader: Loader<Promise<T>>): Promise<Given<T>> {
    try {
      return this.give(name, loader, await this.load(name, loader));
    } catch (error) {
      // Someone may catch it and go on, and no step says that this loader failed.
      this.dependOnUnknown();
      throw error;
    }
  }

  /** Works something out once for this request. */
  remember<T>(name: string, make: () => T): T {
    return once(this.given, `known ${name}`, make) as T;
  }

  /** Keeps the query out of the plan cache, where the application's code may read anything. */
  dependOnUnknown(): void {
    if (this.recorder) this.recorder.recording.isRepeatable = false;
  }

  /** For the plan cache: what is read from now on becomes parameters of this recorder. */
  recordWith(recorder: Recorder | undefined): void {
    this.recorder = recorder;
    this.given.clear();
  }

  private load<T>(name: string, loader: Loader<T>): T {
    return once(this.loaded, name, () => loader(this.#caller, this.contextOfCaller())) as T;
  }

  private give<T>(name: string, loader: Loader<unknown>, value: T): Given<T> {
    const { recorder } = this;
    if (!recorder) return value;
    return once(this.given, name, () =>
      recorder.define(value, Resolution.reloading(name, loader)),
    ) as Given<T>;
  }

  /** A step outlives its request, so it is made where it cannot close over one. */
  private static reloading(name: string, loader: Loader<unknown>) {
    return (_: unknown, later: { resolution: Resolution }) => later.resolution.load(name, loader);
  }

  /** It has the application's zone, so that a client's cannot move a scope's `today`. */
  private contextOfCaller(): QueryContext {
    const { user, userId, request, now } = this.#caller;
    const { weekStart, fiscalYearStart } = this.environment;
    const timezone = Zone.named(this.environment.timezone).name;
    return { user, userId, request, now, timezone, weekStart, fiscalYearStart };
  }

  /**
   * A function can ask a database or another service, so there may be two for each condition, as in
   * `between`.
   */
  countFunctionCall(at: string): void {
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

const userIdLoader: Loader<unknown> = ({ userId }) => userId;
const nowLoader: Loader<Date> = ({ now }) => now;

function guardsLoader(resource: Resource): Loader<Promise<void>> {
  return async (caller) => caller.authorize(resource);
}

function reachLoader(resource: Resource): Loader<Promise<boolean>> {
  return async (caller) => caller.mayReach(resource);
}

function endpointLoader(resource: Resource): Loader<Promise<void>> {
  return async (caller) => caller.authorizeEndpoint(resource);
}

function scopeLoader(resource: Resource): Loader<Promise<unknown>> {
  return async (_, context) => await resource.rules.scope?.(context);
}

function accessLoader(resource: Resource): Loader<Promise<Access>> {
  return (_, context) => resource.accessFor(context);
}

const spellAccess = ({ fields, measures }: Access): string =>
  JSON.stringify([Array.from(fields, ([field, uses]) => [field.name, uses]), [...measures]]);

/** A Map or a WeakMap. */
interface Memory<Key, Value> {
  has(key: Key): boolean;
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

export function once<Key, Value>(cache: Memory<Key, Value>, key: Key, make: () => Value): Value {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as Value;
}
