// Pins the SQL for a Citus that is sharded by ticket. A real one must get the very same.
import { AggregationService, FilterService, RowService } from 'nestjs-complex-filter';
import { Service } from '../../../sample/entities.js';
import { assumeLayout } from '../../citus/forced.js';
import { startHelpdesk } from '../../support/index.js';
import { expectFile, listSql, type Titled } from './file.js';
import { layOut } from './layout.js';
import { LISTS_ON_CITUS, NUMBERS_ON_CITUS, ROWS_ON_CITUS } from './requests.js';

assumeLayout();

it('the statements are the pinned ones', async () => {
  const { app, dataSource, close } = await startHelpdesk();
  const statements: Titled<string> = [];
  try {
    for (const [title, [resource, request]] of Object.entries(NUMBERS_ON_CITUS)) {
      statements.push([title, (await app.get(AggregationService).explain(resource, request)).sql]);
    }
    for (const [title, [resource, request]] of Object.entries(ROWS_ON_CITUS)) {
      statements.push([title, (await app.get(RowService).explain(resource, request)).sql]);
    }
    for (const [title, list] of Object.entries(LISTS_ON_CITUS)) {
      statements.push([title, await listSql(app.get(FilterService), dataSource, Service, list)]);
    }
  } finally {
    await close();
  }
  expectFile(
    'citus.sql',
    statements.map(([title, sql]) => [title, `${layOut(sql)};`]),
  );
});
