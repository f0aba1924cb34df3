// What the module itself costs, without the rest of the benchmark:
// npm run build:bench && node bench/.build/overhead.js [TICKETS]
import { printCompiling } from './compiling.js';
import { withStage } from './stage.js';
import { printThroughput } from './throughput.js';

await withStage(Number(process.argv[2] ?? 20_000), async (stage) => {
  await printThroughput(stage, 0.15);
  await printCompiling(stage, 500);
});
