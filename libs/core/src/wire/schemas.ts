// The wire format as JSON Schema, from which OpenAPI is made. It gives the usual spelling of a
// request. The parser takes a few more, such as a tree as JSON text, but no other keys.
import { WEEKDAYS } from '../values/units.js';
import type * as wire from './index.js';

export type JsonSchema = Readonly<Record<string, unknown>>;
type Properties<Key extends PropertyKey = string> = Record<Key, JsonSchema>;

/** The keys of a type, without the `string` of an index signature. */
type KeyOf<T> = keyof { [Key in keyof T as string extends Key ? never : Key]: unknown };
type OptionalKey<T> = { [Key in keyof T]-?: object extends Pick<T, Key> ? Key : never }[keyof T];

export type MeasureSetting = Exclude<KeyOf<wire.AggregationSpec>, 'type'>;

export interface MeasureShape {
  /** What it takes, beside the settings that every type does. */
  readonly settings: readonly MeasureSetting[];
  /** Those of them that a request must give. */
  readonly needs: readonly MeasureSetting[];
}

/** The operators and the types of measure, by name. */
export interface Vocabulary {
  readonly operators: Readonly<Record<string, wire.ValueShape>>;
  readonly measures: Readonly<Record<string, MeasureShape>>;
}

export function object(required: Properties, optional: Properties = {}): JsonSchema {
  const names = Object.keys(required);
  const properties = { ...required, ...optional };
  return { type: 'object', properties, ...(names.length && { required: names }) };
}

/** An object whose required and optional keys the compiler holds against those of a type. */
const like: <T>(
  required: Properties<Exclude<keyof T, OptionalKey<T>>>,
  optional: Properties<OptionalKey<T>>,
) => JsonSchema = object;

export const ref = (name: string): JsonSchema => ({ $ref: `#/$defs/${name}` });
export const oneOfTexts = (...texts: string[]): JsonSchema => ({ type: 'string', enum: texts });
export const listOf = (items: JsonSchema): JsonSchema => ({ type: 'array', items });
const pairOf = (items: JsonSchema): JsonSchema => ({ ...listOf(items), minItems: 2, maxItems: 2 });
export const mapOf = (each: JsonSchema): JsonSchema => ({
  type: 'object',
  additionalProperties: each,
});
export const anyOf = (...schemas: JsonSchema[]): JsonSchema => ({ anyOf: schemas });

const ANY = {};
export const TEXT = { type: 'string' };
const TEXTS = listOf(TEXT);
export const TEXT_OR_NULL = { type: ['string', 'null'] };
export const FLAG = { type: 'boolean' };
const NUMBER = { type: 'number' };
export const COUNT = { type: 'integer', minimum: 0 };
const WHOLE = { type: 'integer' };
const POSITIVE = { type: 'integer', minimum: 1 };
export const NAMES = { ...anyOf(TEXT, TEXTS), description: 'A list, or names with commas.' };

const TREE = ref('FilterTree');
const EXPRESSION = ref('FilterExpression');
const MEASURE_SPEC = ref('AggregationSpec');
const PATHS = { ...mapOf(TEXT), description: 'Maps a path, or its beginning, to another.' };
const SHIFT = like<wire.Shift>({}, { years: WHOLE, months: WHOLE, weeks: WHOLE, days: WHOLE });
const SEARCH = { ...TEXT, description: 'Words, and phrases in double quotes.' };
/** A request that names its resource, as a part of a batch and a nested query do. */
const ADDRESSED_REQUEST = { allOf: [ref('AggregationRequest'), object({ resource: TEXT })] };

/** What a request, and a part of a tree, is read with. */
const CONTEXT = {
  annotations: mapOf(EXPRESSION),
  timezone: { ...TEXT, examples: ['Europe/Paris'] },
  week_start: oneOfTexts(...WEEKDAYS),
  fiscal_year_start: { ...POSITIVE, maximum: 12 },
};

const COMPUTED = { type: 'object', description: '{func, kwargs}, {field}, {outer} or {query}.' };

const VALUES: Properties<wire.ValueShape> = {
  value: { description: 'One value. Null asks for null.' },
  bound: { description: 'One value that is not null.' },
  range: anyOf({ ...pairOf(ANY), description: '[low, high], ends included.' }, COMPUTED),
  list: { description: 'A list of values, or one value.' },
  text: anyOf(TEXT, NUMBER, COMPUTED),
  item: { description: 'One item of the array.' },
  items: anyOf(listOf(ANY), COMPUTED),
  flag: anyOf({ ...FLAG, default: true }, COMPUTED),
  nothing: { description: 'Leave it out.' },
};

/** A form for each shape of value, and one for the application's own operators. */
function conditionOf(operators: Vocabulary['operators']): JsonSchema {
  const names = Object.keys(operators);
  const form = (operator: JsonSchema, value: JsonSchema): JsonSchema =>
    like<wire.Condition>({ attribute: TEXT, operator }, { value });
  return anyOf(
    ...Object.entries(VALUES).map(([shape, value]) =>
      form(oneOfTexts(...names.filter((name) => operators[name] === shape)), value),
    ),
    form({ ...TEXT, not: { enum: names }, description: 'The application’s own.' }, ANY),
  );
}

const node = (types: wire.FilterTree['type'][], data: JsonSchema): JsonSchema =>
  object({ type: oneOfTexts(...types), data });

/** A tree that any resource with a key answers. */
export const EXAMPLE_TREE: wire.FilterTree = {
  type: 'operator',
  data: { attribute: 'pk', operator: 'is_null', value: false },
};

const treeOf = (operators: Vocabulary['operators']): JsonSchema => ({
  oneOf: [
    node(['operator'], conditionOf(operators)),
    node(['and', 'or'], listOf(TREE)),
    node(['not'], TREE),
    node(['search'], TEXT),
    node(['some', 'every', 'none'], object({ attribute: TEXT }, { filter: TREE })),
    node(['measure'], anyOf(TEXT, MEASURE_SPEC)),
    node(
      ['with'],
      like<wire.FilterSettings>(
        { filter: TREE },
        { ...CONTEXT, now: TEXT, paths: PATHS, unscoped: FLAG, stored: FLAG },
      ),
    ),
  ],
  examples: [EXAMPLE_TREE],
});

const EXPRESSIONS = anyOf(
  ...[TEXT_OR_NULL, NUMBER, FLAG, TREE],
  object({ field: TEXT }, { kind: TEXT, shift: SHIFT }),
  object({ call: TEXT }, { args: listOf(EXPRESSION) }),
  like<wire.RelatedValue>(
    { from: TEXT },
    { field: TEXT, filter: TREE, aggregate: TEXT, ordering: NAMES },
  ),
  object({ query: ADDRESSED_REQUEST }),
  object({ outer: TEXT }),
);

const SETTINGS: Properties<MeasureSetting> = {
  field: TEXT,
  fields: NAMES,
  filter: TREE,
  default: ANY,
  distinct: FLAG,
  additional_filter: TREE,
  percentile: anyOf(NUMBER, listOf(NUMBER)),
  continuous: FLAG,
  sample: FLAG,
  y: TEXT,
  x: TEXT,
  ordering: NAMES,
  delimiter: TEXT,
  condition: TREE,
  index_by_group: TEXT,
  expression: EXPRESSION,
  of: TEXT,
  within: NAMES,
  over: oneOfTexts('all'),
  periods: POSITIVE,
  at: { ...TEXT, description: 'On a timeline: the date or instant that places a row.' },
  window: { ...anyOf(POSITIVE, oneOfTexts('all')), description: 'On a timeline: in buckets.' },
  active: { ...pairOf(TEXT), description: 'On a timeline: the paths of a row’s start and end.' },
  shift: {
    ...SHIFT,
    description: 'On a timeline: moves its times forward, to show an earlier period.',
  },
  resource: { ...TEXT, description: 'Measures its rows. The other settings start there.' },
  paths: PATHS,
};

const settingsNamed = (...names: MeasureSetting[]): Properties =>
  Object.fromEntries(names.map((name) => [name, SETTINGS[name]]));

/** A form for the types that have the same settings, and one for the application's own types. */
function measureOf(measures: Vocabulary['measures']): JsonSchema {
  const names = Object.keys(measures);
  const keyOf = (name: string): string => [measures[name].settings, measures[name].needs].join(';');
  const forms = [...new Set(names.map(keyOf))].map((key) => {
    const alike = names.filter((name) => keyOf(name) === key);
    const { settings, needs } = measures[alike[0]];
    const type = oneOfTexts(...alike);
    return object({ type, ...settingsNamed(...needs) }, settingsNamed(...settings));
  });
  const type = { ...TEXT, not: { enum: names }, description: 'One that a resource’s meta lists.' };
  const own = object({ type }, settingsNamed('field', 'filter', 'distinct'));
  const common = {
    ...settingsNamed('default', 'index_by_group', 'resource', 'paths'),
    ...settingsNamed('at', 'window', 'active', 'shift'),
  };
  return { allOf: [anyOf(...forms, own), object({}, common)] };
}

const TOP = like<wire.TopN>(
  {},
  {
    limit: COUNT,
    offset: COUNT,
    by_group: NAMES,
    within: NAMES,
    by_aggregation: TEXT,
    show_other: FLAG,
    other_label: TEXT,
  },
);

const DIGITS = anyOf(POSITIVE, { ...TEXT, pattern: '^\\d+$' });
const PAGE = { size: DIGITS, number: DIGITS };

const REQUEST = like<wire.AggregationRequest>(
  { aggregations: anyOf(mapOf(MEASURE_SPEC), { ...TEXTS, description: 'Named ones.' }) },
  {
    group_by: NAMES,
    order_by: NAMES,
    filters: TREE,
    search: SEARCH,
    having: TREE,
    truncate_rules: mapOf(TEXT),
    limit: anyOf(COUNT, TOP),
    ...CONTEXT,
    timeline: like<wire.Timeline>({ unit: TEXT, from: ANY, to: ANY }, { at: TEXT }),
    fill: anyOf(FLAG, object({}, { from: ANY, to: ANY })),
    totals: anyOf(FLAG, oneOfTexts('rollup'), listOf(TEXTS)),
    page: object({}, PAGE),
    drill_down: FLAG,
    then: ref('AggregationRequest'),
  },
);

const SHAPE = { select: NAMES, include: mapOf(ref('RowsInclude')), filters: TREE, order_by: NAMES };

const FACET = like<wire.FacetOptions>({}, { limit: COUNT, search: TEXT, label: TEXT });

const ROWS_REQUEST = like<wire.RowsRequest>(
  {},
  {
    ...SHAPE,
    search: SEARCH,
    page: {
      ...like<wire.PageRequest>({}, { ...PAGE, after: TEXT_OR_NULL, before: TEXT_OR_NULL }),
      description: 'It has at most one of number, after and before.',
    },
    count: FLAG,
    facets: anyOf(NAMES, mapOf(FACET)),
    ...CONTEXT,
  },
);

export const aggregationAnswerOf = (row: JsonSchema): JsonSchema => ({
  ...anyOf(row, listOf(row), object({ count: COUNT, results: listOf(row) })),
  description: 'One row without keys, a list of rows with them, and with page a page of them.',
});

const FACET_VALUE = like<wire.FacetValue>({ value: ANY, count: COUNT }, { label: ANY });

export const rowsAnswerOf = (row: JsonSchema): JsonSchema =>
  like<wire.RowsAnswer>(
    { results: listOf(row), next: TEXT_OR_NULL, previous: TEXT_OR_NULL },
    { count: COUNT, facets: mapOf(listOf(FACET_VALUE)) },
  );

const EXAMPLE_ERROR: wire.ErrorBody = {
  statusCode: 400,
  error: 'Bad Request',
  code: 'unknown_field',
  path: 'group_by[0]',
  message: "Ticket has no field 'prioritee'. Did you mean 'priority'?",
};

/** The `$defs` that `ref` refers to. They name no field of any resource. */
export const definitionsOf = ({ operators, measures }: Vocabulary): Properties => ({
  FilterTree: treeOf(operators),
  FilterExpression: EXPRESSIONS,
  AggregationSpec: measureOf(measures),
  AggregationRequest: REQUEST,
  AggregationAnswer: aggregationAnswerOf(mapOf(ANY)),
  RowsRequest: ROWS_REQUEST,
  RowsInclude: like<wire.Include>({}, { ...SHAPE, limit: COUNT, offset: COUNT }),
  RowsAnswer: rowsAnswerOf(mapOf(ANY)),
  FilterError: {
    ...like<wire.ErrorBody>(
      { statusCode: COUNT, message: TEXT },
      { error: TEXT, code: TEXT, path: TEXT },
    ),
    examples: [EXAMPLE_ERROR],
  },
});

const ROWS_PART = object({ resource: TEXT, rows: ref('RowsRequest') });
export const BATCH_REQUEST = object({ requests: mapOf(anyOf(ADDRESSED_REQUEST, ROWS_PART)) });

const DATA = anyOf(ref('AggregationAnswer'), ref('RowsAnswer'), TEXT);
const PART = object({ status: COUNT }, { data: DATA, error: ref('FilterError') });
export const BATCH_ANSWER = object({ results: mapOf(PART) });

const ABOUT = { description: TEXT };
export const RESOURCE_LIST = object({ resources: listOf(object({ name: TEXT }, ABOUT)) });

const FORMAT = { type: 'object', description: 'Options for Intl.' };
const DETAILS = {
  ...ABOUT,
  label: TEXT,
  format: FORMAT,
  shown: TEXT,
  members: listOf(ANY),
  items: TEXT,
  money: FLAG,
  currency: TEXT,
};
const MEMBER = { name: TEXT, uses: TEXTS, operators: TEXTS, measures: TEXTS };
const FIELD = like<wire.FieldDescription>({ ...MEMBER, type: TEXT, nullable: FLAG }, DETAILS);
const RELATION = like<wire.RelationDescription>(
  { ...MEMBER, many: FLAG },
  { ...DETAILS, type: TEXT, resource: TEXT },
);
const MEASURE = like<wire.MeasureDescription>(
  { name: TEXT, type: TEXT, additive: FLAG },
  { ...DETAILS, percent: FLAG },
);
const ROLLUP = like<wire.RollupDescription>(
  { name: TEXT, keys: TEXTS, values: TEXTS, cost: TEXT },
  { time: TEXT },
);
const ALWAYS = {
  name: TEXT,
  fields: listOf(FIELD),
  relations: listOf(RELATION),
  row: TEXTS,
  rows: FLAG,
  searchable: FLAG,
};
const SOMETIMES = { ...ABOUT, key: TEXT, measures: listOf(MEASURE), lookup: TEXTS };

export const RESOURCE_DESCRIPTION = like<wire.ResourceDescription>(
  { ...ALWAYS, signed_in: FLAG, related: listOf(object(ALWAYS, SOMETIMES)) },
  { ...SOMETIMES, exact_numbers_as_strings: FLAG, rollups: listOf(ROLLUP) },
);
