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

/** A tenant's data source need not have Citus because the module's own has. */
const HAS_CITUS = "to_regproc('pg_catalog.create_intermediate_result') IS NOT NULL";

export const ON_EVERY_NODE: Switch = {
  turnOff: `DO $$ BEGIN
    PERFORM ${change('jit', 'off')};
    IF ${HAS_CITUS} THEN
      PERFORM ${change(PROPAGATE, 'local')}, ${change(ERROR_RATE, '0')};
      SET LOCAL jit = off;
      PERFORM pg_catalog.create_intermediate_result('complex_filter', 'SELECT');
    END IF;
  END $$`,
  putBack: `DO $$ BEGIN
    IF ${HAS_CITUS} THEN
      SET LOCAL jit TO DEFAULT;
      PERFORM ${restore(PROPAGATE)}, ${restore(ERROR_RATE)};
    END IF;
    PERFORM ${restore('jit')};
  END $$`,
};
