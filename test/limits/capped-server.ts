import '../support/environment.js';
import { startHelpdesk } from '../support/index.js';

const { url } = await startHelpdesk();
process.send!(url);
process.on('disconnect', () => process.exit());
