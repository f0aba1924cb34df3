// A setting reaches the workers only from a SET LOCAL, only if `citus.propagate_set_commands` says
// so, and only if they run the statement inside a transaction. A BEGIN of ours would have to know
// whether the caller has sent one, and would stay open after an error. So the SET stands in a DO
// block, which Citus takes for a transaction, and an empty intermediate result has it open one on
// each worker. Both end with the statement.
import { change, restore, type Switch } from '../jit.js';

const PROPAGATE = 'citus.propagate_set_commands';
/** Above zero, Citus estimates a distinct count. */
const ERROR_RATE = 'citus.count_distinct_error_rate';

export const mayApproximate = (text: string): boolean => text.includes('COUNT(DISTINCT ');

export const ON_EVERY_NODE: Switch = {
  turnOff: `DO $$ BEGIN
    PERFORM ${change('jit', 'off')}, ${change(PROPAGATE, 'local')}, ${change(ERROR_RATE, '0')};
    SET LOCAL jit = off;
    PERFORM pg_catalog.create_intermediate_result('complex_filter', 'SELECT');
  END $$`,
  putBack: `DO $$ BEGIN
    SET LOCAL jit TO DEFAULT;
    PERFORM ${['jit', PROPAGATE, ERROR_RATE].map(restore).join(', ')};
  END $$`,
};
