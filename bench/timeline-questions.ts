import type { Question } from './questions.js';

const timeline = { unit: 'day', from: '2024-01-01', to: '2025-12-31', at: 'created_at' } as const;
const dayOf = (column: string): string => `(${column} AT TIME ZONE 'UTC')::date`;

/** The running sum of the `change` on each `day`, over the timeline's days. */
const runningSum = (changes: string): string => `
  SELECT day AT TIME ZONE 'UTC', sum(coalesce(change, 0)) OVER (ORDER BY day)
  FROM generate_series(timestamp '2024-01-01', '2025-12-31', '1 day') day
  LEFT JOIN (SELECT greatest(day, '2024-01-01') AS day, sum(change) AS change FROM (${changes}) changes GROUP BY 1) net
  USING (day) ORDER BY 1`;

export const backlog: Question = {
  name: 'Backlog by day, over two years',
  request: {
    timeline,
    aggregations: { n: { type: 'count', active: ['created_at', 'closed_at'] } },
  },
  tuned: runningSum(`
    SELECT day, change FROM (
      SELECT ${dayOf('created_at')} opened, ${dayOf('closed_at')} closed, count(*) n FROM ticket
      WHERE deleted_at IS NULL AND created_at < '2026-01-01Z' AND (closed_at IS NULL OR closed_at >= '2024-01-02Z')
      GROUP BY 1, 2) stays,
    LATERAL (VALUES (opened, n), (closed, -n)) sides (day, change) WHERE day IS NOT NULL`),
};

export const authors = (window: number): Question => ({
  name: `Distinct authors of the last ${window} days, by day`,
  request: { timeline, aggregations: { n: { type: 'distinct', field: 'created_by', window } } },
  tuned: runningSum(`
    SELECT sides.day, change FROM (
      SELECT day, lag(day) OVER (PARTITION BY author ORDER BY day) AS before FROM (
        SELECT DISTINCT created_by_id author, ${dayOf('created_at')} AS day FROM ticket
        WHERE deleted_at IS NULL AND created_at < '2026-01-01Z'
          AND created_at >= timestamptz '2024-01-01Z' - ${window - 1} * interval '24 hours') visits) gaps,
    LATERAL (VALUES (greatest(day, before + ${window}), 1), (day + ${window}, -1)) sides (day, change)`),
});
