import { type JsonSchema, schemas } from '@lib/core';
import { XLSX_TYPE } from '../../libs/xlsx/src/parts.js';

const { COUNT, FLAG, object, oneOfTexts, ref, TEXT } = schemas;

/** A piece of an OpenAPI document. Its schemas are JSON Schema until `document` writes them. */
export type Piece = Readonly<Record<string, unknown>>;

/** What OpenAPI says about one handler. */
export interface Operation {
  readonly summary?: string;
  /** Whether it takes the filter parameter, whose name is an option. */
  readonly filtered?: boolean;
  readonly parameters?: readonly Piece[];
  /** `resource` is the name of one that an example can ask. */
  readonly body?: (filterParameter: string, resource?: string) => Piece;
  readonly responses: Readonly<Record<number, Piece>>;
}

const json = (schema: JsonSchema): Piece => ({ 'application/json': { schema } });
const error = (description: string): Piece => ({ description, content: json(ref('FilterError')) });
const answer = (schema: JsonSchema): Piece => ({
  description: 'The answer.',
  content: json(schema),
});

function query(name: string, schema: JsonSchema | undefined, description: string): Piece {
  return { name, in: 'query', required: false, schema, description };
}

export const filterParameterNamed = (name: string): Piece => ({
  ...query(name, undefined, 'A filter tree, as JSON.'),
  content: json(ref('FilterTree')),
});

const ORDERING = query('ordering', TEXT, 'Comma-separated paths, after - to descend.');
const TIMEZONE = query('timezone', TEXT, 'An IANA zone.');
const PAGE_SIZE = query('page_size', COUNT, 'Rows in a page.');
const SELECT = query('select', TEXT, 'Comma-separated paths. * is the default: every column.');
/** The parameters of every route that answers with numbers or rows, by GET or POST. */
const COMMON = [
  query('search', TEXT, 'Keeps the rows with these words, and phrases in double quotes.'),
  query('format', oneOfTexts('json', 'csv', 'xlsx'), 'Goes before Accept.'),
  query('bom', FLAG, 'For CSV that Excel opens.'),
  query('delimiter', oneOfTexts(',', ';', '\t', 'tab'), 'For CSV. With ; decimals have a comma.'),
  query('headers', oneOfTexts('names', 'labels'), 'What heads an export’s columns.'),
];

const COUNTING = { aggregations: { total: { type: 'count' } } };
const REFUSED = { 400: error('The request cannot be answered. See its code and path.') };
export const SIGNED_OUT: Operation['responses'] = { 401: error('This needs a signed-in user.') };
const CLOSED = { 403: error('A guard or a scope refuses this user.') };

const FAILURES = {
  ...REFUSED,
  ...CLOSED,
  503: {
    ...error('Too many aggregations at once, or no database.'),
    headers: { 'Retry-After': { schema: COUNT } },
  },
  504: error('The statement took too long and was cancelled.'),
};

const WORKBOOK = { [XLSX_TYPE]: { schema: { ...TEXT, format: 'binary' } } };
const FILE_NAME = {
  'Content-Disposition': { schema: TEXT, description: 'An export’s file name.' },
};

const answers = (schema: JsonSchema, description: string): Operation['responses'] => ({
  200: {
    description,
    content: { ...json(schema), 'text/csv': { schema: TEXT }, ...WORKBOOK },
    headers: FILE_NAME,
  },
  ...FAILURES,
});

export const POST: Operation = {
  summary: 'Aggregate',
  filtered: true,
  parameters: COMMON,
  body: () => ({
    required: true,
    schema: ref('AggregationRequest'),
    examples: { count: { value: COUNTING } },
  }),
  responses: answers(ref('AggregationAnswer'), 'The answer.'),
};

export const GET: Operation = {
  summary: 'Aggregate one measure. Any other parameter is a condition, as in priority__gte=2',
  filtered: true,
  parameters: [
    {
      ...query('aggregation', { ...TEXT, examples: ['count'] }, 'The type of measure.'),
      required: true,
    },
    query('aggregation_field', TEXT, 'The field to measure.'),
    query('aggregationField', TEXT, 'Another name for aggregation_field.'),
    query('group_by', TEXT, 'Comma-separated keys.'),
    query('groupByFields', TEXT, 'Another name for group_by.'),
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
    PAGE_SIZE,
    TIMEZONE,
    ...COMMON,
  ],
  responses: POST.responses,
};

const OF_ROWS = 'A page of rows. As an export and without a page, all rows that pass.';

export const POST_ROWS: Operation = {
  summary: 'List rows, with related rows, a count and facets',
  filtered: true,
  parameters: COMMON,
  body: () => ({
    required: true,
    schema: ref('RowsRequest'),
    examples: { first: { value: { page: { size: 20 }, count: true } } },
  }),
  responses: answers(ref('RowsAnswer'), OF_ROWS),
};

const LINK = { ...schemas.TEXT_OR_NULL, format: 'uri' };
export const linkedPageOf = (row: JsonSchema): JsonSchema =>
  object({ count: COUNT, next: LINK, previous: LINK, results: schemas.listOf(row) });

export const GET_ROWS: Operation = {
  summary: 'List rows. Any other parameter is a condition, as in priority__gte=2',
  filtered: true,
  parameters: [SELECT, ORDERING, query('page', COUNT, 'From 1.'), PAGE_SIZE, TIMEZONE, ...COMMON],
  responses: answers(ref('LinkedRows'), OF_ROWS),
};

/** At a path that holds `:key`. */
export const GET_ROW: Operation = {
  summary: 'Get one row by its key',
  parameters: [
    {
      ...{ name: 'key', in: 'path', required: true, schema: TEXT },
      description: 'Its primary key. The parts of a composite one are a line of CSV.',
    },
    SELECT,
    {
      ...query('include', undefined, 'The related rows to show inside it, as JSON.'),
      // Without an example, Swagger fills the box with relations that it makes up, and sends them.
      content: json({ ...schemas.mapOf(ref('RowsInclude')), examples: [{}] }),
    },
    TIMEZONE,
  ],
  responses: {
    200: { description: 'The row.', content: json(ref('OneRow')) },
    ...FAILURES,
    404: error('There is no such row for this user.'),
  },
};

export const BATCH: Operation = {
  summary: 'Answer several named requests. One that fails leaves the others standing',
  filtered: true,
  parameters: COMMON,
  body: (_, resource) => ({
    required: true,
    schema: schemas.BATCH_REQUEST,
    examples: { count: { value: { requests: { all: { resource, ...COUNTING } } } } },
  }),
  responses: {
    200: {
      description: 'The answers. A workbook has a sheet for each, and fails if one of them does.',
      content: { ...json(schemas.BATCH_ANSWER), ...WORKBOOK },
      headers: FILE_NAME,
    },
    ...REFUSED,
  },
};

export const LIST: Operation = {
  summary: 'List the resources that this user may use',
  responses: { 200: answer(schemas.RESOURCE_LIST) },
};

export const META: Operation = {
  summary: 'Describe the fields and relations that this user may use',
  responses: { 200: answer(schemas.RESOURCE_DESCRIPTION), ...CLOSED },
};

export const LIST_ROUTE: Operation = {
  filtered: true,
  parameters: [ORDERING, TIMEZONE],
  body: (name) => ({
    required: false,
    schema: object({}, { [name]: ref('FilterTree'), ordering: schemas.NAMES, timezone: TEXT }),
    examples: { filter: { value: { [name]: schemas.EXAMPLE_TREE } } },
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
  responses: {
    ...operation.responses,
    404: error(`There is no such resource${404 in operation.responses ? ', or row' : ''}.`),
  },
});
