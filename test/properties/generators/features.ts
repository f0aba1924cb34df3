/** The parts of the language that are generated. `PROPERTY_FEATURES=then,query` adds others. */
const FEATURES: string[] = [
  ...'then page query outer related first named buckets'.split(' '),
  ...'within over levels each items quoted'.split(' '),
...(process.env.PROPERTY_FEATURES?.split(',') ?? [])];

export const has = (feature: string) => FEATURES.includes(feature) || FEATURES.includes('all');
