import { startServer } from '../../scripts/servers/index.mjs';

/** Starts servers that are stopped, the last one first, when the spec file ends. */
export function throwAwayServers() {
  const started: { stop(): Promise<void> }[] = [];
  afterAll(async () => {
    for (const server of started.reverse()) await server.stop();
  });
  return async (...how: Parameters<typeof startServer>) => {
    const server = await startServer(...how);
    started.push(server);
    return server;
  };
}
