import type { AggregationRequest, FilterTree } from 'nestjs-complex-filter';

/**
 * One thing to find out, as a request and as two statements that give its rows' values in the same
 * order.
 */
export interface Question {
  readonly name: string;
  readonly request: AggregationRequest;
  /** Default: `ticket`. */
  readonly resource?: string;
  readonly user?: number;
  /** What one writes first. Absent where that is also the best. */
  readonly obvious?: string;
  readonly tuned: string;
}

export const where = (attribute: string, operator: string, value: unknown): FilterTree => ({
  type: 'operator',
  data: { attribute, operator, value },
});

const n = { type: 'count' };
const cost = { type: 'sum', field: 'cost' };
const topFive = { limit: 5, show_other: true };

export const QUESTIONS: readonly Question[] = [
  {
    name: 'A plain group',
    request: { aggregations: { n, cost }, group_by: 'state' },
    tuned:
      'SELECT state, count(*), sum(cost) FROM ticket WHERE deleted_at IS NULL GROUP BY 1 ORDER BY 1',
  },
  {
    name: 'A key two relations away',
    request: { aggregations: { n }, group_by: 'service.team.name' },
    obvious: `
      SELECT team.name, count(*) FROM ticket LEFT JOIN service ON service.id = service_id LEFT JOIN team ON team.id = team_id
      WHERE deleted_at IS NULL GROUP BY 1 ORDER BY 1`,
    tuned: `
      SELECT team.name, sum(n) FROM (SELECT service_id, count(*) n FROM ticket WHERE deleted_at IS NULL GROUP BY 1) counts
      LEFT JOIN service ON service.id = service_id LEFT JOIN team ON team.id = team_id GROUP BY 1 ORDER BY 1`,
  },
  {
    name: 'Top 5 and Other, one key',
    request: {
      aggregations: { n, mean: { type: 'average', field: 'cost' } },
      group_by: 'service.name',
      limit: topFive,
    },
    obvious: `
      WITH named AS NOT MATERIALIZED (SELECT name, cost FROM ticket LEFT JOIN service ON service.id = service_id WHERE deleted_at IS NULL),
      top AS (SELECT name, row_number() OVER (ORDER BY count(*) DESC, name) place FROM named GROUP BY 1 ORDER BY 2 LIMIT 5)
      SELECT CASE WHEN place IS NULL THEN 'Other' ELSE top.name END, count(*), avg(cost)
      FROM named LEFT JOIN top ON coalesce(top.name, '') = coalesce(named.name, '') GROUP BY 1, place ORDER BY place`,
    tuned: `
      SELECT CASE WHEN least(place, 6) = 6 THEN 'Other' ELSE min(name) END, sum(n), sum(cost) / sum(costed) FROM (
        SELECT name, sum(n) n, sum(cost) AS cost, sum(costed) costed, row_number() OVER (ORDER BY sum(n) DESC, name) place
        FROM (SELECT service_id, count(*) n, sum(cost) AS cost, count(cost) costed FROM ticket WHERE deleted_at IS NULL GROUP BY 1) counts
        LEFT JOIN service ON service.id = service_id GROUP BY 1) ranked
      GROUP BY least(place, 6) ORDER BY least(place, 6)`,
  },
  {
    name: 'Top 5 and Other, two keys',
    request: { aggregations: { n }, group_by: 'assigned_to.username,state', limit: topFive },
    obvious: `
      WITH named AS NOT MATERIALIZED (SELECT username, state FROM ticket LEFT JOIN "user" ON "user".id = assigned_to_id WHERE deleted_at IS NULL),
      top AS (SELECT username, row_number() OVER (ORDER BY count(*) DESC, username) place FROM named GROUP BY 1 ORDER BY 2 LIMIT 5)
      SELECT CASE WHEN place IS NULL THEN 'Other' ELSE top.username END, state, count(*)
      FROM named LEFT JOIN top ON coalesce(top.username, '') = coalesce(named.username, '') GROUP BY 1, 2, place ORDER BY place, 2`,
    tuned: `
      SELECT CASE WHEN least(place, 6) = 6 THEN 'Other' ELSE min(username) END, state, sum(n) FROM (
        SELECT *, dense_rank() OVER (ORDER BY total DESC, username) place FROM (
          SELECT username, state, n, sum(n) OVER (PARTITION BY username) total
          FROM (SELECT assigned_to_id, state, count(*) n FROM ticket WHERE deleted_at IS NULL GROUP BY 1, 2) counts
          LEFT JOIN "user" ON "user".id = assigned_to_id) totalled) ranked
      GROUP BY least(place, 6), state ORDER BY least(place, 6), state`,
  },
  {
    name: 'Top 5 and Other, with a median',
    request: {
      aggregations: { n, p50: { type: 'median', field: 'score' } },
      group_by: 'service',
      limit: topFive,
    },
    tuned: `
      WITH top AS (
        SELECT array_agg(service_id ORDER BY n DESC, service_id) ids
        FROM (SELECT service_id, count(*) n FROM ticket WHERE deleted_at IS NULL GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 5) counts)
      SELECT CASE WHEN place IS NULL THEN 'Other' ELSE (SELECT ids FROM top)[place]::text END, n, p50 FROM (
        SELECT array_position((SELECT ids FROM top), service_id) place, count(*) n, percentile_cont(0.5) WITHIN GROUP (ORDER BY score) p50
        FROM ticket WHERE deleted_at IS NULL GROUP BY 1) groups ORDER BY place`,
  },
  {
    name: 'A many-to-many key',
    request: { aggregations: { n, cost }, group_by: 'tags.name' },
    obvious: `
      SELECT name, count(*), sum(cost) FROM (
        SELECT DISTINCT ticket.id, name, cost FROM ticket LEFT JOIN ticket_tags ON ticket_id = ticket.id LEFT JOIN tag ON tag.id = tag_id
        WHERE deleted_at IS NULL) once GROUP BY 1 ORDER BY 1`,
    // Its author knows that no two tags share a name. The entity does not say so.
    tuned: `
      SELECT name, n, cost FROM (
        SELECT tag_id, count(*) n, sum(cost) AS cost FROM ticket LEFT JOIN ticket_tags ON ticket_id = id WHERE deleted_at IS NULL GROUP BY 1) counts
      LEFT JOIN tag ON tag.id = tag_id ORDER BY 1`,
  },
  {
    name: 'Measures of two grains',
    request: {
      aggregations: { cost, minutes: { type: 'sum', field: 'comments.minutes' } },
      group_by: 'state',
    },
    obvious: `
      SELECT state, sum(cost), sum((SELECT sum(minutes) FROM comment WHERE ticket_id = ticket.id AND deleted_at IS NULL))
      FROM ticket WHERE deleted_at IS NULL GROUP BY 1 ORDER BY 1`,
    tuned: `
      SELECT state, cost, minutes FROM (SELECT state, sum(cost) AS cost FROM ticket WHERE deleted_at IS NULL GROUP BY 1) costs
      LEFT JOIN (
        SELECT state, sum(minutes) AS minutes FROM ticket JOIN comment ON ticket_id = ticket.id
        WHERE ticket.deleted_at IS NULL AND comment.deleted_at IS NULL GROUP BY 1) times USING (state) ORDER BY 1`,
  },
  {
    name: 'A to-many filter',
    request: {
      aggregations: { n, cost },
      group_by: 'state',
      filters: where('comments.minutes', '>', 100),
    },
    obvious: `
      SELECT state, count(*), sum(cost) FROM (
        SELECT DISTINCT ticket.id, state, cost FROM ticket JOIN comment ON ticket_id = ticket.id
        WHERE ticket.deleted_at IS NULL AND comment.deleted_at IS NULL AND minutes > 100) once GROUP BY 1 ORDER BY 1`,
    tuned: `
      SELECT state, count(*), sum(cost) FROM ticket
      WHERE deleted_at IS NULL AND id IN (SELECT ticket_id FROM comment WHERE deleted_at IS NULL AND minutes > 100) GROUP BY 1 ORDER BY 1`,
  },
  {
    name: 'A negation',
    request: { aggregations: { n }, group_by: 'state', filters: where('tags.name', '!=', 'tag3') },
    obvious: `
      SELECT state, count(*) FROM ticket WHERE deleted_at IS NULL
      AND id NOT IN (SELECT ticket_id FROM ticket_tags JOIN tag ON tag.id = tag_id WHERE name = 'tag3') GROUP BY 1 ORDER BY 1`,
    tuned: `
      SELECT state, count(*) FROM ticket WHERE deleted_at IS NULL
      AND NOT EXISTS (SELECT FROM ticket_tags JOIN tag ON tag.id = tag_id WHERE ticket_id = ticket.id AND name = 'tag3') GROUP BY 1 ORDER BY 1`,
  },
  {
    name: 'Months in a zone',
    request: {
      aggregations: { n },
      group_by: 'created_at__trunc__month',
      timezone: 'Australia/Melbourne',
    },
    obvious: `SELECT date_trunc('month', created_at, 'Australia/Melbourne'), count(*) FROM ticket WHERE deleted_at IS NULL GROUP BY 1 ORDER BY 1`,
    tuned: `
      SELECT month AT TIME ZONE 'Australia/Melbourne', n FROM (
        SELECT date_trunc('month', created_at AT TIME ZONE 'Australia/Melbourne') AS month, count(*) n
        FROM ticket WHERE deleted_at IS NULL GROUP BY 1) months ORDER BY month`,
  },
  {
    name: 'A range by date part',
    request: {
      aggregations: { n, cost },
      group_by: 'state',
      filters: where('created_at__date', 'between', ['2024-03-01', '2024-03-31']),
    },
    obvious: `
      SELECT state, count(*), sum(cost) FROM ticket
      WHERE deleted_at IS NULL AND (created_at AT TIME ZONE 'UTC')::date BETWEEN '2024-03-01' AND '2024-03-31' GROUP BY 1 ORDER BY 1`,
    tuned: `
      SELECT state, count(*), sum(cost) FROM ticket
      WHERE deleted_at IS NULL AND created_at >= '2024-03-01Z' AND created_at < '2024-04-01Z' GROUP BY 1 ORDER BY 1`,
  },
  {
    name: 'A percentile',
    request: {
      aggregations: { p90: { type: 'percentile', field: 'score', percentile: 0.9 } },
      group_by: 'state',
    },
    tuned:
      'SELECT state, percentile_cont(0.9) WITHIN GROUP (ORDER BY score) FROM ticket WHERE deleted_at IS NULL GROUP BY 1 ORDER BY 1',
  },
  {
    name: 'A scoped resource',
    user: 7,
    request: { aggregations: { n, cost }, group_by: 'state' },
    tuned: `
      SELECT state, count(*), sum(cost) FROM ticket WHERE deleted_at IS NULL
      AND service_id IN (SELECT service.id FROM service JOIN "user" USING (team_id) WHERE "user".id = 7) GROUP BY 1 ORDER BY 1`,
  },
  {
    name: 'A key from another large table',
    resource: 'comment',
    request: {
      aggregations: { minutes: { type: 'sum', field: 'minutes' } },
      group_by: 'ticket.state',
    },
    tuned: `
      SELECT state, sum(minutes) FROM comment LEFT JOIN ticket ON ticket.id = ticket_id AND ticket.deleted_at IS NULL
      WHERE comment.deleted_at IS NULL GROUP BY 1 ORDER BY 1`,
  },
];
