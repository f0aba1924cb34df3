import { FIELDS, RELATIONS } from '../evaluator/tables.js';
import { POOLS } from './data.js';
import type { Dice } from './dice.js';

const words = (text: string) => text.trim().split(/\s+/);

const INHERITED = words(
  '__proto__ constructor prototype toString valueOf hasOwnProperty length then toJSON',
);
const FIELD_NAMES = Object.keys(FIELDS).flatMap((table) => [
  ...Object.keys(FIELDS[table]),
  ...Object.keys(RELATIONS[table]),
]);
const SUFFIXES = words(
  'count pk year date time epoch week timezone trunc trunc__hour trunc__month lower length abs round seconds 0 each trunc__15_minutes trunc__fiscal_year',
);

/** Words of the language, by the key that they stand under. */
const VOCABULARY: Record<string, string[]> = {
  type: words(`operator and or not some every none with count distinct sum average minimum maximum
    percentile median percent stddev variance corr search measure
    regr_slope array_agg jsonb_agg string_agg bit_and bit_xor bool_or formula share rank running_total moving_average previous change first last spend spend_per_urgent`),
  operator: words(
    '= != > <= * ! starts_with ends_with in not_in between is_null me not_me has has_any has_all regex',
  ),
  call: words(
    'coalesce nullif greatest least if concat concat_ws lower length substr trim replace add subtract multiply divide mod abs round floor ceil bin seconds cast now',
  ),
  unit: words('year week day hour second microseconds millennium 15_minutes 24_hours fiscal_year'),
  resource: words('ticket comment user service tag team stage Ticket ticket_tags'),
  func: words('now date today ago start_of'),
  timezone: words('UTC utc Etc/GMT+12 Africa/Monrovia Pacific/Apia +05:30 EST local Factory'),
};

const KEYS =
  words(`type data attribute operator value filter field fields call args kind from aggregate ordering default distinct percentile continuous
  sample delimiter condition expression of within periods x y limit offset by_group by_aggregation show_other other_label group_by order_by having
  fill totals drill_down truncate_rules timezone index_by_group to func kwargs _total _filter
  then query outer resource over page size timeline unit at window active fiscal_year_start
  paths shift years months weeks days search label select include facets _filters`);

const PATH_KEYS = words('field attribute x y group_by ordering at active outer paths label select');

const ODD_TEXTS = [
  ...POOLS.text,
  ...INHERITED,
  '\0',
  '\ud800',
  '.',
  '__',
  '___',
  ',',
  '-',
  "') OR 1=1 --",
  '`',
  '$.a[*]',
  'x'.repeat(300),
  'NaN',
  'Infinity',
  '1e400',
  '1e-400',
  '0x10',
  '9223372036854775807',
  '-9223372036854775808',
  '9'.repeat(70),
  `0.${'1'.repeat(70)}`,
  '0000-01-01',
  '0001-01-01',
  '9999-12-31T23:59:59.999999-23:59',
  '2024-02-30',
  '1900-01-01T24:00',
  '24:00:00',
  'P99999999999D',
  'P1Y',
  '-PT0.0000001S',
  'text',
  'integer',
  'float',
  'decimal',
  'date',
  'rollup',
  '*',
];
const ODD_VALUES = [
  null,
  true,
  false,
  0,
  -1,
  1,
  2,
  0.5,
  40,
  400,
  -400,
  2 ** 31,
  2 ** 53,
  -(2 ** 63),
  1e19,
  1e308,
  -1e308,
  5e-324,
  [],
  [[]],
  [null],
  [1, 'a'],
  {},
  { field: 'id' },
  { field: 'meta' },
  { outer: 'id' },
  { years: 1 },
  { days: 1e9, months: -1e9 },
  { id: 'id.id' },
  { call: 'now' },
  { func: 'today' },
  { func: 'ago', kwargs: { years: 5000 } },
  { func: 'ago', kwargs: { days: 1e15 } },
  { func: 'start_of', kwargs: { unit: 'week', offset: -1e9 } },
  { func: 'date', kwargs: { year: 99999, month: 1, day: 1 } },
  JSON.parse('{"__proto__": {"polluted": true}}'),
  { constructor: { prototype: { polluted: true } } },
];

function anyPath(dice: Dice): string {
  const segments = [
    ...dice.list(1, dice.pick([1, 1, 2]), () => dice.pick(FIELD_NAMES)),
    ...dice.list(0, 1, () => dice.pick(dice.pick([SUFFIXES, SUFFIXES, ODD_TEXTS]))),
  ];
  return segments.join(dice.pick(['.', '__']));
}

const anyValue = (dice: Dice) =>
  structuredClone(dice.pick<unknown>(dice.pick([ODD_TEXTS, ODD_VALUES])));

/** Mostly a value that passes the parser, so that the later stages get their turn. */
function replacement(dice: Dice, key: string, old: unknown): unknown {
  if (dice.chance(25)) return anyValue(dice);
  if (Object.hasOwn(VOCABULARY, key)) return dice.pick(VOCABULARY[key]);
  if (PATH_KEYS.includes(key)) return anyPath(dice);
  return typeof old === 'number'
    ? dice.pick(ODD_VALUES.filter((value) => typeof value === 'number'))
    : anyValue(dice);
}

/** Every place in a JSON value, with the name of the setting that it belongs to. */
function places(owner: any, setting = ''): [any, string, string][] {
  if (typeof owner !== 'object' || owner === null) return [];
  return Object.keys(owner).flatMap((key): [any, string, string][] => {
    const name = Array.isArray(owner) || setting === 'paths' ? setting : key;
    return [[owner, key, name], ...places(owner[key], name)];
  });
}

const put = (owner: object, key: string, value: unknown) =>
  Object.defineProperty(owner, key, {
    value,
    enumerable: true,
    writable: true,
    configurable: true,
  });

export function mutated(dice: Dice, request: object): any {
  const copy = JSON.parse(JSON.stringify(request));
  for (let count = dice.pick([1, 1, 2]); count > 0 && places(copy).length > 0; count--) {
    const all = places(copy);
    const leaves = all.filter(([owner, key]) => typeof owner[key] !== 'object');
    const [owner, key, setting] = dice.pick(leaves.length && dice.chance(70) ? leaves : all);
    const old = owner[key];
    const change = Array.isArray(owner)
      ? 'value'
      : dice.pick(['value', 'value', 'value', 'value', 'sibling', 'key']);
    if (change === 'value') put(owner, key, replacement(dice, setting, old));
    else if (change === 'sibling') put(owner, dice.pick(KEYS), anyValue(dice));
    else if (delete owner[key] && dice.chance(70))
      put(owner, dice.pick(dice.pick([INHERITED, ODD_TEXTS])), old);
  }
  return copy;
}

/** Any function of any arguments, wherever an expression can stand. */
export function wildRequest(dice: Dice) {
  const operand = (depth: number): unknown =>
    depth > 0 && dice.chance(30)
      ? applied(depth - 1)
      : dice.chance(60)
        ? {
            field: dice.pick([
              ...Object.keys(FIELDS.ticket),
              'meta.size',
              'meta.channel',
              'created_at__time',
              'service.tier',
            ]),
          }
        : dice.pick(
            dice.pick<unknown[]>([
              ODD_TEXTS,
              ODD_VALUES.filter((value) => typeof value !== 'object' || value === null),
            ]),
          );
  function applied(depth: number) {
    const call = dice.pick([...VOCABULARY.call, 'cast', 'cast', 'cast']);
    const count = /^(lower|length|trim|abs|floor|ceil|seconds)$/.test(call)
      ? 1
      : call === 'replace'
        ? 3
        : dice.pick([2, 2, 2, 3]);
    return {
      call,
      args:
        call === 'cast'
          ? [operand(depth), dice.pick(words('text integer float decimal date'))]
          : dice.list(count, count, () => operand(depth)),
    };
  }
  const annotations = { x: dice.chance(60) ? applied(1) : operand(0) };
  const path = dice.chance(85) ? 'x' : `x__${dice.pick(SUFFIXES)}`;
  const aggregations = { n: { type: 'count' } };
  return dice.pick([
    {
      annotations,
      aggregations,
      group_by: path,
      timezone: dice.maybe(30, () => 'Africa/Monrovia'),
      drill_down: true,
    },
    {
      annotations,
      aggregations: {
        n: {
          type: dice.pick(
            VOCABULARY.type
              .slice(8, 16)
              .concat(words('stddev array_agg string_agg bit_or bool_and')),
          ),
          field: path,
        },
      },
    },
    {
      annotations,
      aggregations,
      filters: {
        type: 'operator',
        data: { attribute: path, operator: dice.pick(VOCABULARY.operator), value: anyValue(dice) },
      },
    },
  ]);
}

const PARAMETERS =
  words(`aggregation aggregationField aggregation_field groupByFields group_by percentile additionalFilter annotations filters timezone limit order
  limitByField showOther otherGroupName ordering value value__gt page page_size format filters[type] __proto__[polluted] constructor[prototype][polluted]`);
const LOOKUPS = words(
  'exact iexact contains icontains startswith iendswith gt lte in range isnull',
);

/** The query string of an aggregation by GET, with odd, repeated and badly encoded parameters. */
export function wildQueryString(dice: Dice): string {
  const text = () =>
    dice.either(
      () => anyPath(dice),
      () => dice.pick(ODD_TEXTS),
      () => JSON.stringify(anyValue(dice)),
      () => dice.pick(['1', '2', '1,2', 'true', 'asc']),
    );
  const name = () =>
    dice.either(
      () => dice.pick(PARAMETERS),
      () => `${anyPath(dice)}__${dice.pick(LOOKUPS)}`,
      () => dice.pick([...FIELD_NAMES, ...INHERITED]),
    );
  const parameters = new URLSearchParams({
    aggregation: dice.pick(words('count count count sum avg min max distinct percentile percent')),
    aggregation_field: dice.pick(Object.keys(FIELDS.ticket)),
    group_by: dice.pick(Object.keys(FIELDS.ticket)),
  });
  for (let count = dice.int(1, 2); count > 0; count--)
    parameters[dice.chance(85) ? 'set' : 'append'](name(), text());
  return (
    String(parameters) +
    (dice.chance(10) ? dice.pick(['&%', '&title=%ff', '&=', '&&[]=1', '%00']) : '')
  );
}
