import { DataSource } from 'typeorm';
import { entities } from '../sample/entities.js';

const pick = (count: number): string => `1 + floor(random() * ${count})`;
/** Low numbers are far more frequent, as in a real help desk. */
const skewed = (count: number): string => `1 + floor(power(random(), 2) * ${count})`;
const sometimes = (value: string, share: number): string =>
  `CASE WHEN random() < ${share} THEN ${value} END`;

/**
 * Tickets come in the order of their time, over three years. Each has two comments and 1.5 tags on
 * average.
 */
const statements = (tickets: number, withChildren: number): string[] => [
  'SELECT setseed(0.42)',
  `INSERT INTO team (id, name, region) SELECT i, 'Team ' || i, (ARRAY['emea', 'apac', 'amer'])[1 + i % 3] FROM generate_series(1, 12) i`,
  `INSERT INTO "user" (id, username, job_title, age, password_hash, team_id)
   SELECT i, 'agent' || i, 'engineer', 20 + i % 40, '', 1 + i % 12 FROM generate_series(1, 2000) i`,
  `INSERT INTO service (id, name, tier, hourly_rate, team_id) SELECT i, 'Service ' || i, 1 + i % 3, 50, 1 + i % 12 FROM generate_series(1, 60) i`,
  `INSERT INTO tag (id, name) SELECT i, 'tag' || i FROM generate_series(1, 30) i`,
  `INSERT INTO ticket (id, title, state, priority, score, cost, is_urgent, flags, created_at, deleted_at, service_id, assigned_to_id, created_by_id)
   SELECT i, 'Ticket ' || md5(i::text), (ARRAY['open', 'pending', 'resolved', 'closed'])[${skewed(4)}], ${sometimes(pick(5), 0.9)},
     random() * 100, round((random() * 500)::numeric, 2), random() < 0.2, 0,
     timestamptz '2023-01-01Z' + (i - random()) / ${tickets} * 1096 * interval '24 hours', ${sometimes('now()', 0.02)},
     ${sometimes(skewed(60), 0.95)}, ${sometimes(skewed(2000), 0.9)}, ${pick(2000)}
   FROM generate_series(1, ${tickets}) i`,
  `INSERT INTO comment (id, minutes, body, is_internal, created_at, deleted_at, ticket_id, author_id)
   SELECT row_number() OVER (), ${pick(120)}, 'Noted.', random() < 0.3,
     timestamptz '2023-01-01Z' + ticket / ${tickets} * 1096 * interval '24 hours', ${sometimes('now()', 0.02)}, ticket, ${pick(2000)}
   FROM (SELECT ${pick(tickets)} AS ticket FROM generate_series(1, ${withChildren * 2}) ORDER BY 1) tickets`,
  `INSERT INTO ticket_tags (ticket_id, tag_id) SELECT DISTINCT ${pick(tickets)}, ${skewed(30)} FROM generate_series(1, ${withChildren * 1.5}) ORDER BY 1`,
  'CREATE INDEX ON ticket (created_at)',
  'VACUUM ANALYZE',
];

/** Fills the sample's tables, unless the database has them already. */
export async function generate(url: string, tickets: number, ticketsOnly = false): Promise<void> {
  const db = await new DataSource({ type: 'postgres', url, entities, poolSize: 1 }).initialize();
  const [{ found }] = await db.query<{ found: boolean }[]>(
    `SELECT to_regclass('ticket') IS NOT NULL AS found`,
  );
  if (!found) {
    await db.synchronize();
    // Skips the checks of the foreign keys, which hold by construction.
    await db.query(`SET session_replication_role = replica`);
    for (const statement of statements(tickets, ticketsOnly ? 0 : tickets))
      await db.query(statement);
  }
  await db.destroy();
}
