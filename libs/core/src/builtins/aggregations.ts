import type { Aggregation } from '../extend/providers.js';
import { BuiltInAggregation } from '../resolve/measure-args.js';
import { DERIVED } from './derived.js';
import { LISTS } from './lists.js';
import { MEASURES } from './measures.js';
import { STATISTICS } from './statistics.js';

export const BUILT_IN_AGGREGATIONS: readonly Aggregation[] = Object.entries({
  ...MEASURES,
  ...STATISTICS,
  ...LISTS,
  ...DERIVED,
}).map(([name, rule]) => new BuiltInAggregation(name, rule));
