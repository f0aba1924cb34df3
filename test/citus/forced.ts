import { assumed } from '../../libs/typeorm/src/drivers/postgres/citus/catalog.js';
import { BY_TICKET, type Layout } from '../support/citus.js';

/**
 * From now on, an application on a plain PostgreSQL writes its statements as for Citus with this
 * layout, in which the other tables are local. One on Citus goes by what it finds.
 */
export function assumeLayout(layout: Layout = BY_TICKET): void {
  assumed.distributionOf = (path) => {
    const key = layout[JSON.parse(path)];
    if (key === undefined) return { kind: 'whole', group: 'local' };
    return key ? { kind: 'sharded', group: 'colocated', key } : { kind: 'reference' };
  };
}
