// Runs in a browser, and shows the tickets in each major version of AG Grid's free edition.
import * as v32 from 'ag-grid-32';
import * as v33 from 'ag-grid-33';
import * as v34 from 'ag-grid-34';
import * as current from 'ag-grid-community';
import { agGridDatasource, type AgDatasourceOptions } from 'nestjs-complex-filter/adapters';
import { createClient } from 'nestjs-complex-filter/client';

const client = createClient({ url: '/aggregation' });
const columnDefs = [
  { field: 'id' },
  { field: 'title' },
  { field: 'service.name' },
  {
    colId: 'rank',
    field: 'priority',
    filter: 'agNumberColumnFilter',
    filterParams: { inRangeInclusive: true },
  },
];

function showGrid(version: keyof typeof GRIDS, options: AgDatasourceOptions, givesApi: boolean) {
  const box = document.body.appendChild(document.createElement('div'));
  box.style.height = '600px';
  const api: ReturnType<(typeof GRIDS)[typeof version]> = GRIDS[version](box, {
    rowModelType: 'infinite',
    columnDefs,
    datasource: agGridDatasource(client, 'ticket', {
      ...options,
      api: givesApi ? () => api : undefined,
    }),
  });
  Object.assign(window, { api });
}

type Options = {
  rowModelType: 'infinite';
  columnDefs: typeof columnDefs;
  datasource: ReturnType<typeof agGridDatasource>;
};

// This compiles only if each version's own types take the data source.
const GRIDS = {
  '32': (box: HTMLElement, options: Options) => v32.createGrid<any>(box, options),
  '33': (box: HTMLElement, options: Options) =>
    v33.createGrid<any>(box, options, { modules: [v33.AllCommunityModule] }),
  '34': (box: HTMLElement, options: Options) =>
    v34.createGrid<any>(box, options, { modules: [v34.AllCommunityModule] }),
  current: (box: HTMLElement, options: Options) =>
    current.createGrid<any>(box, options, { modules: [current.AllCommunityModule] }),
  lean: (box: HTMLElement, options: Options) =>
    current.createGrid<any>(box, options, {
      modules: [current.InfiniteRowModelModule, current.NumberFilterModule],
    }),
};

Object.assign(window, { showGrid });
