import type { EventEmitter } from 'node:events';
import type { Canceller } from '../driver.js';

/** The parts of mysql2's connection that stopping a statement needs. */
interface Connection extends EventEmitter {
  readonly config: object;
  readonly threadId: number;
  query(sql: string, done: (error: Error | null) => void): void;
  end(): void;
  destroy(): void;
}

export type ConnectionClass = new (options: { config: object }) => Connection;

/**
 * KILL QUERY goes over a connection of its own, to the same server as the same user, since the pool
 * may be full.
 */
export const mysqlCanceller = (Connection: ConnectionClass): Canceller<Connection> => ({
  cancel: ({ config, threadId }, giveUp) =>
    new Promise((resolve, reject) => {
      const killer = new Connection({ config }).on('error', reject);
      giveUp.addEventListener('abort', () => killer.destroy());
      killer.query(`KILL QUERY ${threadId}`, (error) => {
        killer.end();
        if (error) reject(error);
        else resolve();
      });
    }),
  discard: (connection) => connection.destroy(),
});
