import { AllCommunityModule, createGrid, type GridOptions } from 'ag-grid-community';
import { agGridDatasource } from './api/adapters.js';
import { createClient } from './api/index.js';

const tickets = agGridDatasource(createClient({ url: '/aggregation' }), 'ticket');

/** The free edition scrolls, sorts and filters. */
const community: GridOptions = {
  rowModelType: 'infinite',
  datasource: tickets,
  defaultColDef: { flex: 1, floatingFilter: true },
  columnDefs: [
    { field: 'id' },
    { field: 'title', filter: 'agTextColumnFilter' },
    { field: 'service.name', filter: 'agTextColumnFilter' },
    { field: 'cost', filter: 'agNumberColumnFilter' },
  ],
};

/** With the modules of the Enterprise edition, these options also group, aggregate and pivot. */
export const enterprise: GridOptions = {
  rowModelType: 'serverSide',
  serverSideDatasource: tickets,
  serverSidePivotResultFieldSeparator: '|',
  getChildCount: (group) => group.childCount,
  sideBar: 'columns',
  columnDefs: [
    { field: 'service.name', rowGroup: true, hide: true },
    { field: 'state', enableRowGroup: true, enablePivot: true },
    { field: 'title', filter: 'agTextColumnFilter' },
    { field: 'cost', aggFunc: 'sum', enableValue: true },
  ],
};

const root = document.getElementById('root')!;
root.style.height = '100vh';
createGrid(root, community, { modules: [AllCommunityModule] });
