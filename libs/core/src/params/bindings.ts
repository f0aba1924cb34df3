import {
  accept,
  type Given,
  Param,
  type Recorder,
  Recording,
  type ReplayStep,
  type Values,
} from './param.js';

/** How many ways of one shape are kept, such as for a scope that differs by role. */
const MOST_VARIANTS = 8;
const MOST_ENTRIES = 2_000;
/** Beyond this many steps, as for a long list on MySQL, replaying saves too little. */
const MOST_STEPS = 1_000;

/** Something that was made from parameters. It serves each request for which the steps agree. */
export interface Variant<T = unknown, Input = never> {
  readonly steps: readonly ReplayStep<Input>[];
  readonly made: T;
}

/** Holds a bounded number of variants by key, the newest of each key first. */
export class VariantStore {
  private readonly byKey = new Map<string, readonly Variant[]>();
  private entries = 0;

  get(key: string): readonly Variant[] | undefined {
    return this.byKey.get(key);
  }

  /** Notes that a key has come, without keeping anything under it. */
  note(key: string): void {
    this.set(key, this.byKey.get(key) ?? []);
  }

  /** Says whether the variant was fit to be kept. */
  add(key: string, { steps, isRepeatable }: Recording, made: unknown): boolean {
    if (!isRepeatable || steps.length > MOST_STEPS) return false;
    this.set(key, [{ steps, made }, ...(this.byKey.get(key) ?? [])].slice(0, MOST_VARIANTS));
    return true;
  }

  private set(key: string, variants: readonly Variant[]): void {
    this.delete(key);
    this.byKey.set(key, variants);
    this.entries += variants.length || 1;
    if (this.entries <= MOST_ENTRIES) return;
    // The older half goes at once, since finding the oldest after each deletion is slow.
    for (const oldest of this.byKey.keys()) {
      this.delete(oldest);
      if (this.entries <= MOST_ENTRIES / 2) return;
    }
  }

  private delete(key: string): void {
    const variants = this.byKey.get(key);
    if (variants) this.entries -= variants.length || 1;
    this.byKey.delete(key);
  }
}

/** What the requests that share a resolved query have in common, beside the query. */
export interface SharedParameters {
  readonly recorder: Recorder;
  readonly distinct: readonly Param[];
  /** Set once the query is kept: where its statements are kept too, and how their keys start. */
  kept?: { readonly store: VariantStore; readonly prefix: string };
}

/** The value that something in a query has for the request that the query was handed out for. */
export const valueIn = <T>({ bindings }: { bindings?: Bindings }, given: Given<T>): T =>
  (bindings ? bindings.valueFor(given) : given) as T;

/** One request's values for the parameters of a resolved query. */
export class Bindings {
  /** The query that these were handed out with. A changed copy of it has statements of its own. */
  query?: object;

  constructor(
    private readonly shared: SharedParameters,
    private readonly values: Values,
  ) {}

  /**
   * Gives what `compile` makes of `query`, which may be from an earlier request. `key` must tell
   * apart whatever else `compile` depends on. Without it, nothing is kept.
   */
  compiled<T>(
    query: object,
    key: string | undefined,
    compile: () => T,
    isWorthKeeping: (made: T) => boolean,
  ): T {
    const { recorder, distinct, kept } = this.shared;
    const place = key !== undefined && query === this.query ? kept : undefined;
    const variant = place?.store.get(place.prefix + key)?.find(({ steps }) => this.replays(steps));
    if (variant) return variant.made as T;

    const recording = new Recording(this.values, [...distinct]);
    const outer = recorder.active;
    recorder.active = recording;
    try {
      const made = compile();
      if (place && isWorthKeeping(made)) place.store.add(place.prefix + key, recording, made);
      return made;
    } finally {
      recorder.active = outer;
    }
  }

  /** What to send to the database for something that a statement has bound. */
  readonly valueFor = (bound: unknown): unknown =>
    bound instanceof Param ? this.values.get(bound) : bound;

  private replays(steps: readonly ReplayStep[]): boolean {
    const { values } = this;
    try {
      return steps.every((step) => accept(step, step.run(values, undefined as never), values));
    } catch {
      // Compiling anew raises the error again, if this request has it.
      return false;
    }
  }
}
