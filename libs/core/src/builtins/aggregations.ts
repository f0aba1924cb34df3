import type { Aggregation } from '../extend/providers.js';
import { wrongShape } from '../parse/shape.js';
import { BuiltInAggregation, type MeasureArgs } from '../resolve/measure-args.js';
import type { Abilities } from '../wire/index.js';
import type { Vocabulary } from '../wire/schemas.js';
import { VALUE_SHAPES } from './comparisons.js';
import { DERIVED } from './derived.js';
import { LISTS } from './lists.js';
import { type Measure, MEASURES } from './measures.js';
import { STATISTICS } from './statistics.js';

const RULES = { ...MEASURES, ...STATISTICS, ...LISTS, ...DERIVED };

function aggregationOf([name, rule]: [string, Measure]): Aggregation {
  function build(input: MeasureArgs): ReturnType<Measure['build']> {
    const missing = rule.needs.find((setting) => !input.has(setting));
    if (missing) throw wrongShape(missing, undefined, input.place(missing));
    return rule.build(input);
  }
  return new BuiltInAggregation(name, { ...rule, build });
}

export const BUILT_IN_AGGREGATIONS = Object.entries(RULES).map(aggregationOf);

export const BUILT_IN_VOCABULARY: Vocabulary = { operators: VALUE_SHAPES, measures: RULES };

/** Those of a field's operators, or of its types of measure, that the application has added. */
export const addedTo = (field: Abilities, kind: keyof Vocabulary): string[] =>
  field[kind].filter((name) => !Object.hasOwn(BUILT_IN_VOCABULARY[kind], name));
