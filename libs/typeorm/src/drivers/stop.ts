import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Canceller } from './driver.js';

/** Milliseconds until a server that does not stop a statement is given up on. */
const STOP_TIMEOUT = 3_000;
/**
 * A server ignores a request that arrives before its statement, so it is asked again after this
 * long.
 */
const PAUSE = 400;

/**
 * Cancels a statement. True if it has ended and no request is still on its way, so that the
 * connection can be used.
 */
export async function stop(
  statement: Promise<unknown>,
  connection: unknown,
  canceller: Canceller,
): Promise<boolean> {
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), STOP_TIMEOUT);
  const ended = Promise.allSettled([statement]).then(() => true);

  async function insist(): Promise<boolean> {
    while (!giveUp.signal.aborted) {
      await canceller.cancel(connection, giveUp.signal);
      if (await Promise.race([ended, sleep(PAUSE, false, { ref: false })])) return true;
    }
    return false;
  }

  try {
    return await Promise.race([insist(), once(giveUp.signal, 'abort').then(() => false)]);
  } catch {
    return false;
  } finally {
    clearTimeout(timer);
  }
}
