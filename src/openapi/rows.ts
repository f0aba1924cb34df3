import { ANSWERS, FORMAT, json, type Operation, query, TIMEZONE } from './operations.js';
import { COUNT, listOf, mapOf, object, ref, type Schema, TEXT } from './schemas.js';

const LINK = { ...TEXT, nullable: true, format: 'uri' };
const PAGE = object(
  { count: COUNT, next: LINK, previous: LINK, results: listOf(mapOf({})) },
  ...['count', 'next', 'previous', 'results'],
);

const answers = (schema: Schema): Operation['responses'] => ({
  ...ANSWERS,
  200: {
    description: 'A page of rows. As CSV and without a page, all rows that pass.',
    content: { ...json(schema), 'text/csv': { schema: TEXT } },
  },
});

export const POST_ROWS: Operation = {
  summary: 'List rows, with related rows, a count and facets',
  filtered: true,
  parameters: FORMAT,
  body: () => ({
    required: true,
    schema: ref('RowsRequest'),
    examples: { first: { value: { page: { size: 20 }, count: true } } },
  }),
  responses: answers(ref('RowsAnswer')),
};

export const GET_ROWS: Operation = {
  summary: 'List rows. Any other parameter is a condition, as in priority__gte=2',
  filtered: true,
  parameters: [
    query('select', TEXT, 'Comma-separated paths. Default: every column.'),
    query('search', TEXT, 'Words, and phrases in double quotes.'),
    query('ordering', TEXT, 'Comma-separated paths, after - to descend.'),
    query('page', COUNT, 'From 1.'),
    query('page_size', COUNT, 'Rows in a page.'),
    TIMEZONE,
    ...FORMAT,
  ],
  responses: answers(PAGE),
};
