import { randomBytes, scrypt } from 'node:crypto';
import { CURSOR_SECRET_BYTES } from '@lib/core';

/**
 * The key of the cursors that hide their values. A client who holds such a cursor can try guesses
 * at the key offline, so without the option `cursorSecret` it is random, and with it scrypt makes
 * each guess slow.
 */
export function cursorSecretOf(given: string | undefined): Promise<Buffer> {
  if (given === undefined) return Promise.resolve(randomBytes(CURSOR_SECRET_BYTES));
  return new Promise((resolve, reject) => {
    scrypt(given, 'nestjs-complex-filter cursors', CURSOR_SECRET_BYTES, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}
