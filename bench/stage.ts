import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Agent, type IncomingMessage, request } from 'node:http';
import { text } from 'node:stream/consumers';
import type { ComplexFilterOptions, ResourceOptions } from 'nestjs-complex-filter';
import pg from 'pg';
import { startServer } from '../scripts/servers/index.mjs';
import { generate } from './data.js';

export interface Call {
  readonly path: string;
  readonly body?: unknown;
  readonly user?: number;
  readonly signal?: AbortSignal;
}

/** Megabytes: the heap after a collection, all that the process holds, and the most that it has. */
export interface Memory {
  readonly heap: number;
  readonly resident: number;
  readonly peak: number;
  /** Milliseconds: the longest pause of the event loop since this was last asked for. */
  readonly pause: number;
}

/** The application, in a process of its own. */
export interface App {
  readonly url: string;
  send(call: Call): Promise<{ status: number; body: unknown }>;
  /** The body of an answer that must succeed. */
  ask(call: Call): Promise<unknown>;
  memory(): Promise<Memory>;
  stop(): Promise<void>;
}

export interface Stage extends App {
  readonly databaseUrl: string;
  query(sql: string): Promise<unknown[][]>;
}

export interface StageOptions {
  /** More options for the tickets, as JSON can carry them. */
  readonly resource?: ResourceOptions;
  /** The same for the comments. */
  readonly comments?: ResourceOptions;
  /** And for the module. */
  readonly settings?: ComplexFilterOptions;
  /** More settings for PostgreSQL. */
  readonly server?: Record<string, string>;
  /** An empty database to use instead of a new server. */
  readonly database?: { readonly url: string; stop(): Promise<void> };
  /** Leaves out the comments and the tags. */
  readonly ticketsOnly?: boolean;
  /** Runs when the data is there, before the application starts. */
  prepare?(databaseUrl: string): Promise<unknown>;
}

export const SETTINGS = {
  shared_buffers: '2GB',
  work_mem: '64MB',
  max_wal_size: '4GB',
  random_page_cost: 1.1,
};

export async function startApp(databaseUrl: string, options: StageOptions = {}): Promise<App> {
  const given = [options.resource, options.settings, options.comments].map((each) =>
    JSON.stringify(each ?? {}),
  );
  const child = fork(new URL('server.js', import.meta.url), [databaseUrl, ...given], {
    execArgv: ['--expose-gc'],
  });
  const exit = once(child, 'exit');
  const agent = new Agent({ keepAlive: true, maxFreeSockets: Infinity });
  const [url] = (await once(child, 'message')) as [string];

  const send: App['send'] = async ({ path, body, user = '', signal }) => {
    const headers = { 'content-type': 'application/json', 'x-user-id': user };
    const sent = request(url + path, {
      agent,
      signal,
      headers,
      method: body ? 'POST' : 'GET',
    }).end(JSON.stringify(body));
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    return { status: response.statusCode ?? 0, body: JSON.parse(await text(response)) as unknown };
  };
  return {
    url,
    send,
    async ask(call) {
      const { status, body } = await send(call);
      if (status !== 200)
        throw new Error(`${call.path} answered ${status}: ${JSON.stringify(body)}`);
      return body;
    },
    memory: async () => (child.send('memory'), (await once(child, 'message'))[0] as Memory),
    async stop() {
      agent.destroy();
      child.kill();
      await exit;
    },
  };
}

/**
 * Starts a PostgreSQL with that many tickets and the application on it, and stops both afterwards.
 */
export async function withStage<T>(
  tickets: number,
  use: (stage: Stage) => Promise<T>,
  options: StageOptions = {},
): Promise<T> {
  const settings = { ...SETTINGS, ...options.server };
  const database = options.database ?? (await startServer('postgres-15', { settings }));
  const client = new pg.Client(database.url);
  const cleanups: (() => unknown)[] = [() => database.stop()];
  try {
    await generate(database.url, tickets, options.ticketsOnly);
    await options.prepare?.(database.url);
    await client.connect();
    cleanups.unshift(() => client.end());
    const app = await startApp(database.url, options);
    cleanups.unshift(() => app.stop());
    return await use({
      ...app,
      databaseUrl: database.url,
      query: async (sql) => (await client.query<unknown[]>({ text: sql, rowMode: 'array' })).rows,
    });
  } finally {
    for (const cleanup of cleanups) await cleanup();
  }
}
