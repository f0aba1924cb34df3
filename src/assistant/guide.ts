// What a model is told about the language. Every word here is sent with every conversation, so it
// says what models were seen to need, and leaves the rest to the error messages.
import { type AggregationRequest, BUILT_IN_VOCABULARY, type RowsRequest } from '@lib/core';
import { condition as where } from '../../libs/client/src/tree.js';

type Example<Request> = [question: string, request: Request];

const COUNT = { type: 'count' };
const REVENUE = { type: 'sum', field: 'total' };
const MEAN = { type: 'average', field: 'total' };

const AGGREGATIONS: Example<AggregationRequest>[] = [
  [
    'The three countries with the most revenue in 2024',
    {
      aggregations: { revenue: REVENUE, orders: COUNT },
      group_by: ['customer.country'],
      filters: where('placed_at__year', '=', 2024),
      order_by: ['-revenue'],
      limit: 3,
    },
  ],
  [
    'Growth by month, in Paris',
    {
      aggregations: { orders: COUNT, growth: { type: 'change', of: 'orders' } },
      group_by: ['placed_at__trunc__month'],
      fill: true,
      timezone: 'Europe/Paris',
    },
  ],
  [
    'How many customers have over 5 orders',
    {
      aggregations: { orders: COUNT },
      group_by: ['customer'],
      having: where('orders', '>', 5),
      then: { aggregations: { customers: COUNT } },
    },
  ],
  [
    'The mean number of items in an order, and of seconds until it is shipped',
    {
      annotations: {
        items: {
          call: 'coalesce',
          args: [{ from: 'lines', aggregate: 'sum', field: 'quantity' }, 0],
        },
        wait: { call: 'subtract', args: [{ field: 'shipped_at' }, { field: 'placed_at' }] },
      },
      aggregations: {
        mean_items: { type: 'average', field: 'items' },
        mean_wait: { type: 'average', field: 'wait__epoch' },
      },
    },
  ],
  [
    'Orders above the average',
    {
      aggregations: { orders: COUNT },
      filters: where('total', '>', {
        query: { resource: 'order', aggregations: { mean: MEAN } },
      }),
    },
  ],
  [
    "Orders above their own customer's average",
    {
      aggregations: { orders: COUNT },
      filters: where('total', '>', {
        query: {
          resource: 'order',
          aggregations: { mean: MEAN },
          filters: where('customer', '=', { outer: 'customer' }),
        },
      }),
    },
  ],
  [
    'Orders beside all customers, by country',
    {
      aggregations: {
        orders: COUNT,
        customers: { ...COUNT, resource: 'customer', paths: { 'customer.country': 'country' } },
      },
      group_by: ['customer.country'],
    },
  ],
  [
    'Each month of a quarter beside the same month a year before',
    {
      aggregations: { revenue: REVENUE, before: { ...REVENUE, shift: { years: 1 } } },
      timeline: { unit: 'month', from: '2025-01-01', to: '2025-03-31', at: 'placed_at' },
    },
  ],
];

const ROWS: Example<RowsRequest>[] = [
  [
    'The five largest orders that hold tea, with their lines',
    {
      select: ['id', 'total', 'customer.name'],
      include: { lines: { select: ['product', 'quantity'] } },
      filters: { type: 'some', data: { attribute: 'lines', filter: where('product', '*', 'tea') } },
      order_by: ['-total'],
      page: { size: 5 },
    },
  ],
];

const examplesOf = (examples: Example<object>[]): string =>
  examples
    .map(
      ([question, request]) => `${question}:\n${JSON.stringify({ resource: 'order', ...request })}`,
    )
    .join('\n');

export const OPERATORS = Object.keys(BUILT_IN_VOCABULARY.operators).join(' ');

/** The types of measure, after the settings that they need, as in `field: sum average …`. */
export const MEASURES = ((): string => {
  const byNeeds = new Map<string, string[]>();
  for (const [name, { needs }] of Object.entries(BUILT_IN_VOCABULARY.measures)) {
    const key = needs.join(', ') || 'field';
    byNeeds.set(key, [...(byNeeds.get(key) ?? []), name]);
  }
  return Array.from(byNeeds, ([needs, names]) => `- ${needs}: ${names.join(' ')}`).join('\n');
})();

export const FUNCTIONS =
  'add subtract multiply divide mod abs floor ceil round(x,digits) bin(x,width) ' +
  'if(filter,then,else) coalesce nullif greatest least concat concat_ws lower upper trim length ' +
  'substr(text,start,length) replace seconds(duration) cast(x,type) now';

/** Joins lines that were broken only to fit this file. */
const unwrap = (text: string): string => text.replaceAll('\n  ', ' ');

export const LIST_RESOURCES = unwrap(`Lists the resources (tables) that this user may ask about, and
  gives the present time. Start here, then call describe_resource.`);

export const DESCRIBE_RESOURCE = unwrap(`Gives a resource's fields, relations and named measures.
  Call it before you ask about a resource, and for each related one whose fields you need.`);

export const AGGREGATE = unwrap(`Computes exact counts, sums, averages and other statistics over all
  of a resource's rows, in the database. Use it for every number: never add up listed rows. Deleted
  rows, and rows that this user may not see, are left out for you, and a relation to one is null.
  Without group_by the answer is one object; with it, a page of rows. Null is a group too.

PATHS name values: total, customer.country (through any relations), customer (the related row's
  key), lines__count (how many related rows), details.color (a key in a JSON field). Suffixes:
  __year __quarter __month __day __hour __iso_week_day (Monday is 1) __date, __trunc__month (the
  period's start; also year quarter week day hour), __epoch (a duration in seconds), __lower
  __length. To learn how a text field's values are spelt, group by it.

A FILTER is a tree of these nodes:
{"type":"operator","data":{"attribute":PATH,"operator":OPERATOR,"value":VALUE}}
{"type":"and"|"or","data":[FILTER,…]}
{"type":"not","data":FILTER}
{"type":"search","data":"words"}
{"type":"some"|"none"|"every","data":{"attribute":RELATION,"filter":FILTER}} tests the related
  rows; its filter is optional, and its paths start at the related row.
Operators: ${OPERATORS}
* is "contains" and ! its opposite; text operators ignore case unless they end in _case. between
  takes [low,high], ends included. is_null takes true or false. me is the signed-in user. has is
  for arrays. != and not_in and not also select rows with a null.
A VALUE is a literal; {"field":PATH} of the same row; {"outer":PATH} of the row around a
  some/none/every, or around a query with one result; {"func":"ago","kwargs":{"days":7}};
  {"func":"today"};
  {"func":"start_of","kwargs":{"unit":"month","offset":-1}}; or {"query":{"resource":…,…}}, a
  request with one result, or for "in" with one group_by key. Write times as ISO 8601, durations as
  "PT36H". A date compared with an instant is its midnight: for whole days, compare PATH__date.

A MEASURE is {"type":TYPE,…}. The types, after the settings that they need:
${MEASURES}
count without a field counts rows, and with one its non-null values. distinct counts different
  values. Any measure takes "filter", which narrows it alone, and "default", for null.
  percent is the fraction
  (0 to 1) of rows that pass additional_filter; percentile is from 0 to 1, and like median
  interpolates. stddev and variance take
  "sample":true. "of" names another result; share and rank take "within":[keys]; previous, change
  (0.25 is +25%), running_total and moving_average need a __trunc__ key. A formula's fields are the
  other results. A resource's named measure is a TYPE too. A measure of money is null where
  currencies mix: group or filter by its currency.
With "resource", a measure is over that resource's rows, and its settings start there. The request's
  keys, filters and timeline apply there too: "paths" maps each path, or its beginning, that is
  spelt otherwise there.

An EXPRESSION is a literal (a string is never a path), {"field":PATH}, a FILTER,
  {"call":NAME,"args":[…]}, or one value from related rows: {"from":RELATION,
  "aggregate":"count|distinct|sum|average|minimum|maximum","field":PATH,"filter":FILTER}, or a
  {"query":…} with one result.
  RELATION may be a path: customer.orders is all orders of this row's customer, itself included.
  Calls: ${FUNCTIONS}. Two instants, or two dates, subtract to a duration.

To-many relations never multiply a measure: sums of total and of lines.quantity are safe
  together. But a repeated path means the same related
  row: for "has both A and B", use two "some" nodes.

Examples, for a made-up resource:
${examplesOf(AGGREGATIONS)}`);

export const LIST_ROWS = unwrap(`Lists a page of a resource's rows, and counts all that pass. Use it
  to look at single rows; for any total, use aggregate. Paths, filters and expressions are as
  described there.

Example, for a made-up resource:
${examplesOf(ROWS)}`);
