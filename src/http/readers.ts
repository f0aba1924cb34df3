import { readFile } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { QueryError } from '@lib/core';
import { closed } from './messages.js';

/** How many times within its time-out a reader is looked at. */
const LOOKS = 5;

/**
 * HTTP/1.0, which nginx speaks to us by default, has no last chunk. There an answer without a
 * length ends where the connection does.
 */
export const lacksChunks = (raw: ServerResponse): boolean => raw.req?.httpVersion === '1.0';

/** Ends a response so that what was sent of it cannot be taken for the whole. */
export function breakOff(raw: ServerResponse): void {
  try {
    if (lacksChunks(raw)) raw.socket?.resetAndDestroy();
  } catch {
    // Only plain TCP can be reset.
  }
  raw.destroy();
}

/**
 * Breaks a response off once its client has taken nothing for `timeout` milliseconds. The time in
 * which we have nothing to send does not count.
 */
export function dropIfStalled(
  raw: ServerResponse,
  timeout: number,
  tell?: (reason: QueryError) => void,
): void {
  let drains = 0;
  let last: string | undefined;
  let looksInVain = 0;
  async function look(): Promise<void> {
    const state = raw.writableLength ? `${drains} ${await unsentOn(raw.socket)}` : undefined;
    looksInVain = state && state === last ? looksInVain + 1 : 0;
    last = state;
    if (looksInVain < LOOKS) return;
    const message =
      `The client took nothing for ${timeout} ms. ` +
      'The option limits.readerTimeout sets this limit.';
    tell?.(new QueryError('timeout', message));
    breakOff(raw);
  }
  raw.on('drain', () => drains++);
  const timer = setInterval(() => void look(), Math.min(timeout / LOOKS, 2 ** 31 - 1)).unref();
  void closed(raw).then(() => clearInterval(timer));
}

/**
 * A text that changes when the client takes bytes. Linux buffers megabytes for a socket, and wakes
 * Node only when a third of them are gone, which can take a slow reader a minute. So its own table
 * of sockets is asked too, where there is one.
 */
async function unsentOn(socket: Socket | null): Promise<string> {
  if (!socket) return '';
  const { localPort, remotePort, remoteFamily } = socket;
  const inNode = (socket as { _handle?: { writeQueueSize?: number } })._handle?.writeQueueSize;
  const file = remoteFamily === 'IPv6' ? '/proc/net/tcp6' : '/proc/net/tcp';
  const table = await readFile(file, 'latin1').catch(() => '');
  const hex = (port = 0): string => port.toString(16).padStart(4, '0');
  // A line has the two addresses, the state, and then the bytes that the peer has not confirmed.
  const line = new RegExp(`:${hex(localPort)} \\w+:${hex(remotePort)} \\w+ \\w+`, 'gi');
  return `${inNode} ${table.match(line)?.join()}`;
}
