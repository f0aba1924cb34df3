/** The parts of the language that are generated. `PROPERTY_FEATURES=then,query` adds others. */
const FEATURES: string[] = [
  'timeline',
  'each',
  ...(process.env.PROPERTY_FEATURES?.split(',') ?? []),
];

export const has = (feature: string) => FEATURES.includes(feature) || FEATURES.includes('all');
