import { scrypt } from 'node:crypto';
import { CURSOR_SECRET_BYTES } from '@lib/core';
import type { DataSource } from 'typeorm';

interface Login {
  readonly username?: unknown;
  readonly password?: unknown;
  readonly url?: string;
  readonly replication?: { readonly master: Login };
}

/**
 * The key of the cursors that hide their values. Every instance of an application must come to the
 * same one, so without the option `cursorSecret` it is made from what they share and clients do not
 * know: the login to the database. scrypt makes it slow to try guesses at that against a cursor.
 */
export function cursorSecretOf(given: string | undefined, dataSource: DataSource): Promise<Buffer> {
  const secret = given ?? JSON.stringify([dataSource.driver.database, ...loginOf(dataSource)]);
  return new Promise((resolve, reject) => {
    scrypt(secret, 'nestjs-complex-filter cursors', CURSOR_SECRET_BYTES, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

/** The host is left out, since instances may reach one database by different ways. */
function loginOf({ options }: DataSource): unknown[] {
  const { url, username, password } = (options as Login).replication?.master ?? (options as Login);
  const [, inUrl] = /^[^/]*\/\/(.*)@/.exec(url ?? '') ?? [];
  // A password that is a function gives a token, which changes.
  return [inUrl, username, typeof password === 'string' && password];
}
