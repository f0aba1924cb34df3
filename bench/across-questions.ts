import { type Question, where } from './questions.js';

const n = { type: 'count' };
const TICKETS = 'ticket WHERE deleted_at IS NULL';
const COMMENTS = 'comment WHERE deleted_at IS NULL';
/** An offset saves PostgreSQL looking a zone's name up for each row. */
const DAY = `(created_at AT TIME ZONE INTERVAL '0')::date`;

/** Counting by the day first is faster than finding each row's month. */
const byMonth = (value: string, rows: string): string => `
  SELECT date_trunc('month', day::timestamp) AS month, sum(value) AS value FROM (
    SELECT ${DAY} AS day, ${value} AS value FROM ${rows} GROUP BY 1) days GROUP BY 1`;

export const twoResources: Question = {
  name: 'Tickets beside the minutes of comments, by month',
  request: {
    aggregations: { n, minutes: { type: 'sum', field: 'minutes', resource: 'comment' } },
    group_by: 'created_at__trunc__month',
  },
  tuned: `
    SELECT month AT TIME ZONE 'UTC', coalesce(tickets.value, 0), comments.value
    FROM (${byMonth('count(*)', TICKETS)}) tickets
    FULL JOIN (${byMonth('sum(minutes)', COMMENTS)}) comments USING (month) ORDER BY 1`,
};

/** A scan for each year is faster than one for both. */
const daysOf = (year: number): string => `
  SELECT ${DAY} AS day, count(*) n FROM ${TICKETS}
  AND created_at >= '${year}-01-01Z' AND created_at < '${year + 1}-01-01Z' GROUP BY 1`;

export const yearBefore: Question = {
  name: 'The days of a year beside those of the year before',
  request: {
    timeline: { unit: 'day', from: '2025-01-01', to: '2025-12-31', at: 'created_at' },
    aggregations: { n, before: { ...n, shift: { years: 1 } } },
  },
  tuned: `
    SELECT day AT TIME ZONE 'UTC', coalesce(n, 0), coalesce(before, 0)
    FROM generate_series(timestamp '2025-01-01', '2025-12-31', '1 day') calendar (day)
    LEFT JOIN (${daysOf(2025)}) days USING (day)
    LEFT JOIN (
      SELECT day + interval '1 year' AS day, sum(n) AS before FROM (${daysOf(2024)}) days GROUP BY 1
    ) moved USING (day)
    ORDER BY 1`,
};

/** What the manual asks for, where a query looks for the last row up to a time. */
export const AS_OF_INDEX = 'CREATE INDEX ON comment (author_id, created_at, id)';

export const asOf: Question = {
  name: "The minutes of each ticket's author's last comment before it",
  request: {
    annotations: {
      held: {
        query: {
          resource: 'comment',
          aggregations: { minutes: { type: 'last', field: 'minutes', ordering: 'created_at' } },
          filters: {
            type: 'and',
            data: [
              where('author', '=', { outer: 'created_by' }),
              where('created_at', '<=', { outer: 'created_at' }),
            ],
          },
        },
      },
    },
    aggregations: { total: { type: 'sum', field: 'held' } },
  },
  tuned: `
    SELECT sum((
      SELECT minutes FROM ${COMMENTS} AND author_id = created_by_id AND created_at <= ticket.created_at
      ORDER BY created_at DESC, id DESC LIMIT 1))
    FROM ${TICKETS}`,
};

export const aboveOwnAverage: Question = {
  name: "Tickets above their service's average cost",
  request: {
    aggregations: { n },
    filters: where('cost', '>', {
      query: {
        resource: 'ticket',
        aggregations: { mean: { type: 'average', field: 'cost' } },
        filters: where('service', '=', { outer: 'service' }),
      },
    }),
  },
  tuned: `
    SELECT count(*) FROM ticket
    JOIN (SELECT service_id, avg(cost) AS mean FROM ${TICKETS} GROUP BY 1) means USING (service_id)
    WHERE deleted_at IS NULL AND cost > mean`,
};

/** Against the statement of version 0.1.0, which folded only case and accents. */
export const search: Question = {
  name: 'A search of ASCII text',
  request: { aggregations: { n }, search: 'abc' },
  tuned: `
    SELECT count(*) FROM ${TICKETS} AND CASE WHEN octet_length(title) = length(title) THEN lower(title)
      ELSE normalize(lower(regexp_replace(normalize(title, NFD), '[\\u0300-\\u036f]', '', 'g')), NFC)
      END LIKE '%abc%'`,
};
