import type { EntityManager } from 'typeorm';

export type Row = Record<string, unknown>;

/** Runs a statement that has no parameters. */
export type Send = (text: string) => Promise<Row[]>;

interface PgClient {
  query(text: string): Promise<{ rows: Row[] }[]>;
  end(): Promise<void>;
}

/** A build or a comparison takes as long as the table is large, whatever requests are allowed. */
const SETTINGS = 'SET TRANSACTION ISOLATION LEVEL READ COMMITTED; SET LOCAL statement_timeout = 0';

/** The SQLSTATEs of a broken connection, and of a session that the server has ended. */
const SESSION_ENDED = /^(08|57P)/;

/**
 * Sends statements on the manager's own connection, or each in a transaction of its own on the
 * pool. The latter go past TypeORM's query log, which the folds would fill.
 */
export function sessionOf(manager: EntityManager, server: 'master' | 'slave' = 'master'): Send {
  const { queryRunner: own, connection: dataSource } = manager;
  if (own) return (text) => own.query(text) as Promise<Row[]>;
  return async (text) => {
    const queryRunner = dataSource.createQueryRunner(server);
    let client: PgClient | undefined;
    try {
      client = (await queryRunner.connect()) as PgClient;
      const results = await client.query(`${SETTINGS}; ${text}`);
      return results[results.length - 1].rows;
    } catch (error) {
      // The error comes before the socket closes, and the pool would hand the connection out again.
      if (SESSION_ENDED.test((error as { code?: string }).code ?? '')) await client?.end();
      throw error;
    } finally {
      await queryRunner.release();
    }
  };
}
