// The application, in a process of its own. It sends its URL, and answers every message with its
// memory.
import type { Server } from 'node:http';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { createApp } from './app.js';
import { ColumnStoreController } from './column-store.controller.js';
import { ContendersController } from './contenders.controller.js';
import { RowsContendersController } from './rows.controller.js';

const [databaseUrl, ...options] = process.argv.slice(2);
const [resource, settings, comments] = options.map((text) => JSON.parse(text) as object);
const controllers = [ContendersController, RowsContendersController, ColumnStoreController];
const app = await createApp(databaseUrl, controllers, resource, settings, comments);
const pauses = monitorEventLoopDelay({ resolution: 1 });
pauses.enable();
// Connections stay open between rounds, as those of a proxy do.
(app.getHttpServer() as Server).keepAliveTimeout = 0;
await app.listen(0, '127.0.0.1');

process.on('message', () => {
  const pause = pauses.max / 1e6;
  gc?.();
  // The collection is a pause too, which is recorded at the next tick of the timer.
  setTimeout(() => pauses.reset(), 30);
  process.send?.({
    pause,
    heap: process.memoryUsage().heapUsed / 2 ** 20,
    resident: process.memoryUsage.rss() / 2 ** 20,
    peak: process.resourceUsage().maxRSS / 2 ** 10,
  });
});
process.on('disconnect', () => process.exit());
process.send?.(await app.getUrl());
