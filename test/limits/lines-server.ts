import '../support/environment.js';
import { copies, startLines } from '../rows/lines.js';

// A request widens each x, so that narrow rows come first and wide ones later.
const { url, close } = await startLines([...copies(1_500, 'n'), ...copies(250, 'x')], {
  options: { limits: { answerBytes: 10_000_000 } },
});
process.send!(url);
process.on('disconnect', () => void close().finally(() => process.exit()));
