import type { ResourceDescription, ResourceList } from '@lib/core';
import { call, type ClientOptions } from '../../libs/client/src/client.js';
import { RequestError } from '../../libs/client/src/request-error.js';
import { pathOf } from '../../libs/client/src/urls.js';

const TIMEOUT = 60_000;

/** A redirect would carry the user's headers to wherever it leads. */
const fetchOnlyThere: ClientOptions['fetch'] = (url, init) =>
  fetch(url, { ...init, redirect: 'manual', signal: AbortSignal.timeout(TIMEOUT) });

/** Asks a running server to describe each resource that this user may use, in order of name. */
export async function readResources(
  given: string,
  headers: Record<string, string>,
): Promise<ResourceDescription[]> {
  const url = addressOf(given);
  // People also give the application's address, without the module's prefix.
  for (const routes of [url, `${url}/aggregation`]) {
    const server = { url: routes, headers, fetch: fetchOnlyThere };
    const { resources } = (await get<ResourceList>(server, '')) ?? {};
    if (!Array.isArray(resources)) continue;
    return describeEach(server, resources.map(({ name }) => name).sort());
  }
  throw new Error(
    `${url} does not answer with {"resources": […]}. Give the address of the module's routes, ` +
      'with any global prefix and version, and keep interceptors from wrapping their answers.',
  );
}

/** The list can have a resource whose own rules then refuse the user. That one is left out. */
async function describeEach(
  server: ClientOptions,
  names: string[],
): Promise<ResourceDescription[]> {
  const described: ResourceDescription[] = [];
  for (const name of names) {
    try {
      const path = `${pathOf({ resource: name })}/meta`;
      const description = await get<ResourceDescription>(server, path);
      if (!description?.row) throw new Error('The server is older than this command. Update it.');
      described.push(description);
    } catch (error) {
      if (!isRefusal((error as Error).cause)) throw error;
      console.warn(`Leaving out ${name}, which this user may not use.`);
    }
  }
  if (!described.length) throw new Error('This user may use no resource. Sign in with --header.');
  return described;
}

const isRefusal = (error: unknown): boolean =>
  error instanceof RequestError && [401, 403].includes(error.status);

function addressOf(given: string): string {
  const url = URL.parse(given.includes('://') ? given : `http://${given}`);
  if (!url?.protocol.startsWith('http') || url.username || url.search) {
    throw new Error('Give the URL as in http://localhost:3000/aggregation. --header signs in.');
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}

/** Gives nothing if something else is at that address, such as a page. */
async function get<T>(server: ClientOptions, path: string): Promise<T | undefined> {
  try {
    const response = await call(server, path);
    return (await response.json().catch(() => undefined)) as T | undefined;
  } catch (error) {
    if (error instanceof RequestError && !path && (error.status < 400 || error.status === 404)) {
      return undefined;
    }
    throw new Error(`${server.url}${path} ${whatHappened(error as Error)}`, { cause: error });
  }
}

function whatHappened(error: Error): string {
  if (error instanceof RequestError) {
    const hint = isRefusal(error) ? " Sign in with --header 'name: value'." : '';
    return `answered ${error.status}: ${error.message}${hint}`;
  }
  const { message, code } = (error.cause ?? error) as NodeJS.ErrnoException;
  return `cannot be reached (${message || code}). Is the server running?`;
}
