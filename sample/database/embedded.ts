import { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';

/** Serves an in-memory PostgreSQL to the ordinary `pg` driver, and returns its URL. */
export async function startEmbeddedPostgres(): Promise<string> {
  const server = new PGLiteSocketServer({
    db: await PGlite.create(),
    host: '127.0.0.1',
    port: 0,
    maxConnections: 4,
  });
  await server.start();
  return `postgres://postgres@${server.getServerConn()}/postgres`;
}
