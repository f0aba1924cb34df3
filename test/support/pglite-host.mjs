// A process that hands out PGlite databases: connect, and it answers with the URL of an empty one,
// which lives until you disconnect. Starting PGlite takes seconds and copying one does not, so it
// starts once, when first asked.
import { createServer } from 'node:net';
import { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';

let template;

/** Each loan unpacks these files and clears the buffers, so both are kept small. */
async function createTemplate() {
  const db = await PGlite.create({ initDbStartParams: ['--wal-segsize=1'] });
  for (const statement of [
    "ALTER SYSTEM SET shared_buffers = '16MB'",
    'UPDATE pg_database SET datistemplate = false',
    'DROP DATABASE template0',
    'DROP DATABASE template1',
    'CHECKPOINT',
  ])
    await db.exec(statement);
  const files = await db.dumpDataDir('none');
  await db.close();
  return files;
}

async function lend(borrower) {
  const returned = new Promise((resolve) =>
    borrower.on('close', resolve).on('error', resolve).resume(),
  );
  const db = await PGlite.create({ loadDataDir: await (template ??= createTemplate()) });
  const server = new PGLiteSocketServer({ db, host: '127.0.0.1', port: 0, maxConnections: 16 });
  await server.start();
  borrower.write(`postgres://postgres@${server.getServerConn()}/postgres`);
  await returned;
  await server.stop();
  await db.close();
}

const host = createServer(lend).listen(0, '127.0.0.1', () => process.send(host.address().port));
process.on('disconnect', () => process.exit());
