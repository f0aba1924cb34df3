import { type Question, where } from './questions.js';

const n = { type: 'count' };
const TICKETS = 'ticket WHERE deleted_at IS NULL';

export const cohorts: Question = {
  name: 'A cohort table of authors, by month',
  request: {
    annotations: {
      joined: { from: 'created_by.created_tickets', aggregate: 'minimum', field: 'created_at' },
    },
    aggregations: { authors: { type: 'distinct', field: 'created_by' } },
    group_by: 'joined__trunc__month,created_at__trunc__month',
  },
  tuned: `
      SELECT joined, month, count(*) FROM (
        SELECT month, min(month) OVER (PARTITION BY created_by_id) joined FROM (
          SELECT created_by_id, date_trunc('month', created_at, 'UTC') AS month
          FROM ${TICKETS} GROUP BY 1, 2) visits) cohorts
      GROUP BY 1, 2 ORDER BY 1, 2`,
};

export const STAGED: readonly Question[] = [
  {
    name: 'A median of counts for each author',
    request: {
      aggregations: { n },
      group_by: 'created_by',
      then: { aggregations: { median: { type: 'median', field: 'n' } } },
    },
    tuned: `
      SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY n)
      FROM (SELECT count(*) n FROM ${TICKETS} GROUP BY created_by_id) counts`,
  },
  {
    name: 'Tickets above the average cost',
    request: {
      aggregations: { n },
      filters: where('cost', '>', {
        query: { resource: 'ticket', aggregations: { mean: { type: 'average', field: 'cost' } } },
      }),
    },
    tuned: `SELECT count(*) FROM ${TICKETS} AND cost > (SELECT avg(cost) FROM ${TICKETS})`,
  },
  {
    name: 'Top three authors within each service',
    request: {
      aggregations: { n },
      group_by: 'service,created_by',
      limit: { limit: 3, within: 'service' },
    },
    tuned: `
      SELECT service_id, created_by_id, n FROM (
        SELECT *, row_number() OVER (PARTITION BY service_id ORDER BY n DESC, created_by_id) place
        FROM (SELECT service_id, created_by_id, count(*) n FROM ${TICKETS} GROUP BY 1, 2) counts) ranked
      WHERE place <= 3 ORDER BY service_id, place`,
  },
  {
    name: 'The latest ticket of each service',
    request: {
      aggregations: { latest: { type: 'last', field: 'title', ordering: 'created_at' } },
      group_by: 'service',
    },
    tuned: `SELECT DISTINCT ON (1) service_id, title FROM ${TICKETS} ORDER BY 1, created_at DESC, id DESC`,
  },
  {
    name: "Tickets by the day of their author's first",
    request: {
      annotations: {
        joined: { from: 'created_by.created_tickets', aggregate: 'minimum', field: 'created_at' },
      },
      aggregations: { n },
      group_by: 'joined__trunc__day',
    },
    tuned: `
      SELECT date_trunc('day', joined, 'UTC'), sum(n)
      FROM (SELECT min(created_at) joined, count(*) n FROM ${TICKETS} GROUP BY created_by_id) authors
      GROUP BY 1 ORDER BY 1`,
  },
  cohorts,
];
