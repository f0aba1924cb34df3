import { WEEKDAYS } from '@lib/core';

/** A piece of an OpenAPI 3.0 document. */
export type Schema = Readonly<Record<string, unknown>>;

export const ref = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });
export const listOf = (items: Schema): Schema => ({ type: 'array', items });
export const mapOf = (values: Schema): Schema => ({ type: 'object', additionalProperties: values });
export const oneOfTexts = (...members: string[]): Schema => ({ type: 'string', enum: members });
export const object = (properties: Record<string, Schema>, ...required: string[]): Schema => ({
  type: 'object',
  properties,
  ...(required.length && { required }),
});

export const TEXT: Schema = { type: 'string' };
export const FLAG: Schema = { type: 'boolean' };
export const COUNT: Schema = { type: 'integer', minimum: 0 };
export const NAMES: Schema = {
  oneOf: [TEXT, listOf(TEXT)],
  description: 'A list, or one comma-separated string.',
};
/** A tree that any resource with a key answers. */
export const EXAMPLE_TREE = {
  type: 'operator',
  data: { attribute: 'pk', operator: 'is_null', value: false },
};
export const TREE = ref('FilterTree');
const EXPRESSION = ref('FilterExpression');
const ANY: Schema = {};

const node = (types: string[], data: Schema): Schema =>
  object({ type: oneOfTexts(...types), data }, 'type', 'data');
const REQUEST = ref('AggregationRequest');

/** A request that names its resource, as a part of a batch and a nested query do. */
export const ADDRESSED_REQUEST = { allOf: [REQUEST, object({ resource: TEXT }, 'resource')] };

const POSITIVE: Schema = { type: 'integer', minimum: 1 };
const CALENDAR = {
  timezone: { ...TEXT, example: 'Europe/Paris' },
  week_start: oneOfTexts(...WEEKDAYS),
  fiscal_year_start: { ...POSITIVE, maximum: 12 },
};

const MEASURE = object(
  {
    type: {
      ...TEXT,
      description:
        'count, sum, average, percentile, … or a named measure. A resource’s meta lists them.',
    },
    field: TEXT,
    fields: NAMES,
    filter: TREE,
    default: ANY,
    distinct: FLAG,
    additional_filter: TREE,
    percentile: { oneOf: [{ type: 'number' }, listOf({ type: 'number' })] },
    continuous: FLAG,
    sample: FLAG,
    y: TEXT,
    x: TEXT,
    ordering: NAMES,
    delimiter: TEXT,
    condition: TREE,
    expression: EXPRESSION,
    of: TEXT,
    within: NAMES,
    over: oneOfTexts('all'),
    periods: COUNT,
    at: { ...TEXT, description: 'On a timeline: the date or instant that places a row.' },
    window: {
      oneOf: [POSITIVE, oneOfTexts('all')],
      description: 'On a timeline: how many buckets each bucket is measured on.',
    },
    active: {
      ...listOf(TEXT),
      minItems: 2,
      maxItems: 2,
      description: 'On a timeline: the paths of the start and the end of a row’s being active.',
    },
  },
  'type',
);

const TOP = object({
  limit: COUNT,
  offset: COUNT,
  by_group: NAMES,
  within: NAMES,
  by_aggregation: TEXT,
  show_other: FLAG,
  other_label: TEXT,
});

const TIMELINE = object(
  { unit: { ...TEXT, example: 'month' }, from: ANY, to: ANY, at: TEXT },
  'unit',
  'from',
  'to',
);

const CURSOR = { ...TEXT, nullable: true };
const ROW_SHAPE = {
  select: NAMES,
  include: mapOf(ref('RowsInclude')),
  filters: TREE,
  order_by: NAMES,
};

/**
 * The document's named schemas. They hold no field of any resource, since the document is not
 * behind its guards.
 */
export const COMPONENTS: Record<string, Schema> = {
  FilterTree: {
    oneOf: [
      node(
        ['operator'],
        object({ attribute: TEXT, operator: TEXT, value: ANY }, 'attribute', 'operator'),
      ),
      node(['and', 'or'], listOf(TREE)),
      node(['not'], TREE),
      node(['search'], TEXT),
      node(['some', 'every', 'none'], object({ attribute: TEXT, filter: TREE }, 'attribute')),
      node(
        ['with'],
        object({ filter: TREE, annotations: mapOf(EXPRESSION), ...CALENDAR, now: TEXT }, 'filter'),
      ),
    ],
    example: EXAMPLE_TREE,
  },
  FilterExpression: {
    anyOf: [
      ...[{ ...TEXT, nullable: true }, { type: 'number' }, FLAG, TREE],
      object({ field: TEXT, kind: TEXT }, 'field'),
      object({ call: TEXT, args: listOf(EXPRESSION) }, 'call'),
      object({ from: TEXT, field: TEXT, filter: TREE, aggregate: TEXT, ordering: NAMES }, 'from'),
      object({ query: ADDRESSED_REQUEST }, 'query'),
      object({ outer: TEXT }, 'outer'),
    ],
  },
  AggregationRequest: object(
    {
      aggregations: {
        oneOf: [mapOf(MEASURE), { ...listOf(TEXT), description: 'Named measures.' }],
      },
      group_by: NAMES,
      order_by: NAMES,
      filters: TREE,
      having: TREE,
      annotations: mapOf(EXPRESSION),
      truncate_rules: mapOf(TEXT),
      limit: { oneOf: [COUNT, TOP] },
      ...CALENDAR,
      timeline: TIMELINE,
      fill: { oneOf: [FLAG, object({ from: ANY, to: ANY })] },
      totals: { oneOf: [FLAG, oneOfTexts('rollup'), listOf(listOf(TEXT))] },
      page: object({ size: POSITIVE, number: POSITIVE }, 'size'),
      drill_down: FLAG,
      then: REQUEST,
    },
    'aggregations',
  ),
  AggregationAnswer: {
    description: 'One row without keys, a list of rows with them, and with page a page of them.',
    anyOf: [
      mapOf(ANY),
      listOf(mapOf(ANY)),
      object({ count: COUNT, results: listOf(mapOf(ANY)) }, 'count', 'results'),
    ],
  },
  RowsRequest: object({
    ...ROW_SHAPE,
    search: { ...TEXT, description: 'Words, and phrases in double quotes.' },
    annotations: mapOf(EXPRESSION),
    page: {
      ...object({ size: POSITIVE, number: POSITIVE, after: CURSOR, before: CURSOR }),
      description: 'It has at most one of number, after and before.',
    },
    count: FLAG,
    facets: { oneOf: [TEXT, listOf(TEXT), mapOf(object({ limit: COUNT, search: TEXT }))] },
    ...CALENDAR,
  }),
  RowsInclude: object({ ...ROW_SHAPE, limit: COUNT }),
  RowsAnswer: object(
    {
      results: listOf(mapOf(ANY)),
      next: CURSOR,
      previous: CURSOR,
      count: COUNT,
      facets: mapOf(listOf(object({ value: ANY, count: COUNT }, 'value', 'count'))),
    },
    ...['results', 'next', 'previous'],
  ),
  FilterError: {
    ...object(
      { statusCode: COUNT, error: TEXT, code: TEXT, path: TEXT, message: TEXT },
      'statusCode',
      'message',
    ),
    example: {
      statusCode: 400,
      error: 'Bad Request',
      code: 'unknown_field',
      path: 'group_by[0]',
      message: "Ticket has no field 'prioritee'. Did you mean 'priority'?",
    },
  },
};
