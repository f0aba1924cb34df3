import type { Question } from '../evaluator/index.js';
import { COMPARABLE, Paths, type Path } from './paths.js';
import { aggregationRequest, question, type Stage } from './questions.js';
import { timelineRequest } from './timelines.js';

/** The paths of a later stage: the columns before it, and no relation. */
function pathsAfter({ dice, world }: Paths, columns: Path[]): Paths {
  const usable = columns.filter(({ type }) => COMPARABLE.includes(type));
  return new Paths(dice, world, 'stage', usable);
}

/** Adds `count` stages to the request. Only the last may have totals or Other. */
function withStages(paths: Paths, { request, columns }: Stage, count: number): object {
  if (count === 0) return request;
  const next = pathsAfter(paths, columns);
  return {
    ...request,
    totals: undefined,
    limit: request.limit && { ...request.limit, show_other: undefined, other_label: undefined },
    then: withStages(next, aggregationRequest(next), count - 1),
  };
}

/** Any aggregation, on a timeline or not, in several stages or cut into pages. */
export function anyQuestion(paths: Paths): Question {
  const { dice } = paths;
  const first = dice.chance(30) ? timelineRequest(paths) : aggregationRequest(paths);
  if (dice.chance(45)) {
    return question(paths, withStages(paths, first, dice.pick([1, 1, 2])));
  }
  const isGrouped = first.request.group_by || first.request.timeline;
  const page = { size: dice.int(1, 4), number: dice.maybe(70, () => dice.int(1, 3)) };
  return question(paths, isGrouped && dice.chance(30) ? { ...first.request, page } : first.request);
}
