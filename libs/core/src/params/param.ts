import type { Registry } from '../extend/registry.js';
import { cacheKey, isPlainValue, shapeOf, withSlots } from './shape.js';

// A plan is made for the shape of a request and is then used for other values, so nothing may
// depend on a value unnoticed. A value therefore travels as a `Param`, which does not hold it.
// There are two things that one can do with it, and both are recorded as steps:
//
//     const pattern = derive(text, (value) => `%${value}%`);    // computed for each request
//     if (ask(list, (items) => items.length > 16)) …            // the plan is for this answer
//
// A later request runs the steps on its own values, and takes the plan if every answer is the same.

/** A value that differs between the requests that share a plan. */
export class Param<T = unknown> {
  private static made = 0;
  readonly id = Param.made++;
  declare private readonly holds: T;

  constructor(readonly recorder: Recorder) {}
}

/** A value, or a parameter that stands for it. The functions below take either. */
export type Given<T> = T | Param<T>;

/** One request's value of each parameter. */
export type Values = Map<Param, unknown>;

export interface ReplayStep<Input = never> {
  /** `input` is where the values of a request's first parameters come from. */
  run(values: Values, input: Input): unknown;
  /** The parameter whose value the step gives. A step without one is a question. */
  readonly gives?: Param;
  readonly answer?: unknown;
}

/** What was done with one request's values while it was resolved, or while it was compiled. */
export class Recording<Input = never> {
  readonly steps: ReplayStep<Input>[] = [];
  /** Cleared when something was read that no step can read again. Such a plan is not kept. */
  isRepeatable = true;

  constructor(
    readonly values: Values = new Map(),
    /** The parameters of literals, one for each value. */
    readonly distinct: Param[] = [],
  ) {}
}

/** Connects a plan's parameters with the request that is being resolved or compiled with them. */
export class Recorder {
  active?: Recording<never>;

  get recording(): Recording<never> {
    if (this.active) return this.active;
    throw new Error('A parameter has a value only while its request is resolved or compiled.');
  }

  /** A new parameter, which has `value` now, and what `run` gives in a later request. */
  define<T, Input>(value: T, run: ReplayStep<Input>['run']): Param<T> {
    const { values, steps } = this.recording;
    const gives = new Param<T>(this);
    values.set(gives, value);
    steps.push({ run, gives });
    return gives;
  }

  compute<T>(run: (values: Values) => T): Param<T> {
    return this.define(this.attempt(run), run);
  }

  check<Answer>(run: (values: Values) => Answer): Answer {
    const answer = this.attempt(run);
    this.recording.steps.push({ run, answer });
    return answer;
  }

  /** Someone may catch an error and go on, and no step says that there was one. */
  private attempt<T>(run: (values: Values) => T): T {
    const { recording } = this;
    try {
      return run(recording.values);
    } catch (error) {
      recording.isRepeatable = false;
      throw error;
    }
  }
}

const valueIn = <T>(values: Values, given: Given<T>): T =>
  given instanceof Param ? (values.get(given) as T) : given;

/** Reading without a step is safe only after a question that settles what is read. */
const peek = <T>(param: Param<T>): T => valueIn(param.recorder.recording.values, param);

/**
 * Computes one value from another. `compute` runs again for each request, so it must be pure. It
 * stays in memory with the plan, so it should not close over the request's context.
 */
export function derive<T, U>(given: Given<T>, compute: (value: T) => U): Given<U> {
  if (!(given instanceof Param)) return compute(given);
  return given.recorder.compute((values) => compute(valueIn(values, given)));
}

/** Two values as one, for what depends on both. */
export function pairOf<A, B>(a: Given<A>, b: Given<B>): Given<readonly [A, B]> {
  const param = [a, b].find((given) => given instanceof Param);
  if (!param) return [a as A, b as B];
  return param.recorder.compute((values) => [valueIn(values, a), valueIn(values, b)] as const);
}

/** Asks about a value. The plan then serves only values whose answer is identical to this one. */
export function ask<T, Answer>(given: Given<T>, question: (value: T) => Answer): Answer {
  if (!(given instanceof Param)) return question(given);
  return given.recorder.check((values) => question(valueIn(values, given)));
}

/** Asks for the whole value. That is always right, and the plan then serves this value alone. */
export function reveal<T>(given: Given<T>): T {
  if (!(given instanceof Param)) return given;
  if (ask(given, cacheKey) === undefined) given.recorder.recording.isRepeatable = false;
  return peek(given);
}

/** Stays a parameter if it is a number, a text, a date or a list of them, as a client's would. */
export function asParameter(given: unknown): unknown {
  return ask(given, isPlainValue) ? given : reveal(given);
}

/** Each item of a list. The plan then serves only lists of this length. */
export function itemsOf<T>(list: Given<readonly T[]>): readonly Given<T>[] {
  if (!(list instanceof Param)) return list;
  const length = ask(list, (items) => items.length);
  return Array.from({ length }, (_, i) => derive(list, (items) => items[i]));
}

/** Asks for the shape of a parsed tree, and gives it with parameters for its conditions' values. */
export function revealShape<T>(tree: Given<T>, registry: Registry): T {
  if (!(tree instanceof Param)) return tree;
  const shape = derive(tree, (parsed) => shapeOf(parsed, registry));
  if (ask(shape, (known) => known?.key) !== undefined) {
    return withSlots(peek(tree), (i) => derive(shape, (known) => known?.values[i]));
  }
  tree.recorder.recording.isRepeatable = false;
  return peek(tree);
}

/**
 * The first parameter that had the same value, which is a text or a list of texts. Through it two
 * measures with the same filter are known to be the same, as they would be without parameters.
 */
export function canonical(param: Param): Param {
  const { distinct } = param.recorder.recording;
  const earlier = [...distinct];
  const index = earlier.length
    ? param.recorder.check((values) => {
        const own = values.get(param);
        return earlier.findIndex((other) => isSame(values.get(other), own));
      })
    : -1;
  if (index < 0) distinct.push(param);
  return earlier[index] ?? param;
}

function isSame(a: unknown, b: unknown): boolean {
  if (!Array.isArray(a) || !Array.isArray(b)) return a === b;
  return a.length === b.length && a.every((item, i) => item === b[i]);
}

/** Takes in what a step gave, and says whether the request is still on the plan's course. */
export function accept({ gives, answer }: ReplayStep, result: unknown, values: Values): boolean {
  if (!gives) return Object.is(result, answer);
  values.set(gives, result);
  return true;
}
