import { readFileSync } from 'node:fs';
import { configure } from '../../sample/configure.js';
import { loadMissingTables } from '../../sample/database/load.js';
import { entities } from '../../sample/entities.js';
import { filterOptions } from '../../sample/filter-options.js';
import { HelpdeskModule } from '../../sample/helpdesk.module.js';
import { everyApp, startApp, type AppSetup, type FilterOptions } from './app.js';
import { distribute } from './citus.js';

export const helpdeskData: Record<string, any[]> = JSON.parse(
  readFileSync('sample/helpdesk.json', 'utf8'),
);

export interface HelpdeskSetup extends Omit<AppSetup, 'entities' | 'options'> {
  /** In the form of helpdesk.json. A table that is left out stays empty. */
  data?: Record<string, any[]>;
  /** Overrides of the sample's `forRoot` options. */
  options?: FilterOptions;
  /** On Citus, leaves the tables undistributed, as triggers need them. */
  staysLocal?: boolean;
}

/** The sample application, on a database of its own. */
export function startHelpdesk({ data = helpdeskData, ...setup }: HelpdeskSetup = {}) {
  return startApp({
    ...setup,
    entities,
    options: { ...filterOptions, foldInterval: false, ...setup.options },
    imports: [HelpdeskModule, ...(setup.imports ?? [])],
    connection: { synchronize: false, ...setup.connection },
    nest: { rawBody: true, ...setup.nest },
    async seed(dataSource) {
      await loadMissingTables(dataSource, data);
      await setup.seed?.(dataSource);
      if (!(setup.staysLocal ?? everyApp.staysLocal)) await distribute(dataSource);
    },
    async configure(app) {
      // The sample's own set-up is written for Express.
      if (!setup.adapter) configure(app);
      await setup.configure?.(app);
    },
  });
}
