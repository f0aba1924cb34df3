import {
  ADDRESSED_REQUEST,
  COUNT,
  EXAMPLE_TREE,
  FLAG,
  listOf,
  mapOf,
  NAMES,
  object,
  oneOfTexts,
  ref,
  type Schema,
  TEXT,
  TREE,
} from './schemas.js';

/** What OpenAPI says about one handler. */
export interface Operation {
  readonly summary?: string;
  /** Whether it takes the filter parameter, whose name is an option. */
  readonly filtered?: boolean;
  readonly parameters?: readonly Schema[];
  /** `resource` is the name of one that an example can ask. */
  readonly body?: (filterParameter: string, resource?: string) => Schema;
  readonly responses: Readonly<Record<number, Schema>>;
}

export const json = (schema: Schema): Schema => ({ 'application/json': { schema } });
export const query = (name: string, schema: Schema, description: string): Schema => ({
  ...{ name, schema, description },
  ...{ in: 'query', required: name === 'aggregation' },
});
const error = (description: string): Schema => ({ description, content: json(ref('FilterError')) });
const answer = (schema: Schema): Schema => ({ description: 'The answer.', content: json(schema) });

export const filterParameterNamed = (name: string): Schema => ({
  ...{ name, in: 'query', required: false },
  ...{ description: 'A filter tree, as JSON.', content: json(TREE) },
});

export const TIMEZONE = query('timezone', TEXT, 'An IANA zone.');
export const FORMAT = [
  query('format', oneOfTexts('json', 'csv'), 'Goes before Accept.'),
  query('bom', FLAG, 'For Excel.'),
];
const COUNTING = { aggregations: { total: { type: 'count' } } };
const REFUSED = { 400: error('The request cannot be answered. See its code and path.') };
const CLOSED = { 403: error('A guard or a scope refuses this user.') };
export const ANSWERS = {
  200: {
    description: 'The answer.',
    content: { ...json(ref('AggregationAnswer')), 'text/csv': { schema: TEXT } },
  },
  ...REFUSED,
  ...CLOSED,
  503: {
    ...error('Too many aggregations at once, or no database.'),
    headers: { 'Retry-After': { schema: COUNT } },
  },
  504: error('The statement took too long and was cancelled.'),
};

export const POST: Operation = {
  summary: 'Aggregate',
  filtered: true,
  parameters: FORMAT,
  body: () => ({
    required: true,
    schema: ref('AggregationRequest'),
    examples: { count: { value: COUNTING } },
  }),
  responses: ANSWERS,
};

export const GET: Operation = {
  summary: 'Aggregate one measure. Any other parameter is a condition, as in priority__gte=2',
  filtered: true,
  parameters: [
    query('aggregation', { ...TEXT, example: 'count' }, 'The type of measure.'),
    query('aggregation_field', TEXT, 'The field to measure.'),
    query('group_by', TEXT, 'Comma-separated keys.'),
    query('percentile', TEXT, 'Comma-separated fractions.'),
    query('additionalFilter', TEXT, 'For percent: a filter tree, as JSON.'),
    query('annotations', TEXT, 'Names and their expressions, as JSON.'),
    query('ordering', TEXT, 'Keys or the value, after - to descend.'),
    query('limit', COUNT, 'Keeps this many values of one key.'),
    query('limitByField', TEXT, 'That key. Default: the first.'),
    query('order', oneOfTexts('asc', 'desc'), 'By the value.'),
    query('showOther', FLAG, 'Gathers what is past the limit in one row.'),
    query('otherGroupName', TEXT, 'That row’s label.'),
    query('page', COUNT, 'Wraps the rows in {count, next, previous, results}.'),
    query('page_size', COUNT, 'Rows in a page.'),
    TIMEZONE,
    ...FORMAT,
  ],
  responses: ANSWERS,
};

const ROWS_PART = object({ resource: TEXT, rows: ref('RowsRequest') }, 'resource', 'rows');
const RESULT = object(
  {
    status: COUNT,
    data: { anyOf: [ref('AggregationAnswer'), ref('RowsAnswer')] },
    error: ref('FilterError'),
  },
  'status',
);

export const BATCH: Operation = {
  summary: 'Answer several named requests. One that fails leaves the others standing',
  filtered: true,
  body: (_, resource) => ({
    required: true,
    schema: object({ requests: mapOf({ anyOf: [ADDRESSED_REQUEST, ROWS_PART] }) }, 'requests'),
    examples: { count: { value: { requests: { all: { resource, ...COUNTING } } } } },
  }),
  responses: { 200: answer(object({ results: mapOf(RESULT) }, 'results')), ...REFUSED },
};

export const LIST: Operation = {
  summary: 'List the resources that this user may use',
  responses: {
    200: answer(object({ resources: listOf(object({ name: TEXT }, 'name')) }, 'resources')),
  },
};

const LABEL = { label: TEXT, format: { type: 'object', description: 'Options for Intl.' } };
const ABILITIES = {
  ...LABEL,
  name: TEXT,
  type: TEXT,
  uses: listOf(TEXT),
  operators: listOf(TEXT),
  measures: listOf(TEXT),
};
const DESCRIPTION = {
  name: TEXT,
  rows: FLAG,
  searchable: FLAG,
  rollups: listOf(
    object({ name: TEXT, time: TEXT, keys: listOf(TEXT), values: listOf(TEXT), cost: TEXT }),
  ),
  lookup: listOf(TEXT),
  signed_in: FLAG,
  fields: listOf(object({ ...ABILITIES, nullable: FLAG, members: listOf({}), items: TEXT })),
  relations: listOf(object({ ...ABILITIES, many: FLAG, resource: TEXT })),
  measures: listOf(object({ name: TEXT, type: TEXT, additive: FLAG, ...LABEL })),
};

export const META: Operation = {
  summary: 'Describe the fields and relations that this user may use',
  responses: {
    200: answer(object({ ...DESCRIPTION, related: listOf(object(DESCRIPTION)) })),
    ...CLOSED,
  },
};

export const LIST_ROUTE: Operation = {
  filtered: true,
  parameters: [query('ordering', TEXT, 'Comma-separated paths, after - to descend.'), TIMEZONE],
  body: (name) => ({
    required: false,
    schema: object({ [name]: TREE, ordering: NAMES, timezone: TEXT }),
    examples: { filter: { value: { [name]: EXAMPLE_TREE } } },
  }),
  responses: REFUSED,
};

/** The operation at a path that holds `:resource`. */
export const byName = (operation: Operation): Operation => ({
  ...operation,
  parameters: [
    { name: 'resource', in: 'path', required: true, schema: TEXT },
    ...(operation.parameters ?? []),
  ],
  responses: { ...operation.responses, 404: error('There is no such resource.') },
});
