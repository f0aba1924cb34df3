import { DateTime } from 'luxon';
import type { Question } from '../evaluator/index.js';
import { route } from '../evaluator/paths.js';
import { FIELDS } from '../evaluator/tables.js';
import { elsewhere } from './across.js';
import { SHIFTS } from './data.js';
import { filter } from './filters.js';
import { measure, type Result } from './measures.js';
import { Paths, type Path } from './paths.js';
import { aggregationRequest, basics, finished, question, type Stage } from './questions.js';

const HOUR = 3_600_000;

/** Units, with about how many hours each has. */
const UNITS: [string, number][] = [
  ['hour', 1],
  ['hour', 1],
  ['day', 24],
  ['day', 24],
  ['day', 24],
  ['week', 168],
  ['month', 720],
  ['month', 720],
  ['quarter', 2160],
  ['year', 8760],
  ['30_minutes', 0.5],
  ['6_hours', 6],
  ['fiscal_quarter', 2160],
];

/** A few buckets around the time at which most of the data is, or to which it is shifted. */
function calendar({ dice, world }: Paths, shift?: object) {
  // Only short buckets show on which day and at which hour a shifted row lands.
  const isShort = shift && dice.chance(60);
  const [unit, hours] = dice.pick(UNITS.filter(([, length]) => !isShort || length <= 24));
  const turn = DateTime.fromISO(world.turn, { zone: 'utc' });
  const centre = turn.plus(shift && dice.chance('days' in shift ? 50 : 85) ? shift : {});
  const start = centre.toMillis() + dice.int(-4, 1) * hours * HOUR;
  const end = start + dice.int(0, 6) * hours * HOUR;
  const length = hours >= 24 && dice.chance(50) ? 10 : undefined;
  const [from, to] = [start, end].map((time) => new Date(time).toISOString().slice(0, length));
  return { unit, from, to };
}

/** The instants and dates of the rows that a measure passes on the way to its field. */
function timesOnPath(paths: Paths, field = ''): string[] {
  const { relations, rest } = route(paths.table, field);
  const way = rest[0] === 'count' ? relations.slice(0, -1) : relations;
  const own = paths.table === 'comment' ? [[], ['ticket']] : [[]];
  return [...own, ...way.map((_, index) => way.slice(0, index + 1))].flatMap((steps) =>
    Object.entries(FIELDS[route(paths.table, steps.join('.')).table] ?? {})
      .filter(([, type]) => type === 'instant' || type === 'date')
      .map(([name]) => [...steps, name].join('.')),
  );
}

function placement(paths: Paths, spec: any) {
  const { dice } = paths;
  const time = () => dice.pick(timesOnPath(paths, spec.field));
  const window = () => dice.pick([1, 2, 3, 7, 'all']);
  return dice.either(
    () => ({}),
    () => ({ at: time() }),
    () => ({ window: window() }),
    () => ({ at: time(), window: window() }),
    () => ({ active: [dice.chance(60) ? 'created_at' : time(), time()] }),
  );
}

/** The measures that a running sum can answer. */
function additive(paths: Paths): Result {
  const { dice } = paths;
  const type = dice.pick(['count', 'sum', 'distinct', 'distinct']);
  const field = paths.of(type === 'sum' ? ['integer', 'decimal'] : ['integer', 'text', 'relation']);
  return {
    spec: { type, field: field.path, filter: dice.maybe(20, () => filter(paths, 1)) },
    type: type === 'sum' ? field.type : 'integer',
  };
}

/**
 * A request with a timeline. Other resources than tickets and comments have no time of their own.
 */
export function timelineRequest(paths: Paths): Stage {
  const { dice } = paths;
  if (!['ticket', 'comment'].includes(paths.table)) return aggregationRequest(paths);

  const { request: common, keys, results } = basics(paths);
  const shift = dice.maybe(40, () => dice.pick(SHIFTS));
  const series = keys.slice(0, dice.int(0, 2));
  const request = {
    ...common,
    timeline: { ...calendar(paths, shift), at: 'created_at' },
    group_by: series.length ? series.map(({ path }) => path) : undefined,
  };

  const placed = (on: Paths, { spec, type }: Result): Result => {
    const moved = shift && dice.pick([shift, shift, shift, undefined, dice.pick(SHIFTS)]);
    return { spec: { ...spec, ...placement(on, spec), shift: moved }, type };
  };
  const isPlain = dice.chance(40);
  const another = (on: Paths) => placed(on, (isPlain ? additive : measure)(on));
  const first = results
    .slice(0, isPlain ? 1 : 2)
    .map(([name, result]): [string, Result] => [name, placed(paths, result)]);
  const more = dice.chance(30)
    ? elsewhere(paths, request, another)
    : dice.list(1, 2, (index): [string, Result] => [`t${index}`, another(paths)]);
  const time: Path = { path: 'time', type: 'instant', many: false };
  return finished(paths, { request, keys: [time, ...series], time, results: [...first, ...more] });
}

export function timelineQuestion({ dice, world }: Paths): Question {
  const paths = new Paths(dice, world, dice.pick(['ticket', 'ticket', 'ticket', 'comment']));
  return question(paths, timelineRequest(paths).request);
}
