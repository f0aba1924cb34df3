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
export const TREE = ref('FilterTree');
const EXPRESSION = ref('FilterExpression');
const ANY: Schema = {};

const node = (types: string[], data: Schema): Schema =>
  object({ type: oneOfTexts(...types), data }, 'type', 'data');
const CALENDAR = {
  timezone: { ...TEXT, example: 'Europe/Paris' },
  week_start: oneOfTexts('monday', 'sunday'),
};

const MEASURE = object(
  {
    type: {
      ...TEXT,
      description:
        'count, sum, average, percentile, … A resource’s meta lists them for each field.',
    },
    ...{
      field: TEXT,
      fields: NAMES,
      filter: TREE,
      default: ANY,
      distinct: FLAG,
      additional_filter: TREE,
    },
    ...{
      percentile: { oneOf: [{ type: 'number' }, listOf({ type: 'number' })] },
      continuous: FLAG,
      sample: FLAG,
    },
    ...{ y: TEXT, x: TEXT, ordering: NAMES, delimiter: TEXT, condition: TREE },
    ...{ expression: EXPRESSION, of: TEXT, within: NAMES, periods: COUNT },
  },
  'type',
);

const TOP = object({
  ...{ limit: COUNT, offset: COUNT, by_group: TEXT, by_aggregation: TEXT },
  ...{ show_other: FLAG, other_label: TEXT },
});

/** The document's named schemas. They hold no field of any resource, since the document is not behind its guards. */
export const COMPONENTS: Record<string, Schema> = {
  FilterTree: {
    oneOf: [
      node(
        ['operator'],
        object({ attribute: TEXT, operator: TEXT, value: ANY }, 'attribute', 'operator'),
      ),
      node(['and', 'or'], listOf(TREE)),
      node(['not'], TREE),
      node(['some', 'every', 'none'], object({ attribute: TEXT, filter: TREE }, 'attribute')),
      node(
        ['with'],
        object({ filter: TREE, annotations: mapOf(EXPRESSION), ...CALENDAR, now: TEXT }, 'filter'),
      ),
    ],
    example: { type: 'operator', data: { attribute: 'pk', operator: 'is_null', value: false } },
  },
  FilterExpression: {
    anyOf: [
      ...[{ ...TEXT, nullable: true }, { type: 'number' }, FLAG, TREE],
      object({ field: TEXT, kind: TEXT }, 'field'),
      object({ call: TEXT, args: listOf(EXPRESSION) }, 'call'),
      object({ from: TEXT, field: TEXT, filter: TREE, aggregate: TEXT, ordering: NAMES }, 'from'),
    ],
  },
  AggregationRequest: object(
    {
      ...{
        aggregations: mapOf(MEASURE),
        group_by: NAMES,
        order_by: NAMES,
        filters: TREE,
        having: TREE,
      },
      ...{
        annotations: mapOf(EXPRESSION),
        truncate_rules: mapOf(TEXT),
        limit: { oneOf: [COUNT, TOP] },
        ...CALENDAR,
      },
      fill: { oneOf: [FLAG, object({ from: ANY, to: ANY })] },
      totals: { oneOf: [FLAG, oneOfTexts('rollup')] },
      drill_down: FLAG,
    },
    'aggregations',
  ),
  AggregationAnswer: {
    description: 'One row without keys, and a list of rows with them.',
    oneOf: [mapOf(ANY), listOf(mapOf(ANY))],
  },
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
