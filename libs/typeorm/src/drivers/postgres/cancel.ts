import type { EventEmitter } from 'node:events';
import type { Duplex } from 'node:stream';
import type { Canceller } from '../driver.js';

/** The parts of pg's client and of its wire connection that a cancel request needs. */
interface Client {
  readonly host: string;
  readonly port: number;
  readonly ssl: unknown;
  readonly sslNegotiation?: string;
  readonly processID: number;
  readonly secretKey: number;
  readonly connection: Wire;
  end(): Promise<void>;
}

interface Wire extends EventEmitter {
  readonly stream: Duplex;
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processID: number, secretKey: number): void;
}

/**
 * A cancel request needs no login and no slot of the pool, and PgBouncer passes it on to the right
 * server.
 */
export const postgresCanceller = (stream: unknown): Canceller<Client> => ({
  cancel: (client, giveUp) =>
    new Promise((resolve, reject) => {
      const { host, port, ssl, sslNegotiation } = client;
      const Wire = client.connection.constructor as new (options: object) => Wire;
      const wire = new Wire({ ssl, sslNegotiation, stream });
      giveUp.addEventListener('abort', () => wire.stream.destroy());
      if (ssl && sslNegotiation !== 'direct') wire.once('connect', () => wire.requestSsl());
      wire.once(ssl ? 'sslconnect' : 'connect', () => {
        // The server answers by hanging up, which over TLS can look like an error.
        wire.off('error', reject).on('error', () => {});
        wire.cancel(client.processID, client.secretKey);
      });
      wire.on('error', reject).once('end', resolve);
      if (host.startsWith('/')) wire.connect(`${host}/.s.PGSQL.${port}`);
      else wire.connect(port, host);
    }),
  discard: (client) => void client.end().catch(() => {}),
});
