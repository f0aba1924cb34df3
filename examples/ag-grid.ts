import {
  AllCommunityModule,
  createGrid,
  type GridOptions,
  type IGetRowsParams,
} from 'ag-grid-community';
import { agGridDatasource } from './api/adapters.js';
import { createClient, search } from './api/index.js';

const api = createClient({ url: '/aggregation' });

document.getElementById('root')!.innerHTML = `
  <main class="admin">
    <h1>Tickets</h1>
    <search><label>Search <input id="search" type="search"></label></search>
    <p id="status" role="status"></p>
    <p id="failure" role="alert" hidden><span id="reason"></span><button id="retry">Retry</button></p>
    <div id="grid"></div>
  </main>`;
const element = (id: string) => document.getElementById(id)!;
const searchBox = element('search') as HTMLInputElement;

function show(status: string, error?: Error) {
  element('status').textContent = status;
  element('failure').hidden = !error;
  element('reason').textContent = error?.message ?? '';
}

// The grid drops the rows of a late answer. Its count or its failure must not be shown either.
let latest: IGetRowsParams;

function getRows(params: IGetRowsParams) {
  latest = params;
  show('Loading…');
  agGridDatasource(api, 'ticket', {
    filters: () => (searchBox.value ? search(searchBox.value) : undefined),
    onError: (error) => params === latest && show('', error as Error),
  }).getRows({
    ...params,
    successCallback(rows, count) {
      params.successCallback(rows, count);
      if (params === latest) show(`Tickets: ${count}`);
    },
  });
}

/** The free edition pages, sorts and filters. */
const community: GridOptions = {
  rowModelType: 'infinite',
  datasource: { getRows },
  // The grid holds one page, so the latest request is always for the page that it shows.
  cacheBlockSize: 10,
  maxBlocksInCache: 1,
  pagination: true,
  paginationPageSize: 10,
  paginationPanels: [{ type: 'pageSummary', suppressPageInput: true }],
  domLayout: 'autoHeight',
  localeText: { noRowsToShow: 'No tickets found.', noMatchingRows: 'No tickets found.' },
  defaultColDef: { flex: 1, minWidth: 130, floatingFilter: true, sortingOrder: ['asc', 'desc'] },
  columnDefs: [
    { field: 'id', sort: 'asc', minWidth: 70, maxWidth: 90 },
    { field: 'title', filter: 'agTextColumnFilter', flex: 2, minWidth: 180 },
    { field: 'service.name', headerName: 'Service', filter: 'agTextColumnFilter' },
    {
      field: 'cost',
      filter: 'agNumberColumnFilter',
      type: 'rightAligned',
      valueFormatter: ({ value }) => value?.toFixed(2),
    },
  ],
};

const grid = createGrid(element('grid'), community, { modules: [AllCommunityModule] });
searchBox.addEventListener('input', () => grid.onFilterChanged());
element('retry').addEventListener('click', () => grid.purgeInfiniteCache());

/** With the modules of the Enterprise edition, these options also group, aggregate and pivot. */
export const enterprise: GridOptions = {
  rowModelType: 'serverSide',
  serverSideDatasource: agGridDatasource(api, 'ticket'),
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
