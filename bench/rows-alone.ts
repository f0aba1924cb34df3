// npm run build:bench && node bench/.build/rows-alone.js [TICKETS [REPEATS]]
import { printRows } from './rows.js';
import { withStage } from './stage.js';

const [tickets = 1_000_000, repeats = Math.max(16, tickets / 1_000)] = process.argv
  .slice(2)
  .map(Number);

await withStage(tickets, (stage) => printRows(stage, tickets, repeats));
