// The sample on Citus: the tickets are sharded by their id, together with their comments and tags.
import pg from 'pg';
import type { DataSource } from 'typeorm';

/** The distribution column of each table. The others are reference tables. */
export const BY_TICKET: Record<string, string | null> = {
  team: null,
  user: null,
  service: null,
  tag: null,
  ticket: 'id',
  comment: 'ticket_id',
  ticket_tags: 'ticket_id',
};

export async function ask(url: string, sql: string, values?: unknown[]): Promise<any[]> {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(sql, values).finally(() => client.end())).rows;
}

const HAS_CITUS = `SELECT FROM pg_extension WHERE extname = 'citus'`;

/** The URLs of a coordinator's workers, which take the same user. A plain server has none. */
export async function workersOf(url: string): Promise<string[]> {
  if (!(await ask(url, HAS_CITUS)).length) return [];
  const nodes = await ask(url, 'SELECT * FROM citus_get_active_worker_nodes()');
  return nodes.map(({ node_name: hostname, node_port: port }) => {
    return Object.assign(new URL(url), { hostname, port }).href;
  });
}

/** To Citus, each database is a cluster of its own. The first URL is the coordinator's. */
export async function formCluster(urls: string[]): Promise<void> {
  await Promise.all(urls.map((url) => ask(url, 'CREATE EXTENSION citus')));
  for (const [i, { hostname, port }] of urls.map((url) => new URL(url)).entries()) {
    const add = i ? 'citus_add_node' : 'citus_set_coordinator_host';
    await ask(urls[0], `SELECT ${add}($1, $2)`, [hostname, port]);
  }
}

/** Does nothing on a plain server, or if it has been done. */
export async function distribute(
  dataSource: DataSource,
  layout: Record<string, string | null> = BY_TICKET,
): Promise<void> {
  if (dataSource.options.type !== 'postgres' || !(await dataSource.query(HAS_CITUS)).length) return;
  if ((await dataSource.query('SELECT FROM pg_dist_partition')).length) return;
  await dataSource.transaction(async (manager) => {
    await manager.query(`
      SET LOCAL citus.shard_count = 4;
      SET LOCAL citus.multi_shard_modify_mode = 'sequential'`);
    // Citus distributes no table that has a foreign key to a local one, so those come back last.
    const constraints: any[] = await manager.query(`
      SELECT relname, conname, contype, pg_get_constraintdef(c.oid) AS definition
      FROM pg_constraint c JOIN pg_class t ON t.oid = conrelid
      WHERE contype IN ('f', 'p') AND connamespace = 'public'::regnamespace ORDER BY contype`);
    const lacksKey = ({ relname, definition }) =>
      layout[relname] && !new RegExp(`\\b${layout[relname]}\\b`).test(definition);
    const changed = constraints.filter((each) => each.contype === 'f' || lacksKey(each));
    for (const { relname, conname } of changed) {
      await manager.query(`ALTER TABLE "${relname}" DROP CONSTRAINT "${conname}"`);
    }
    for (const [table, key] of Object.entries(layout)) {
      if (key) await manager.query('SELECT create_distributed_table($1, $2)', [`"${table}"`, key]);
      else await manager.query('SELECT create_reference_table($1)', [`"${table}"`]);
    }
    // A unique key must hold the distribution column, and no update may cascade to that.
    for (const { relname, conname, contype, definition } of changed.toReversed()) {
      const fitted =
        contype === 'p'
          ? definition.replace(')', `, ${layout[relname]})`)
          : definition.replace(' ON UPDATE CASCADE', '');
      await manager.query(`ALTER TABLE "${relname}" ADD CONSTRAINT "${conname}" ${fitted}`);
    }
  });
  await dataSource.query(`ANALYZE "${Object.keys(layout).join('", "')}"`);
}
