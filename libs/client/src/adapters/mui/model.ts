/**
 * The grid's `GridFilterModel`.
 *
 * @example { items: [{ field: 'cost', operator: '>', value: 100 }] }
 */
export interface MuiFilterModel {
  items: readonly { field: string; operator: string; value?: unknown }[];
  logicOperator?: string;
  quickFilterValues?: readonly unknown[];
  quickFilterLogicOperator?: string;
  quickFilterExcludeHiddenColumns?: boolean;
}

/** What is read of a `GridColDef`. */
export interface MuiColumn {
  field: string;
  type?: string;
  valueOptions?: unknown;
  getApplyQuickFilterFn?: (word: never, column: never, apiRef: never) => unknown;
}
