import { type Question, QUESTIONS, where } from './questions.js';
import { cohorts } from './stage-questions.js';
import { authors } from './timeline-questions.js';

const n = { type: 'count' };
const cost = { type: 'sum', field: 'cost' };
const TICKETS = 'ticket WHERE deleted_at IS NULL';

const isByIndex = ({ name }: Question): boolean => name === 'A range by date part';

/** No index helps with these. */
export const SCANNING: readonly Question[] = [
  ...QUESTIONS.filter((question) => !isByIndex(question)),
  {
    name: 'A distinct count',
    request: { aggregations: { n: { type: 'distinct', field: 'created_by' } }, group_by: 'state' },
    tuned: `
      SELECT state, count(created_by_id) FROM (SELECT state, created_by_id FROM ${TICKETS} GROUP BY 1, 2) pairs
      GROUP BY 1 ORDER BY 1`,
  },
  {
    name: 'A text search',
    request: { aggregations: { n }, group_by: 'state', filters: where('title', '*', 'ABC') },
    tuned: `SELECT state, count(*) FROM ${TICKETS} AND lower(title) LIKE '%abc%' GROUP BY 1 ORDER BY 1`,
  },
  authors(28),
  cohorts,
];

export const INDEXED: readonly Pick<Question, 'name' | 'request'>[] = [
  { name: 'One ticket', request: { aggregations: { n, cost }, filters: where('id', '=', 4242) } },
  {
    name: 'An hour, by state',
    request: {
      aggregations: { n, cost },
      group_by: 'state',
      filters: where('created_at', 'between', ['2024-03-01T09:00Z', '2024-03-01T10:00Z']),
    },
  },
  ...QUESTIONS.filter(isByIndex),
];

const MELBOURNE = `'Australia/Melbourne'`;

/**
 * What an expert would write for DuckDB, where that is not the tuned statement for PostgreSQL. It
 * reads the copy's own tables, in which an instant is a number of microseconds.
 */
export const FOR_DUCKDB: Record<string, string> = {
  'Top 5 and Other, with a median': `
    WITH top AS (
      SELECT service_id, row_number() OVER (ORDER BY count(*) DESC, service_id) place
      FROM ${TICKETS} GROUP BY 1 ORDER BY 2 LIMIT 5)
    SELECT CASE WHEN place IS NULL THEN 'Other' ELSE top.service_id::text END, count(*), median(score)
    FROM ticket LEFT JOIN top ON top.service_id IS NOT DISTINCT FROM ticket.service_id
    WHERE deleted_at IS NULL GROUP BY 1, place ORDER BY place`,
  'A negation': `
    SELECT state, count(*) FROM ticket
    ANTI JOIN (SELECT ticket_id FROM ticket_tags JOIN tag ON tag.id = tag_id WHERE name = 'tag3') ON ticket_id = id
    WHERE deleted_at IS NULL GROUP BY 1 ORDER BY 1`,
  // Its author knows that Melbourne's offsets are whole hours.
  'Months in a zone': `
    SELECT epoch_ms(timezone(${MELBOURNE}, date_trunc('month', timezone(${MELBOURNE}, to_timestamp(hours * 3600))))), sum(n)
    FROM (SELECT created_at // 3600000000 AS hours, count(*) n FROM ${TICKETS} GROUP BY 1) GROUP BY 1 ORDER BY 1`,
  'A percentile': `SELECT state, quantile_cont(score, 0.9) FROM ${TICKETS} GROUP BY 1 ORDER BY 1`,
  [authors(28).name]: `
    WITH visits AS (
      SELECT day, lag(day) OVER (PARTITION BY author ORDER BY day) AS before FROM (
        SELECT DISTINCT created_by_id author, created_at // 86400000000 AS day FROM ${TICKETS}
        AND created_at >= epoch_us(timestamp '2023-12-05') AND created_at < epoch_us(timestamp '2026-01-01'))),
    bounds AS (SELECT date '2024-01-01' - date '1970-01-01' AS low, date '2026-01-01' - date '1970-01-01' AS high),
    changes AS (
      SELECT greatest(day, low) AS day, sum(change) AS change FROM bounds, (
        SELECT greatest(day, before + 28) AS day, 1 AS change FROM visits UNION ALL SELECT day + 28, -1 FROM visits)
      GROUP BY 1)
    SELECT day * 86400000, sum(coalesce(change, 0)) OVER (ORDER BY day)
    FROM (SELECT unnest(range(low, high)) AS day FROM bounds) LEFT JOIN changes USING (day) ORDER BY 1`,
  [cohorts.name]: `
    SELECT epoch_ms(joined), epoch_ms(month), count(*) FROM (
      SELECT month, min(month) OVER (PARTITION BY created_by_id) joined FROM (
        SELECT created_by_id, date_trunc('month', make_timestamp(created_at)) AS month FROM ${TICKETS} GROUP BY 1, 2))
    GROUP BY 1, 2 ORDER BY 1, 2`,
};
