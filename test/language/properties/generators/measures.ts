import { call } from './expressions.js';
import { condition, filter } from './filters.js';
import { COMPARABLE, NUMBERS, ORDERED, type Paths, type Type } from './paths.js';

/** A measure or a derived column, and the type of its result. */
export interface Result {
  spec: any;
  type: Type;
}

const REGRESSIONS =
  'corr covar_pop regr_avgx regr_avgy regr_count regr_intercept regr_r2 regr_slope regr_sxx regr_sxy regr_syy'.split(
    ' ',
  );

const NAMED: Result[] = [
  { spec: { type: 'spend' }, type: 'decimal' },
  { spec: { type: 'urgent' }, type: 'integer' },
  { spec: { type: 'spend_per_urgent' }, type: 'rounded' },
];

function firstOrLast(paths: Paths): Result {
  const { dice } = paths;
  const { path, type } = paths.of(COMPARABLE);
  // A later stage's rows have no primary key to settle ties, so the value itself does.
  const terms = [paths.of(ORDERED, ({ many }) => !many).path, ...(paths.columns ? [path] : [])];
  const ordering = terms.map((term) => dice.pick(['', '-']) + term);
  return { spec: { type: dice.pick(['first', 'last']), field: path, ordering }, type };
}

function bareMeasure(paths: Paths): Result {
  const { dice } = paths;
  const distinct = () => dice.maybe(20, () => true);
  const over = (
    type: string,
    types: Type[],
    gives: Type | ((of: Type) => Type),
    settings = {},
  ): Result => {
    const money = dice.maybe(50, () => paths.find(types, ({ isMoney }) => !!isMoney));
    const field = money ?? paths.find(types);
    if (!field) return { spec: { type: 'count' }, type: 'integer' };
    return {
      spec: { type, field: field.path, ...settings },
      type: typeof gives === 'string' ? gives : gives(field.type),
    };
  };
  const own = (type: Type) => type;
  const amounts = [...NUMBERS, 'duration'];
  const fractions = [0, 0.1, 0.25, 0.3, 0.5, 0.6, 0.9, 1];
  const sum = () => over('sum', [...amounts, 'wide', 'quotient'], own, { distinct: false });

  return dice.either(
    () => ({ spec: { type: 'count' }, type: 'integer' }),
    () => over(dice.pick(['count', 'distinct']), COMPARABLE, 'integer'),
    () => over('count', COMPARABLE, 'integer', { distinct: distinct() }),
    sum,
    sum,
    () => over('sum', amounts, own, { distinct: distinct() }),
    () =>
      over(
        'average',
        amounts,
        (of) => (of === 'integer' || of === 'double' ? 'double' : 'rounded'),
        {
          distinct: distinct(),
        },
      ),
    () => over(dice.pick(['minimum', 'maximum']), [...ORDERED, 'quotient'], own),
    () => over('median', amounts, 'rounded'),
    () =>
      over('percentile', amounts, 'rounded', {
        percentile: dice.either(
          () => dice.pick(fractions),
          () => dice.several(1, 3, fractions),
        ),
      }),
    () => over('percentile', amounts, own, { percentile: dice.pick(fractions), continuous: false }),
    () => ({ spec: { type: 'percent', additional_filter: filter(paths, 1) }, type: 'double' }),
    () =>
      over(dice.pick(['stddev', 'variance']), NUMBERS, 'rounded', {
        sample: dice.chance(50),
        distinct: distinct(),
      }),
    () => {
      const type = dice.pick(REGRESSIONS);
      const sample = type === 'covar_pop' ? dice.chance(50) : undefined;
      return {
        spec: { type, y: paths.of(NUMBERS).path, x: paths.of(NUMBERS).path, sample },
        type: 'rounded',
      };
    },
    () => list(paths),
    () => firstOrLast(paths),
    ...(paths.table === 'ticket' ? [() => dice.pick(NAMED)] : []),
    () =>
      over(dice.pick(['bit_and', 'bit_or', 'bit_xor']), ['wide'], 'wide', { distinct: distinct() }),
    () => over(dice.pick(['bool_and', 'bool_or']), ['boolean'], 'boolean'),
    () => {
      const { path } = paths.of(NUMBERS, ({ many }) => !many);
      return {
        spec: {
          type: dice.pick(['bool_and', 'bool_or']),
          condition: condition(path, dice.pick(['>', '!=']), 1),
        },
        type: 'boolean',
      };
    },
  );
}

function list(paths: Paths): Result {
  const { dice } = paths;
  const text = dice.maybe(40, () => paths.find(['text']));
  const fields = text ? [text.path] : dice.list(1, 2, () => paths.of(COMPARABLE).path);
  const spec: any = text
    ? { type: 'string_agg', delimiter: dice.pick([undefined, '', ' | ', '\\', "'"]) }
    : { type: dice.pick(['array_agg', 'jsonb_agg']) };
  Object.assign(spec, fields.length > 1 ? { fields } : { field: fields[0] });
  if (dice.chance(30)) spec.distinct = true;
  // The listed values come last in the ordering, so that no tie is left open.
  else if (dice.chance(50))
    spec.ordering = [paths.of(ORDERED, ({ many }) => !many).path, ...fields].map(
      (path) => dice.pick(['', '-']) + path,
    );
  return { spec, type: 'list' };
}

/** A result of type `rounded` or `list` is only shown, never sorted by or computed with. */
export function measure(paths: Paths): Result {
  const { dice } = paths;
  const { spec, type } = structuredClone(bareMeasure(paths));
  if (dice.chance(25)) spec.filter = filter(paths, 1);
  if (
    NUMBERS.includes(type) &&
    !['count', 'distinct', 'percent', 'urgent'].includes(spec.type) &&
    dice.chance(15)
  )
    spec.default = dice.pick([0, -1]);
  if (spec.type === 'array_agg' && dice.chance(30)) spec.default = [];
  return { spec, type: type === 'quotient' ? 'rounded' : type };
}

export function derivedColumn(
  { dice }: Paths,
  numbers: [string, Result][],
  keys: string[],
  hasTimeKey: boolean,
): Result {
  const [of, { type, spec }] = dice.chance(30) ? numbers.at(-1)! : dice.pick(numbers);
  const isWhole = type === 'integer';
  const formula = (expression: unknown, gives: Type) => ({
    spec: { type: 'formula', expression },
    type: gives,
  });
  const within = () => dice.maybe(50, () => dice.several(1, 2, keys));
  const periods = dice.pick([1, 2, 3]);
  const anywhere = [
    () =>
      formula(
        call(dice.pick(['add', 'multiply', 'coalesce']), { field: of }, { field: 'n' }),
        isWhole ? type : 'rounded',
      ),
    () => formula(call('divide', { field: of }, { field: 'n' }), isWhole ? 'double' : 'rounded'),
    () => formula(call('if', condition('n', '>', 1), 'many', 'few'), 'text'),
  ];
  // A sum of rounded values that should be 0 need not be.
  const summed =
    spec.type === 'average' || spec.type === 'percent' || (spec.type === 'formula' && !isWhole)
      ? 'n'
      : of;
  const amongPeers = [
    () => ({ spec: { type: 'share', of: summed, within: within() }, type: 'rounded' }),
    () => ({ spec: { type: 'rank', of, within: within() }, type: 'integer' }),
  ];
  const alongSeries = [
    () => ({ spec: { type: 'running_total', of }, type: isWhole ? type : 'rounded' }),
    () => ({ spec: { type: 'previous', of, periods }, type: isWhole ? type : 'rounded' }),
    () => ({
      spec: { type: dice.pick(['moving_average', 'change']), of, periods },
      type: 'rounded',
    }),
  ];
  return dice.either(
    ...anywhere,
    ...(keys.length ? amongPeers : []),
    ...(hasTimeKey ? [...alongSeries, ...alongSeries] : []),
  );
}
