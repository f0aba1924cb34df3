import type { FilterTree } from '@lib/core';
import type { Client } from '../../index.js';
import { allRows } from '../records.js';
import { columnReader } from './columns.js';
import { fetchGroups, keysAre } from './groups.js';
import type { AgApi, AgBlock, AgBlockRequest, AgGroupRequest } from './model.js';
import { gridRow, GridSource, pageOf, type AgDatasourceOptions } from './source.js';

interface ServerSideParams {
  api: AgApi;
  request: AgGroupRequest;
  needsGrandTotal?: boolean;
  success(block: AgBlock): void;
  fail(): void;
}

interface InfiniteParams extends AgBlockRequest {
  api?: AgApi;
  successCallback(rows: AgBlock['rowData'], rowCount: number): void;
  failCallback(): void;
}

/**
 * Serves as AG Grid's `serverSideDatasource`, and as the `datasource` of its infinite row model.
 *
 * @example createGrid(element, { columnDefs, rowModelType: 'serverSide', serverSideDatasource })
 */
export interface AgDatasource {
  getRows(params: ServerSideParams | InfiniteParams): void;
}

/**
 * A data source for AG Grid that filters, sorts, groups, aggregates and pivots on the server.
 *
 * @example agGridDatasource(createClient({ url: '/aggregation' }), 'ticket')
 */
export function agGridDatasource(
  client: Client,
  resource: string,
  options: AgDatasourceOptions = {},
): AgDatasource {
  const { onError = console.error } = options;
  const columnsOf = columnReader(client, resource, options);

  async function load(params: ServerSideParams | InfiniteParams): Promise<void> {
    const api = params.api ?? options.api?.();
    // The grid asks from a timer, which may outlive it.
    if (api?.isDestroyed?.()) return;
    const separator = api?.getGridOption('serverSidePivotResultFieldSeparator');
    const columns = await columnsOf(api);
    if (!('request' in params)) {
      const source = new GridSource(client, resource, options, columns, params);
      const { rowData, rowCount } = await fetchRows(source, params, []);
      return params.successCallback(rowData, rowCount);
    }
    const { request, needsGrandTotal = false } = params;
    const { rowGroupCols, groupKeys, pivotMode } = request;
    const source = new GridSource(client, resource, options, columns, request);
    if (pivotMode || groupKeys.length < rowGroupCols.length) {
      return params.success(await fetchGroups(source, request, needsGrandTotal, separator));
    }
    const paths = rowGroupCols.map(({ id }) => source.pathOf(id));
    const total = needsGrandTotal ? await fetchGroups(source, request, true, separator) : undefined;
    const block = await fetchRows(source, request, keysAre(paths, groupKeys));
    params.success({ ...block, grandTotalData: total?.grandTotalData });
  }

  return {
    getRows(params) {
      load(params).catch((error: unknown) => {
        if ('request' in params) params.fail();
        else params.failCallback();
        onError(error);
      });
    },
  };
}

async function fetchRows(
  source: GridSource,
  request: AgBlockRequest,
  inGroup: FilterTree[],
): Promise<AgBlock> {
  const { selected } = source;
  const { page, skip } = pageOf(request);
  const asked = {
    select: [...new Set(selected.map(({ path }) => path))],
    order_by: request.sortModel
      .filter(({ colId }) => !colId.startsWith('ag-Grid-'))
      .map(({ colId, sort }) => (sort === 'desc' ? '-' : '') + source.pathOf(colId)),
  };
  const { results, count = results.length } = page
    ? await source.rows({ ...asked, page, count: true }, inGroup)
    : { results: await allRows((next) => source.rows({ ...asked, page: next }, inGroup)) };
  const rowData = results
    .slice(skip)
    .map((row) => gridRow(selected.map(({ field, path }) => [field, row[path]])));
  return { rowData, rowCount: count };
}
