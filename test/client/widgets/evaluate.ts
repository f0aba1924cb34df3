// Runs in a browser, and asks each library itself which rows its model selects.
import {
  DataGrid,
  gridFilteredSortedRowIdsSelector,
  type GridApi,
  type GridColDef,
  type GridFilterModel,
} from '@mui/x-data-grid';
import { filterFns } from '@tanstack/table-core';
import { AllCommunityModule, createGrid, type ColDef, type FilterModel } from 'ag-grid-community';
import jsonLogic, { type RulesLogic } from 'json-logic-js';
import {
  fromAgGrid,
  fromMuiDataGrid,
  fromQueryBuilder,
  fromTanStackTable,
} from 'nestjs-complex-filter/adapters';
import { createElement } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { formatQuery, jsonLogicAdditionalOperators, type RuleGroupType } from 'react-querybuilder';

type Row = { id: number } & Record<string, unknown>;

/** The rows that the library selects, and the adapter's tree for the same model. */
type Verdict = { ids: unknown[]; tree: unknown };

const box = () => document.body.appendChild(document.createElement('div'));

/** The grids want dates as `Date`s. */
const withDates = (rows: Row[]) =>
  rows.map((row) => ({
    ...row,
    day: row.day && new Date(`${row.day}T00:00`),
    at: row.at && new Date(row.at as string),
  }));

function agGrid(rows: Row[], models: FilterModel[]): Verdict[] {
  const columnDefs: ColDef[] = [
    { field: 'id', filter: 'agTextColumnFilter', cellDataType: false },
    { field: 'name', cellDataType: 'text' },
    { colId: 'exact', field: 'name', cellDataType: 'text', filterParams: { caseSensitive: true } },
    { field: 'amount', cellDataType: 'number' },
    {
      colId: 'lenient',
      field: 'amount',
      cellDataType: 'number',
      filterParams: { inRangeInclusive: true, includeBlanksInNotEqual: true },
    },
    { field: 'day', cellDataType: 'date' },
  ];
  const api = createGrid(
    box(),
    { columnDefs, defaultColDef: { filter: true }, rowData: withDates(rows) },
    { modules: [AllCommunityModule] },
  );
  const columnOf = (id: string) => columnDefs.find(({ colId }) => colId === id);
  return models.map((model) => {
    api.setFilterModel(model);
    const ids: unknown[] = [];
    api.forEachNodeAfterFilter(({ data }) => ids.push(data.id));
    const tree = fromAgGrid(api.getFilterModel(), {
      path: (id) => columnOf(id)?.field ?? id,
      filterParams: Object.fromEntries(columnDefs.map((def) => [def.colId, def.filterParams])),
    });
    return { ids, tree };
  });
}

/** Every second model is translated with the columns as the grid's API completes them. */
function mui(rows: Row[], models: GridFilterModel[]): Verdict[] {
  const unsearched = { getApplyQuickFilterFn: () => null };
  const columns: GridColDef[] = [
    { field: 'id' },
    { field: 'name' },
    { field: 'note', ...unsearched },
    { field: 'amount', type: 'number' },
    { field: 'flag', type: 'boolean' },
    { field: 'kind', type: 'singleSelect', valueOptions: [{ value: 'a', label: 'Alpha' }, 'b'] },
    { field: 'day', type: 'date', ...unsearched },
    { field: 'at', type: 'dateTime', ...unsearched },
  ];
  const apiRef = { current: null as GridApi | null };
  const grid = createElement(DataGrid, { apiRef, columns, rows: withDates(rows) });
  flushSync(() => createRoot(box()).render(grid));
  const api = apiRef.current as GridApi;
  return models.map((model, index) => {
    api.setFilterModel(model);
    const tree = fromMuiDataGrid(model, { columns: index % 2 ? api.getAllColumns() : columns });
    return { ids: gridFilteredSortedRowIdsSelector(apiRef), tree };
  });
}

/** The builder evaluates nothing itself. Its export to JsonLogic is what it means by a query. */
function queryBuilder(rows: Row[], queries: RuleGroupType[]): Verdict[] {
  for (const [name, operation] of Object.entries(jsonLogicAdditionalOperators)) {
    jsonLogic.add_operation(name, operation);
  }
  return queries.map((query) => {
    // That export loses the `not` of a match with one rule, so the rules go in a group of two.
    const padded = JSON.parse(JSON.stringify(query), (_, node) =>
      node?.match?.mode
        ? { ...node, value: { combinator: 'and', rules: [node.value, node.value] } }
        : node,
    );
    const logic = formatQuery(padded, { format: 'jsonlogic', placeholderValueName: '~' });
    // A query without a finished rule is exported as `false`, and means no filter.
    const passing = rows.filter((row) => !logic || jsonLogic.apply(logic as RulesLogic, row));
    return { ids: passing.map(({ id }) => id), tree: fromQueryBuilder(query) };
  });
}

type TanStackFilter = { id: string; filterFn: keyof typeof filterFns; value: unknown };

/** The steps are those of the table's filtered row model. */
function tanStack(rows: Row[], filters: TanStackFilter[]): Verdict[] {
  return filters.map(({ id, filterFn, value }) => {
    const test: any = filterFns[filterFn];
    const resolved = test.resolveFilterValue?.(value) ?? value;
    const passing = rows.filter(
      (row) => test.autoRemove(value) || test({ getValue: () => row[id] }, id, resolved),
    );
    const columns = [{ accessorKey: id, filterFn }];
    const tree = fromTanStackTable({ columnFilters: [{ id, value }] }, { columns }).filters;
    return { ids: passing.map((row) => row.id), tree };
  });
}

Object.assign(window, { widgets: { agGrid, mui, queryBuilder, tanStack } });
