// Tables on Citus, for the specs and the benchmark. All of it does nothing on a plain server.
import pg from 'pg';
import type { DataSource } from 'typeorm';

/** The distribution column of each table, or null for a reference table. Others stay local. */
export type Layout = Readonly<Record<string, string | null>>;

/** The sample's tickets are sharded by their id, together with their comments and tags. */
export const BY_TICKET: Layout = {
  team: null,
  user: null,
  service: null,
  tag: null,
  ticket: 'id',
  comment: 'ticket_id',
  ticket_tags: 'ticket_id',
};

export const SHARDS = 4;

async function ask<Row>(url: string, sql: string): Promise<Row[]> {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(sql).finally(() => client.end())).rows as Row[];
}

const HAS_CITUS = `SELECT FROM pg_extension WHERE extname = 'citus'`;

export const hasCitus = async (db: DataSource): Promise<boolean> =>
  db.options.type === 'postgres' && (await db.query<object[]>(HAS_CITUS)).length > 0;

/** The URLs of a coordinator's workers, which take the same user. */
export async function workersOf(url: string): Promise<string[]> {
  if (!(await ask(url, HAS_CITUS)).length) return [];
  const sql =
    'SELECT node_name AS hostname, node_port AS port FROM citus_get_active_worker_nodes()';
  return (await ask<object>(url, sql)).map((node) => Object.assign(new URL(url), node).href);
}

/** The databases of a server share their roles, and two specs would write to those at once. */
const KEEP_ROLES =
  'SET citus.enable_create_role_propagation = off; SET citus.enable_alter_role_propagation = off';

/** To Citus, each database is a cluster of its own. The first URL is the coordinator's. */
export async function formCluster(urls: string[]): Promise<void> {
  await Promise.all(urls.map((url) => ask(url, 'CREATE EXTENSION citus')));
  // TypeORM's `dropSchema` would try to drop these.
  for (const view of ['citus_tables', 'citus_schemas']) {
    await ask(urls[0], `ALTER VIEW IF EXISTS public.${view} SET SCHEMA pg_catalog`);
  }
  for (const [i, { hostname, port }] of urls.map((url) => new URL(url)).entries()) {
    const add = i ? 'citus_add_node' : 'citus_set_coordinator_host';
    await ask(urls[0], `${KEEP_ROLES}; SELECT ${add}('${hostname}', ${port})`);
  }
}

interface Constraint {
  table: string;
  name: string;
  isPrimary: boolean;
  definition: string;
}

const CONSTRAINTS = `
  SELECT relname AS table, conname AS name, contype = 'p' AS "isPrimary",
    pg_get_constraintdef(c.oid) AS definition
  FROM pg_constraint c JOIN pg_class t ON t.oid = conrelid
  WHERE contype IN ('f', 'p') AND connamespace = 'public'::regnamespace ORDER BY contype`;

/** Distributes the tables, unless that has been done. */
export async function distribute(db: DataSource, layout = BY_TICKET): Promise<void> {
  if (!(await hasCitus(db))) return;
  if ((await db.query<object[]>('SELECT FROM pg_dist_partition')).length) return;
  await db.transaction(async (manager) => {
    await manager.query(`
      SET LOCAL citus.shard_count = ${SHARDS};
      SET LOCAL citus.multi_shard_modify_mode = 'sequential'`);
    // Citus distributes no table that has a foreign key to a local one, so those come back last.
    const changed = (await manager.query<Constraint[]>(CONSTRAINTS)).filter(
      ({ table, isPrimary, definition }) =>
        !isPrimary || (layout[table] && !new RegExp(`\\b${layout[table]}\\b`).test(definition)),
    );
    for (const { table, name } of changed) {
      await manager.query(`ALTER TABLE "${table}" DROP CONSTRAINT "${name}"`);
    }
    for (const [table, key] of Object.entries(layout)) {
      const create = key ? `distributed_table($1, '${key}')` : 'reference_table($1)';
      await manager.query(`SELECT create_${create}`, [`"${table}"`]);
      await manager.query('SELECT truncate_local_data_after_distributing_table($1)', [
        `"${table}"`,
      ]);
    }
    // A unique key must hold the distribution column, and no update may cascade to that.
    for (const { table, name, isPrimary, definition } of changed.toReversed()) {
      const fitted = isPrimary
        ? definition.replace(')', `, ${layout[table]})`)
        : definition.replace(' ON UPDATE CASCADE', '');
      await manager.query(`ALTER TABLE "${table}" ADD CONSTRAINT "${name}" ${fitted}`);
    }
  });
  await db.query(`VACUUM ANALYZE "${Object.keys(layout).join('", "')}"`);
}

/** A step of a distributed plan. Each task has the plan that its node has run. */
interface Job {
  'Task Count': number;
  Tasks: { 'Remote Plan': [[{ Plan: { 'Actual Rows': number } }]] }[];
}

function jobsIn(node: unknown): Job[] {
  if (typeof node !== 'object' || !node) return [];
  const inner = Object.values(node).flatMap(jobsIn);
  return 'Task Count' in node ? [node as Job, ...inner] : inner;
}

/**
 * Runs a statement on Citus. It gives the number of tasks in each step, and the rows that each step
 * over several shards brought to the coordinator.
 */
export async function analyze(db: DataSource, sql: string, values?: unknown) {
  const jobs = await db.transaction(async (manager) => {
    await manager.query('SET LOCAL citus.explain_all_tasks = on');
    return jobsIn(
      await manager.query(`EXPLAIN (ANALYZE, FORMAT JSON) ${sql}`, values as unknown[]),
    );
  });
  const rowsOf = ({ Tasks }: Job): number =>
    Tasks.reduce((sum, task) => sum + task['Remote Plan'][0][0].Plan['Actual Rows'], 0);
  return {
    tasks: jobs.map((job) => job['Task Count']),
    fetched: jobs.filter((job) => job['Task Count'] > 1).map(rowsOf),
  };
}
