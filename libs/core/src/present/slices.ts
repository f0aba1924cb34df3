/** Milliseconds of work after which other requests get their turn. */
const SLICE = 10;

/** Throws to end long work early, as a deadline does once it has passed. */
export interface Interruption {
  check(): void;
}

/**
 * Cuts long work into slices, so that it does not hold up the event loop. Short work never waits.
 *
 *     for (const row of rows) {
 *       if (slices.isDue) await slices.pause();
 *     }
 */
export class Slices {
  private end = performance.now() + SLICE;

  constructor(private readonly interruption?: Interruption) {}

  get isDue(): boolean {
    return performance.now() > this.end;
  }

  async pause(): Promise<void> {
    await new Promise((resolve) => setImmediate(resolve));
    this.interruption?.check();
    this.end = performance.now() + SLICE;
  }
}

export async function mapInSlices<In, Out>(
  items: readonly In[],
  map: (item: In) => Out,
  interruption?: Interruption,
): Promise<Out[]> {
  const slices = new Slices(interruption);
  const mapped: Out[] = [];
  for (const item of items) {
    if (slices.isDue) await slices.pause();
    mapped.push(map(item));
  }
  return mapped;
}
