// The properties of rows once more, with the statements for a Citus that is sharded by ticket.
import { assumeLayout } from './forced.js';

assumeLayout();

await import('../language/properties/rows.spec.js');
