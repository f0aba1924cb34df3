/** One column's entry in the result of `api.getFilterModel()`. */
export interface AgColumnFilter {
  filterType?: string;
  type?: string | null;
  filter?: string | number | null;
  filterTo?: string | number | null;
  dateFrom?: string | null;
  dateTo?: string | null;
  operator?: string;
  conditions?: readonly AgColumnFilter[];
  values?: readonly unknown[];
  filterModels?: readonly (AgColumnFilter | null)[] | null;
}

/** The `filterParams` of a column that change what it selects. The model does not hold them. */
export interface AgFilterParams {
  caseSensitive?: boolean;
  includeTime?: boolean;
  inRangeInclusive?: boolean;
  includeBlanksInEquals?: boolean;
  includeBlanksInNotEqual?: boolean;
  includeBlanksInLessThan?: boolean;
  includeBlanksInGreaterThan?: boolean;
  includeBlanksInRange?: boolean;
}

export interface AgColumn extends AgFilterParams {
  id: string;
  path: string;
}

/** A column in a request of the server-side row model. */
export interface AgRequestColumn {
  id: string;
  field?: string;
  aggFunc?: string;
}

/** What the infinite row model asks for: a block of rows. */
export interface AgBlockRequest {
  startRow?: number;
  endRow?: number;
  sortModel: readonly { colId: string; sort: string }[];
  filterModel: object | null;
}

/** What the server-side row model asks for: a block of the rows or groups inside a group. */
export interface AgGroupRequest extends AgBlockRequest {
  rowGroupCols: readonly AgRequestColumn[];
  /** The keys of the groups that lead to this one. */
  groupKeys: readonly unknown[];
  valueCols: readonly AgRequestColumn[];
  pivotCols: readonly AgRequestColumn[];
  pivotMode: boolean;
}

export interface AgBlock {
  rowData: Record<string, unknown>[];
  rowCount: number;
  pivotResultFields?: string[];
  grandTotalData?: Record<string, unknown>;
}

export interface AgColumnDef {
  field?: string;
  filterParams?: unknown;
}

/** What is read of the grid's API. */
export interface AgApi {
  /** Since version 33 it gives `undefined` unless the grid has the `ColumnApiModule`. */
  getColumns(): readonly { getColId(): string; getColDef(): AgColumnDef }[] | null | undefined;
  isDestroyed?(): boolean;
  getGridOption(name: 'serverSidePivotResultFieldSeparator'): string | undefined;
}
