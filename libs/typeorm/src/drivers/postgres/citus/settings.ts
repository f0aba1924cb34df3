// A setting reaches the workers only from a SET LOCAL, only if `citus.propagate_set_commands` says
// so, and only if they run the statement inside a transaction. A BEGIN of ours would have to know
// whether the caller has sent one, and would stay open after an error. So the SET stands in a DO
// block, which Citus takes for a transaction, and an empty intermediate result has it open one on
// each worker. Both end with the statement.
import { type Around, change, restore } from '../settings.js';

const PROPAGATE = 'citus.propagate_set_commands';
/** Above zero, Citus estimates a distinct count. */
const ERROR_RATE = 'citus.count_distinct_error_rate';

/** A tenant's data source need not have Citus because the module's own has. */
const HAS_CITUS = "to_regproc('pg_catalog.create_intermediate_result') IS NOT NULL";

/**
 * The application's own settings, such as `app.tenant`, that a policy or a function reads. Without
 * them, row security would choose other rows on a worker. No catalog lists such settings.
 */
const READ_BY_POLICIES = String.raw`
  SELECT DISTINCT hit[1] FROM (
    SELECT concat(pg_get_expr(polqual, polrelid), pg_get_expr(polwithcheck, polrelid))
    FROM pg_policy JOIN pg_dist_partition ON logicalrelid = polrelid
    UNION ALL
    SELECT concat(prosrc, pg_get_function_sqlbody(oid)) FROM pg_proc
    WHERE pronamespace <> 'pg_catalog'::regnamespace
  ) AS code (source),
    regexp_matches(source, E'current_setting\\s*\\(\\s*''+(\\w+\\.[\\w.]+)', 'gi') hit
  WHERE current_setting(hit[1], true) IS NOT NULL AND hit[1] NOT IN (SELECT name FROM pg_settings)`;

const OPEN_TRANSACTIONS =
  "PERFORM pg_catalog.create_intermediate_result('complex_filter', 'SELECT');";

/** Keeps a statement's answer what it would be on one server, and perhaps turns JIT off. */
export const onEveryNode = (avoidsJit: boolean): Around => ({
  before: `DO $$ DECLARE setting text; BEGIN
    ${avoidsJit ? `PERFORM ${change('jit', 'off')};` : ''}
    IF ${HAS_CITUS} THEN
      PERFORM ${change(PROPAGATE, 'local')}, ${change(ERROR_RATE, '0')};
      ${avoidsJit ? `SET LOCAL jit = off; ${OPEN_TRANSACTIONS}` : ''}
      IF EXISTS (SELECT FROM pg_policy) THEN
        FOR setting IN ${READ_BY_POLICIES} LOOP
          EXECUTE format('SET LOCAL %I = %L', setting, current_setting(setting));
          ${OPEN_TRANSACTIONS}
        END LOOP;
      END IF;
    END IF;
  END $$`,
  after: `DO $$ BEGIN
    IF ${HAS_CITUS} THEN
      ${avoidsJit ? 'SET LOCAL jit TO DEFAULT;' : ''}
      PERFORM ${restore(PROPAGATE)}, ${restore(ERROR_RATE)};
    END IF;
    ${avoidsJit ? `PERFORM ${restore('jit')};` : ''}
  END $$`,
});
