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

/** The `filterParams` of a column that change what its filter selects. The model does not hold them. */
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
