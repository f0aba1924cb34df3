export { fromAgGrid, type AgFilterModel, type AgGridOptions } from './ag-grid/index.js';
export { fromMuiDataGrid, type MuiOptions } from './mui/index.js';
export type { MuiFilterModel } from './mui/model.js';
export { fromQueryBuilder, type QueryBuilderGroup } from './query-builder/index.js';
export { UntranslatableError, type AdapterOptions } from './translation.js';
