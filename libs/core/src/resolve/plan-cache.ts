import type { Selection } from '../model/query.js';
import { Bindings, type SharedParameters, type Variant, VariantStore } from '../params/bindings.js';
import {
  accept,
  type Param,
  Recorder,
  Recording,
  type ReplayStep,
  type Values,
} from '../params/param.js';
import { type Shape, shapeOf, withSlots } from '../params/shape.js';
import type { Resolution } from './resolution.js';

/** What a plan's first parameters are read from. */
interface Asked {
  readonly shape: Shape;
  readonly resolution: Resolution;
}

interface Plan<Query> extends SharedParameters {
  readonly query: Query;
}

/**
 * Keeps resolved queries by the shape of their request, since a dashboard asks the same things
 * again and again with other values. It never holds a value or an answer.
 *
 * Resolving records what it read of the values and of the caller: guards, scopes, fields, the
 * time. A kept query is used again only after the same has been read for the new request, with
 * the same outcome. See `params/param.ts`.
 */
export class PlanCache {
  private readonly store = new VariantStore();
  private plans = 0;

  /**
   * `request` is parsed, and holds all that `resolve` depends on beside the resolution. `resolve`
   * must work from the copy that it is handed, in which the values are parameters.
   */
  async recall<Parsed, Query extends Selection>(
    request: Parsed,
    resolution: Resolution,
    resolve: (request: Parsed) => Promise<Query>,
  ): Promise<Query> {
    const shape = shapeOf(request, resolution.environment.registry);
    if (!shape) return resolve(request);
    const key = resolution.cacheKey + shape.key;
    const variants = this.store.get(key) as Variant<Plan<Query>, Asked>[] | undefined;
    for (const { steps, made } of variants ?? []) {
      const values = await replay(steps, { shape, resolution });
      if (values) return bound(made, values);
    }

    const [recorder, recording] = [new Recorder(), new Recording()];
    recorder.active = recording;
    resolution.recordWith(recorder);
    const query = await resolve(withSlots(request, (i) => slot(recorder, shape, i)));
    recorder.active = undefined;
    resolution.recordWith(undefined);

    const plan: Plan<Query> = { query, recorder, distinct: recording.distinct };
    // Most shapes that come once never come again.
    if (!variants) this.store.note(key);
    else if (resolution.isSmall && this.store.add(key, recording, plan)) {
      plan.kept = { store: this.store, prefix: `#${this.plans++} ` };
    }
    return bound(plan, recording.values);
  }
}

function slot(recorder: Recorder, { values }: Shape, index: number): Param {
  return recorder.define(values[index], valueAt(index));
}

const valueAt =
  (index: number) =>
  (_: Values, { shape }: Asked) =>
    shape.values[index];

/** Gives the request's values if the steps lead to the answers that they led to before. */
async function replay(
  steps: readonly ReplayStep<Asked>[],
  request: Asked,
): Promise<Values | undefined> {
  const values: Values = new Map();
  try {
    for (const step of steps) {
      const result = step.run(values, request);
      if (!accept(step, result instanceof Promise ? await result : result, values))
        return undefined;
    }
    return values;
  } catch {
    // Resolving anew meets the same error, and knows its place and what the client may be told.
    return undefined;
  }
}

function bound<Query extends object>(plan: Plan<Query>, values: Values): Query {
  const bindings = new Bindings(plan, values);
  return (bindings.query = { ...plan.query, bindings });
}
