export { agGridDatasource, type AgDatasource } from './ag-grid/datasource.js';
export { fromAgGrid, type AgFilterModel, type AgGridOptions } from './ag-grid/index.js';
export type { AgDatasourceOptions } from './ag-grid/source.js';
export { fromMuiDataGrid, type MuiOptions } from './mui/index.js';
export type { MuiFilterModel } from './mui/model.js';
export {
  fromQueryBuilder,
  type QueryBuilderGroup,
  type QueryBuilderOptions,
} from './query-builder/index.js';
export { reactAdminProvider, type ReactAdminReads } from './react-admin.js';
export type { ProviderOptions } from './records.js';
export { refineProvider, type RefineReads } from './refine.js';
export { fromTanStackTable, type TanStackOptions, type TanStackState } from './tanstack-table.js';
export { UntranslatableError, type AdapterOptions } from './translation.js';
