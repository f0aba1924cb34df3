import { type AggregationRequest, type JsonSchema, type RowsRequest, schemas } from '@lib/core';
import * as guide from './guide.js';

const { anyOf, FLAG, listOf, object, TEXT } = schemas;

/**
 * A tool as a model's API wants it declared.
 *
 * @example
 * assistant.tools.map(({ name, description, inputSchema }) => ({ name, description, inputSchema }))
 */
export interface AssistantTool {
  readonly name: 'list_resources' | 'describe_resource' | 'aggregate' | 'list_rows';
  readonly description: string;
  /** JSON Schema without references, which not every model's API takes. */
  readonly inputSchema: {
    readonly type: 'object';
    readonly properties: Readonly<Record<string, object>>;
    readonly required?: string[];
  };
}

const about = (schema: JsonSchema, description: string): JsonSchema => ({ ...schema, description });
const OBJECT = { type: 'object' };
const INTEGER = { type: 'integer' };
const NAMES = listOf(TEXT);

const RESOURCE = { resource: about(TEXT, 'A name from list_resources.') };
const TEXT_PAGE = { page: about(INTEGER, 'Only if an answer says that there is a further page.') };

const SHARED = {
  filters: about(OBJECT, 'A FILTER that chooses the rows.'),
  search: about(TEXT, 'Words to find, in a resource that is searchable.'),
  annotations: about(OBJECT, '{name: EXPRESSION}: values of each row, to use as paths.'),
  page: about(object({}, { size: INTEGER, number: INTEGER }), 'Default: the first 100 rows.'),
  timezone: about(TEXT, 'The IANA zone of all dates and their parts, such as Europe/Paris.'),
  week_start: about(TEXT, 'Such as sunday.'),
  fiscal_year_start: about(INTEGER, 'The month in which __trunc__fiscal_year starts.'),
};

/** A key that a request gains does not compile until it is described here, or is left out. */
const AGGREGATE: Record<
  Exclude<keyof AggregationRequest, 'truncate_rules' | 'drill_down'>,
  JsonSchema
> = {
  aggregations: about(OBJECT, '{name of your choice: MEASURE}'),
  group_by: about(NAMES, 'Paths: the keys.'),
  order_by: about(NAMES, 'Keys or results, after - to descend.'),
  having: about(OBJECT, 'A FILTER on the keys and results, which chooses the groups.'),
  limit: about(
    anyOf(INTEGER, OBJECT),
    'Keeps the best values of the first key, by order_by. The best of one key within each ' +
      'value of another: {"limit":1,"by_group":KEY,"within":KEY}. It also works before "then".',
  ),
  fill: about(anyOf(FLAG, OBJECT), 'Adds the empty periods of a __trunc__ key: true or {from,to}.'),
  totals: about(FLAG, 'Adds a row for the grand total, which has "_total".'),
  then: about(OBJECT, "A further request, whose rows are this answer's keys and results."),
  timeline: about(
    OBJECT,
    '{"unit":"month","from":DATE,"to":DATE,"at":PATH} adds the key "time". Each measure may ' +
      'have its own "at", a "window" of periods, or "active":[START_PATH,END_PATH] for the rows ' +
      "that are open at each period's end. " +
      '"shift":{"years":1} (or months, weeks, days) gives a measure as it was that long before.',
  ),
  ...SHARED,
};

const LIST_ROWS: Record<Exclude<keyof RowsRequest, 'count' | 'facets'>, JsonSchema> = {
  select: about(NAMES, 'Paths with one value for a row. Default, and *: all own columns.'),
  include: about(
    OBJECT,
    '{relation: {select, filters, order_by, limit, offset}}: related rows, nested.',
  ),
  order_by: about(NAMES, 'Paths, after - to descend. Nulls come last.'),
  ...SHARED,
};

function tool(
  name: AssistantTool['name'],
  description: string,
  properties: Record<string, JsonSchema>,
  ...required: string[]
): AssistantTool {
  return { name, description, inputSchema: { type: 'object', properties, required } };
}

export const TOOLS: readonly AssistantTool[] = [
  tool('list_resources', guide.LIST_RESOURCES, TEXT_PAGE),
  tool('describe_resource', guide.DESCRIBE_RESOURCE, { ...RESOURCE, ...TEXT_PAGE }, 'resource'),
  tool('aggregate', guide.AGGREGATE, { ...RESOURCE, ...AGGREGATE }, 'resource', 'aggregations'),
  tool('list_rows', guide.LIST_ROWS, { ...RESOURCE, ...LIST_ROWS }, 'resource'),
];
