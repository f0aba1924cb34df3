// The application, in a process of its own. It sends its URL, and answers every message with its
// memory.
import { createApp } from './app.js';
import { ContendersController } from './contenders.controller.js';
import { RowsContendersController } from './rows.controller.js';

const app = await createApp(process.argv[2], [ContendersController, RowsContendersController]);
await app.listen(0, '127.0.0.1');

process.on('message', () => {
  gc?.();
  process.send?.({
    heap: process.memoryUsage().heapUsed / 2 ** 20,
    peak: process.resourceUsage().maxRSS / 2 ** 10,
  });
});
process.on('disconnect', () => process.exit());
process.send?.(await app.getUrl());
