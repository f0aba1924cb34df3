import { POOLS, SHIFTS } from './data.js';
import { filter, scalarQuery } from './filters.js';
import { DATE_UNITS, NUMBERS, type Paths, type Type } from './paths.js';

export const call = (name: string, ...args: unknown[]) => ({ call: name, args });

const TYPES = [
  ...NUMBERS,
  'integer',
  'wide',
  'quotient',
  'text',
  'text',
  'boolean',
  'date',
  'instant',
  'duration',
];

/** An expression of the type, or undefined where the paths have nothing to make one of. */
function expression(type: Type, paths: Paths, depth: number): any {
  const { dice, world } = paths;
  const literals = {
    integer: POOLS.integer,
    decimal: [0.1, 2.5, -1.15],
    text: world.texts,
    boolean: POOLS.boolean,
  };
  const field = (of = type) => {
    const found = paths.find([of]);
    return found && { field: found.path };
  };
  if (depth === 0)
    return (
      (literals[type] && dice.chance(25) ? undefined : field()) ??
      (literals[type] && dice.pick(literals[type]))
    );

  const of = (inner: Type) => expression(inner, paths, dice.int(0, depth - 1));
  const same = () => of(type);
  const truncated = (found = field()) => found && { ...found, kind: dice.pick(DATE_UNITS) };
  const shifted = (found = field()) => found && { ...found, shift: dice.pick(SHIFTS) };
  const general = [
    () =>
      call(
        dice.pick(type === 'boolean' ? ['coalesce'] : ['coalesce', 'greatest', 'least', 'nullif']),
        same(),
        same(),
      ),
    () => call('if', filter(paths, 1, true), same(), ...dice.list(0, 1, same)),
  ];
  const arithmetic = [
    () =>
      call(
        dice.pick(['add', 'subtract', 'multiply']),
        same(),
        dice.either(same, () => of('integer')),
      ),
    () => call(dice.pick(['abs', 'floor', 'ceil', 'round']), same()),
    () => call('round', same(), dice.pick([-1, 1])),
    () =>
      call(
        'mod',
        same(),
        dice.either(
          () => of('integer'),
          () => 2,
        ),
      ),
    () => call('bin', same(), dice.pick(type === 'decimal' ? [0.1, 0.25, 5] : [2, 10])),
  ];
  const special: Record<Type, (() => unknown)[]> = {
    integer: [
      ...arithmetic,
      () => call('length', of('text')),
      () => call('cast', field(dice.pick(NUMBERS)), 'integer'),
      () => relatedValue(paths),
      () => scalarQuery(paths, 'integer'),
    ],
    decimal: [
      ...arithmetic,
      () => call('cast', of('integer'), 'decimal'),
      () => relatedValue(paths, [undefined, 'sum', 'sum', 'minimum', 'maximum'], 'decimal'),
      () => scalarQuery(paths, 'decimal'),
    ],
    double: [
      ...arithmetic,
      () => call('cast', of('integer'), 'float'),
      () => call('divide', of('integer'), dice.pick([0, 2, -4])),
    ],
    wide: [
      () => call(dice.pick(['add', 'subtract', 'multiply']), field(), dice.pick([-1, 2, 3])),
      () => call('abs', field()),
    ],
    quotient: [
      () => call('divide', of(dice.pick(NUMBERS)), of(dice.pick(NUMBERS))),
      () => call('seconds', of('duration')),
      () => relatedValue(paths, ['average']),
    ],
    text: [
      () => call(dice.pick(['lower', 'upper', 'trim']), same()),
      () => call('concat', same(), of(dice.pick(['text', 'integer'])), same()),
      () =>
        call('concat_ws', dice.pick(['-', '', '\\']), same(), of(dice.pick(['text', 'integer']))),
      () => call('substr', same(), dice.int(1, 3), ...dice.list(0, 1, () => dice.pick([0, 1, 3]))),
      () =>
        call('replace', same(), dice.pick(['a', 'É', '%', '\\', '']), dice.pick(['', 'aa', '$1'])),
      () => call('cast', field(dice.pick(['integer', 'wide'])), 'text'),
    ],
    boolean: [() => filter(paths, 1), () => filter(paths, 1)],
    date: [() => call('cast', of('instant'), 'date'), truncated, shifted],
    instant: [
      () => call(dice.pick(['add', 'subtract']), same(), field('duration')),
      truncated,
      shifted,
    ],
    duration: [
      () => call('subtract', of('instant'), of('instant')),
      () => call('subtract', of('date'), of('date')),
      () => call(dice.pick(['add', 'subtract']), same(), same()),
    ],
  };
  const made = dice.either(...(type === 'quotient' ? [] : general), ...special[type]);
  return made?.args?.includes(undefined) ? undefined : made;
}

/** Without an aggregate, it is the value of the first row. */
const WHOLE_RESULTS = [undefined, undefined, 'count', 'sum', 'minimum', 'maximum', 'distinct'];

function relatedValue(paths: Paths, aggregates = WHOLE_RESULTS, type = 'integer') {
  const { dice } = paths;
  if (paths.columns) return undefined;
  const route = paths.relation();
  const inner = paths.inside(route);
  const aggregate = dice.pick(aggregates);
  const how = aggregate ? { aggregate } : { ordering: dice.pick(['id', '-id']) };
  const field = inner.find([type], ({ path, many }) => !many && !path.includes('count'))?.path;
  return (
    field && {
      from: route.relations.join('.'),
      field,
      filter: dice.maybe(40, () => filter(inner, 0)),
      ...how,
    }
  );
}

/** Doubles in bins of a width that no double holds exactly. */
export function histogram(paths: Paths) {
  const field = (type: Type) => ({ field: paths.of([type], ({ path }) => path.length > 1).path });
  const value = paths.dice.either(
    () => call('cast', field('decimal'), 'float'),
    () => call('divide', field('integer'), 10),
    () => call('cast', field('double'), 'float'),
  );
  return call('bin', value, paths.dice.pick([0.1, 0.1, 0.05, 0.01, 0.3]));
}

/** Makes annotations, each of which later paths may start from. */
export function annotations(paths: Paths) {
  const made: Record<string, unknown> = {};
  const isFree = (name: string) => !paths.columns?.some(({ path }) => path.startsWith(name));
  for (const name of ['x', 'y', 'z'].filter(isFree).slice(0, paths.dice.int(1, 3))) {
    const type = paths.dice.pick(TYPES);
    const definition = expression(type, paths, 2);
    if (definition === undefined) continue;
    made[name] = definition;
    paths.annotations.push({ path: name, type, many: true });
  }
  return made;
}
